import { formatAge } from '@shared/format';
import { titleOf } from '@shared/run-message';
import { GitBranch, Tag } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Badge, Empty, Loaded, Notice } from '../../ui/status';
import { useHistory } from './store';
import { refOf, showComparison, showPast } from './travel';

const AT_ONCE = 200;

interface Ref {
  name: string;
  id: string;
  time: number;
  subject: string;
  current?: boolean;
  sibling?: string;
}

function RefList({
  dataset,
  kind,
  refs,
}: {
  dataset: string;
  kind: 'branch' | 'tag';
  refs: Ref[];
}): ReactNode {
  const [shown, setShown] = useState(AT_ONCE);
  const Icon = kind === 'tag' ? Tag : GitBranch;
  if (refs.length === 0) {
    return kind === 'tag' ? (
      <Empty icon={Icon} title="No tags yet">
        A tag names a saved state, such as the one that a paper used.
      </Empty>
    ) : (
      <Empty icon={Icon} title="No branches yet">
        The first save makes one.
      </Empty>
    );
  }
  return (
    <ul className="plain-list ruled-list card">
      {refs.slice(0, shown).map(({ name, id, time, subject, current, sibling }) => (
        <li key={name} className="row">
          <Icon className={current ? 'tone-accent' : 'muted'} aria-hidden />
          <div className="grow">
            <div className="row">
              <strong className="clip">{name}</strong>
              {current && <Badge tone="accent">current</Badge>}
              {sibling && <Badge>only at {sibling}</Badge>}
            </div>
            <div className="muted small clip">
              {formatAge(time)} · {titleOf(subject)}
            </div>
          </div>
          <Button
            small
            kind="quiet"
            aria-label={`Commits of ${name}`}
            onClick={() =>
              useHistory.setState({
                tab: 'commits',
                path: '',
                from: current ? null : { name, id },
                picked: null,
              })
            }
          >
            Commits
          </Button>
          <Button
            small
            kind="quiet"
            aria-label={`Files of ${name}`}
            onClick={() => showPast('', refOf(kind, { name, sibling }))}
          >
            Files
          </Button>
          <Button
            small
            kind="quiet"
            disabled={current}
            aria-label={`Compare ${name} with the last save`}
            onClick={() => showComparison('', refOf(kind, { name, sibling }), 'HEAD')}
          >
            Compare
          </Button>
          <Button
            small
            disabled={current}
            aria-label={`Switch to ${name}`}
            onClick={() => runJob('history.switch', { dataset, name, kind })}
          >
            Switch
          </Button>
        </li>
      ))}
      {refs.length > shown && (
        <li>
          <Button small onClick={() => setShown(shown + AT_ONCE)}>
            Show more
          </Button>
        </li>
      )}
    </ul>
  );
}

export function Refs({ dataset, kind }: DatasetProps & { kind: 'branch' | 'tag' }): ReactNode {
  return (
    <>
      {dataset.branch === null && (
        <Notice tone="warn">
          The dataset is on no branch. Switch to one, or create one, before you save.
        </Notice>
      )}
      <Loaded query={useQuery('history.refs', { dataset: dataset.root })}>
        {({ branches, tags }) => (
          <RefList dataset={dataset.root} kind={kind} refs={kind === 'tag' ? tags : branches} />
        )}
      </Loaded>
    </>
  );
}
