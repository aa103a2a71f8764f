import type { Result } from '@shared/contract';
import type { Commit, CommittedChange } from '@shared/contract/history';
import { formatNumber, plural, shortId } from '@shared/format';
import { isWithin, joinPath } from '@shared/paths';
import { isRun, titleOf, withoutRecord } from '@shared/run-message';
import { ArchiveRestore, ChevronDown, ChevronRight, GitBranch, Play, Server, Tag } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Command } from '../../domain/Command';
import { ComparisonView } from '../../domain/ComparisonView';
import { PathLabel, StateMark } from '../../domain/change-labels';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { Button, IconButton } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { Badge, Loaded } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';
import { BranchDialog, restore, TagDialog, versionOf } from './dialogs';
import { showHistory } from './store';

const FILES_AT_ONCE = 100;
const OPEN_AT_FIRST = 3;
const LABELS = { branch: [GitBranch, 'accent'], tag: [Tag, 'warn'], sibling: [Server, 'plain'] } as const;

export function Labels({ labels }: Pick<Commit, 'labels'>): ReactNode {
  return labels.map(({ name, kind }) => (
    <Badge key={`${kind} ${name}`} icon={LABELS[kind][0]} tone={LABELS[kind][1]}>
      {name}
    </Badge>
  ));
}

interface Place {
  /** The open dataset, and the path in it of the one that holds the commit. */
  root: string;
  holder: string;
  /** In the history of a path: what that was called in this commit, and what it is called now. */
  focus?: { before: string; now: string };
}

interface FileProps extends Place {
  commit: Commit;
  change: CommittedChange;
  startsOpen: boolean;
}

function ChangedFile({ root, holder, focus, commit, change, startsOpen }: FileProps): ReactNode {
  const [open, setOpen] = useState(startsOpen);
  const { path, from, state, subdataset } = change;
  const full = joinPath(holder, path);
  const diff = useQuery(
    'history.diff',
    open ? { dataset: machinePath(root, holder), revision: commit.id, path, from } : null,
  );
  const Chevron = open ? ChevronDown : ChevronRight;
  const putBack = (): Promise<void> => {
    const target = focus?.before === path ? focus.now : full;
    return state === 'deleted'
      ? restore(root, target, `${commit.id}^`, path, 'how it was before it was deleted')
      : restore(root, target, commit.id, path, versionOf(commit));
  };
  return (
    <li>
      <div className="commit-file row">
        <button type="button" className="row grow" aria-expanded={open} onClick={() => setOpen(!open)}>
          <Chevron className="muted" aria-hidden />
          <StateMark state={from === undefined ? state : 'moved'} />
          <PathLabel path={path} />
          {subdataset && <Badge>subdataset</Badge>}
        </button>
        {!subdataset && (
          <IconButton small icon={ArchiveRestore} label={`Restore ${path}`} onClick={putBack} />
        )}
      </div>
      {open && (
        <div className="stack">
          {from !== undefined && <p className="muted breaks">Moved from {from}, unchanged.</p>}
          {from === undefined && (
            <Loaded query={diff}>
              {(comparison) => (
                <ComparisonView comparison={comparison} onCommit={(id) => showHistory(full, id)} />
              )}
            </Loaded>
          )}
        </div>
      )}
    </li>
  );
}

function Details({ commit, ...place }: Place & { commit: Result<'history.commit'> }): ReactNode {
  const [shown, setShown] = useState(FILES_AT_ONCE);
  const dataset = machinePath(place.root, place.holder);
  const inFocus = ({ path }: CommittedChange): boolean =>
    place.focus !== undefined && isWithin(path, place.focus.before);
  const focused = commit.changes.filter(inFocus);
  const changes = [...focused, ...commit.changes.filter((change) => !inFocus(change))].slice(0, shown);
  // A record that can be read is shown by its card. Any other text stays as it is.
  const run = useQuery('run.show', isRun(commit.subject) ? { dataset, revision: commit.id } : null);
  const body = isRun(commit.subject) && run.state !== 'failed' ? withoutRecord(commit.body) : commit.body;
  const date = new Date(commit.time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <>
      <div className="stack tight">
        <h2 className="commit-title breaks">{titleOf(commit.subject)}</h2>
        <div className="row wrap small">
          <span className="muted" title={commit.email}>
            {commit.author} · {date} · <code title={commit.id}>{shortId(commit.id)}</code>
          </span>
          <Labels labels={commit.labels} />
        </div>
      </div>
      {run.data && <Command text={run.data.cmd} />}
      {body && (
        <div>
          <Verbatim label="message" text={body} />
        </div>
      )}
      <div className="row wrap">
        <h3 className="grow muted small">
          {plural(commit.total, 'change')}
          {commit.parents.length > 1 && ' brought in by this merge'}
        </h3>
        {run.data && (
          <Button small icon={Play} onClick={() => services['run.show'](place.root, commit.id, place.holder)}>
            Show the run
          </Button>
        )}
        <Button small icon={Tag} onClick={() => openDialog(<TagDialog dataset={dataset} at={commit} />)}>
          Tag…
        </Button>
        <Button
          small
          icon={GitBranch}
          onClick={() => openDialog(<BranchDialog dataset={dataset} at={commit} />)}
        >
          Branch from here…
        </Button>
      </div>
      {changes.length > 0 && (
        <ul className="plain-list commit-files">
          {changes.map((change, at) => (
            <ChangedFile
              key={change.path}
              {...place}
              commit={commit}
              change={change}
              startsOpen={at < Math.min(OPEN_AT_FIRST, focused.length || OPEN_AT_FIRST)}
            />
          ))}
        </ul>
      )}
      {commit.total > changes.length && (
        <div className="row">
          {commit.changes.length > shown && (
            <Button small onClick={() => setShown(shown + FILES_AT_ONCE)}>
              Show more
            </Button>
          )}
          <span className="muted">{formatNumber(commit.total - changes.length)} more are not shown.</span>
        </div>
      )}
    </>
  );
}

export function CommitDetail({ id, ...place }: Place & { id: string }): ReactNode {
  const query = useQuery('history.commit', { dataset: machinePath(place.root, place.holder), revision: id });
  return <Loaded query={query}>{(commit) => <Details key={commit.id} commit={commit} {...place} />}</Loaded>;
}
