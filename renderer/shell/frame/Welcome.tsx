import { formatAge } from '@shared/format';
import { lastName } from '@shared/paths';
import { Database, Sparkles, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import { changeSetting } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { Button, IconButton } from '../../ui/Button';
import { showProblem } from '../../ui/Dialog';
import { Section } from '../../ui/layout';
import { IfFailed, Spinner } from '../../ui/status';
import { allCommands, runCommand } from '../commands';
import { partsOf } from '../feature';
import { openDataset } from '../session';
import './welcome.css';

function Demo(): ReactNode {
  const [making, setMaking] = useState(false);
  const start = async (): Promise<void> => {
    setMaking(true);
    const made = await runJob('app.demo', {});
    setMaking(false);
    if (made) await openDataset(made.dataset);
  };
  return (
    <div className="welcome-demo">
      {making ? <Spinner /> : <Sparkles className="tone-accent" aria-hidden />}
      <p className="grow">New to this? Explore a small study of bat calls, made on this machine.</p>
      <Button kind="primary" disabled={making} onClick={start}>
        Try the demo
      </Button>
    </div>
  );
}

function Recent(): ReactNode {
  const recent = useQuery('app.recent', {});
  const datasets = recent.data?.datasets ?? [];
  if (datasets.length === 0)
    return <IfFailed query={recent} heading="The recent datasets cannot be listed" />;
  return (
    <Section title="Recent">
      <ul className="plain-list">
        {datasets.map(({ path, openedAt, exists }) => (
          <li key={path} className="welcome-recent row">
            <button type="button" className="row grow" onClick={() => openDataset(path)}>
              <Database className="muted" aria-hidden />
              <strong className="clip">{lastName(path)}</strong>
              <span className="muted small grow clip">{path}</span>
              <span className={exists ? 'muted small' : 'tone-warn small'}>
                {exists ? formatAge(openedAt) : 'not found'}
              </span>
            </button>
            <IconButton
              small
              icon={X}
              label={`Remove ${lastName(path)} from this list`}
              onClick={() =>
                changeSetting('app.forget', { path }).catch((error) =>
                  showProblem('The list could not be changed', error),
                )
              }
            />
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function Welcome(): ReactNode {
  return (
    <div className="welcome">
      <div className="welcome-page">
        <div className="welcome-title">
          <img src="icon.svg" alt="" width={56} height={56} />
          <div>
            <h1>Lading</h1>
            <p className="muted">
              Browse DataLad datasets, get what you need, and see how each result was made.
            </p>
          </div>
        </div>
        <div className="welcome-ways">
          {allCommands().map(
            ({ id, label, icon: Icon, welcome }) =>
              welcome && (
                <button type="button" key={id} onClick={() => runCommand(id)}>
                  <Icon aria-hidden />
                  <strong>{label}</strong>
                  <span className="muted small">{welcome}</span>
                </button>
              ),
          )}
        </div>
        {partsOf('WelcomeSection').map(([name, Part]) => (
          <Part key={name} />
        ))}
        <Demo />
        <Recent />
      </div>
    </div>
  );
}
