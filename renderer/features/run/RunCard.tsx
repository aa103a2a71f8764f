import type { RunDetails } from '@shared/contract/run';
import { formatAge, formatNumber, shortId } from '@shared/format';
import { joinPath } from '@shared/paths';
import { Box, RotateCw, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Command, subjectOf } from '../../domain/Command';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { openDialog, useCloseDialog } from '../../ui/dialogs';
import { Facts, Section } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { Badge, Loaded, Notice } from '../../ui/status';
import { RerunDialog } from './RerunDialog';
import './runs.css';
import { openVerify, useVerifications, Verification } from './verify';

const PATTERNS_SHOWN = 30;
const TONES = { added: 'good', modified: 'warn', deleted: 'bad' } as const;

function patternList(patterns: string[]): ReactNode {
  const more = patterns.length - PATTERNS_SHOWN;
  if (patterns.length === 0) return <span className="muted">None declared</span>;
  return (
    <code className="breaks">
      {patterns.slice(0, PATTERNS_SHOWN).join('\n')}
      {more > 0 && `\nand ${formatNumber(more)} more`}
    </code>
  );
}

function Changed({ run, within }: { run: RunDetails; within: string }): ReactNode {
  const close = useCloseDialog();
  const more = run.changedCount - run.changed.length;
  const paths = run.changed.map(({ path }) => path);
  return (
    <Section title={`Files changed (${formatNumber(run.changedCount)})`}>
      <ul className="plain-list stack tight">
        {run.changed.map(({ path, state, subdataset }) => (
          <li key={path} className="row">
            {state === 'deleted' ? (
              <Name className="grow mono" name={path} among={paths} />
            ) : (
              <button
                type="button"
                className="link mono grow clip run-file"
                onClick={() => {
                  close();
                  services.revealFile(joinPath(within, path));
                }}
              >
                <Name name={path} among={paths} title={`Show ${path} in Files`} />
              </button>
            )}
            {subdataset && <Badge>subdataset</Badge>}
            <Badge tone={TONES[state]}>{state}</Badge>
          </li>
        ))}
      </ul>
      {more > 0 && <p className="muted">and {formatNumber(more)} more</p>}
    </Section>
  );
}

function Details({ root, run, within }: { root: string; run: RunDetails; within: string }): ReactNode {
  const { commit, container, exit, chain } = run;
  const verification = useVerifications((all) => all[commit]);
  const body = run.message.trim().split('\n').slice(1).join('\n').trim();
  const extra = run.extraInputs.slice(container ? 1 : 0);
  return (
    <article className="run-card" aria-label="Run">
      <div className="stack tight">
        <h2 className="breaks">{subjectOf(run.message)}</h2>
        <p className="muted small breaks">
          <span title={run.email}>{run.author}</span> ·{' '}
          <span title={new Date(run.date).toLocaleString()}>{formatAge(run.date)}</span> ·{' '}
          <code title={commit}>{shortId(commit)}</code>
        </p>
        {body && <p className="breaks">{body}</p>}
      </div>
      {run.foreign ? (
        <Notice>
          This run was started in another dataset, probably a superdataset. Rerun or verify it there.
        </Notice>
      ) : (
        <div className="row wrap">
          <Button icon={RotateCw} onClick={() => openDialog(<RerunDialog dataset={root} commit={commit} />)}>
            Rerun…
          </Button>
          <Button icon={ShieldCheck} onClick={() => openVerify(root, run)}>
            Verify…
          </Button>
        </div>
      )}
      {verification && (
        <Section title="Verification">
          <Verification dataset={root} commit={commit} outcome={verification} />
        </Section>
      )}
      <Section title="Command as recorded">
        <Command text={run.cmd} />
      </Section>
      {run.expanded !== run.cmd && !run.foreign && (
        <Section title={run.globbed ? 'Expanded, with the files that match now' : 'Expanded'}>
          <Command text={run.expanded} />
        </Section>
      )}
      <Facts
        facts={{
          Dataset: within !== '' && <code>{within}</code>,
          Folder: run.pwd === '.' ? 'The top of the dataset' : <code>{run.pwd}</code>,
          Inputs: patternList(run.inputs),
          'Also needs': extra.length > 0 && patternList(extra),
          Outputs: patternList(run.outputs),
          Container: container && (
            <Badge tone="accent" icon={Box} title={container.image}>
              {container.name ?? container.image}
            </Badge>
          ),
          'Exit code':
            exit === null ? (
              <span className="muted">Not recorded</span>
            ) : (
              <Badge tone={exit ? 'bad' : 'good'}>{exit}</Badge>
            ),
          'Rerun of': chain.length > 0 && <code>{chain.map(shortId).join(' → ')}</code>,
          Record: run.sidecar && 'In a sidecar file',
        }}
      />
      <Changed run={run} within={within} />
    </article>
  );
}

/** All about one run. `within` is the path of the subdataset that holds the commit. */
export function RunCard({
  dataset,
  commit,
  within = '',
}: {
  dataset: string;
  commit: string;
  within?: string;
}): ReactNode {
  const root = machinePath(dataset, within);
  const query = useQuery('run.show', { dataset: root, revision: commit });
  return <Loaded query={query}>{(run) => <Details root={root} run={run} within={within} />}</Loaded>;
}

export function openRun(dataset: string, commit: string, within?: string): Promise<void> {
  return openDialog(
    <Dialog title="Run" size="wide">
      <RunCard dataset={dataset} within={within} commit={commit} />
    </Dialog>,
  );
}
