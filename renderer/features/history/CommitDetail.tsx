import type { Result } from '@shared/contract';
import type { Commit } from '@shared/contract/history';
import { shortId } from '@shared/format';
import { isRun, titleOf, withoutRecord } from '@shared/run-message';
import { FolderClock, GitBranch, GitCompareArrows, Play, Server, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { Command } from '../../domain/Command';
import { useQuery } from '../../engine/use-query';
import { services } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { Button } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { Badge, Loaded } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';
import { Differences, type Place } from './Differences';
import { BranchDialog, formatDate, TagDialog, versionOf } from './dialogs';
import { refOf, showComparison, showPast } from './travel';

const LABELS = { branch: [GitBranch, 'accent'], tag: [Tag, 'warn'], sibling: [Server, 'plain'] } as const;

/** Two lists stand before a commit's comparison, and in a small window they must leave it room. */
export const listWidth = (): number => (window.innerWidth < 1250 ? 250 : 290);

export function Labels({ labels }: Pick<Commit, 'labels'>): ReactNode {
  return labels.map(({ name, kind }) => (
    <Badge key={`${kind} ${name}`} icon={LABELS[kind][0]} tone={LABELS[kind][1]}>
      {name}
    </Badge>
  ));
}

function Details({ commit, ...place }: Place & { commit: Result<'history.commit'> }): ReactNode {
  const { root, holder } = place;
  const dataset = machinePath(root, holder);
  // A record that can be read is shown by its card. Any other text stays as it is.
  const run = useQuery('run.show', isRun(commit.subject) ? { dataset, revision: commit.id } : null);
  const body = isRun(commit.subject) && run.state !== 'failed' ? withoutRecord(commit.body) : commit.body;
  const tag = commit.labels.find(({ kind }) => kind === 'tag');
  const revision = tag ? refOf('tag', tag) : commit.id;
  return (
    <>
      <div className="commit-head stack">
        <div className="stack tight">
          <h2 className="commit-title breaks">{titleOf(commit.subject)}</h2>
          <div className="row wrap small">
            <span className="muted" title={commit.email}>
              {commit.author} · {formatDate(commit.time)} ·{' '}
              <code title={commit.id}>{shortId(commit.id)}</code>
              {commit.parents.length > 1 && ' · with the changes that this merge brought in'}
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
          <Button small icon={FolderClock} onClick={() => showPast(holder, revision)}>
            Browse files
          </Button>
          <Button small icon={GitCompareArrows} onClick={() => showComparison(holder, revision, 'HEAD')}>
            Compare from here
          </Button>
          {run.data && (
            <Button small icon={Play} onClick={() => services['run.show'](root, commit.id, holder)}>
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
      </div>
      <div className="view-fill">
        <Differences
          {...place}
          id="commit-files"
          width={listWidth()}
          from={commit.parents[0] ?? null}
          to={commit.id}
          versions={['how it was before it was deleted', versionOf(commit)]}
        />
      </div>
    </>
  );
}

export function CommitDetail({ id, ...place }: Place & { id: string }): ReactNode {
  const query = useQuery('history.commit', { dataset: machinePath(place.root, place.holder), revision: id });
  return <Loaded query={query}>{(commit) => <Details key={commit.id} commit={commit} {...place} />}</Loaded>;
}
