import type { Result } from '@shared/contract';
import { formatAge } from '@shared/format';
import { relativeTo } from '@shared/paths';
import { isRun, titleOf } from '@shared/run-message';
import { GitBranch, GitMerge, History, Play, RefreshCw, Tag, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Button, IconButton, Segmented } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { SearchBox } from '../../ui/fields';
import { ViewFrame } from '../../ui/layout';
import { PickList } from '../../ui/PickList';
import { Badge, Empty, Loading, ProblemNotice } from '../../ui/status';
import { CommitDetail, Labels, listWidth } from './CommitDetail';
import { BranchDialog, TagDialog } from './dialogs';
import './history.css';
import { Panes } from '../../ui/Panes';
import { Compare } from './Compare';
import { Past } from './Past';
import { Refs } from './Refs';
import { showHistory, useHistory } from './store';
import { useTravel } from './travel';

const TABS = { commits: 'Commits', compare: 'Compare', branches: 'Branches', tags: 'Tags' };
const FIRST_PAGE = 200;
const MOST = 100_000;

function Commits({ root }: { root: string }): ReactNode {
  const { path, from, picked } = useHistory();
  const [search, setSearch] = useState('');
  const [limit, setLimit] = useState(FIRST_PAGE);
  const query = useQuery('history.log', { dataset: root, path, revision: from?.id, search, limit });
  // The list stays up while a longer or a narrower one loads.
  const [log, setLog] = useState<Result<'history.log'>>();
  if (query.data && query.data !== log) setLog(query.data);
  const id = picked ?? log?.commits[0]?.id;
  const commit = log?.commits.find((one) => one.id === id);
  const list = (
    <>
      {(path !== '' || from) && (
        <div className="pick-bar row">
          <span className="grow clip">
            Only <strong>{from?.name ?? path}</strong>
          </span>
          <IconButton small icon={X} label="Show the whole history" onClick={() => showHistory('')} />
        </div>
      )}
      <div className="pick-bar row">
        <SearchBox
          label="Search the messages"
          value={search}
          onChange={(text) => {
            setSearch(text);
            setLimit(FIRST_PAGE);
            useHistory.setState({ picked: null });
          }}
        />
      </div>
      {!log && query.state === 'loading' && <Loading />}
      {log?.commits.length === 0 && (
        <Empty icon={History} title={search ? 'No message matches' : 'Nothing is saved yet'} />
      )}
      {log && log.commits.length > 0 && (
        <PickList
          label="Commits"
          items={log.commits}
          rowHeight={48}
          keyOf={(one) => one.id}
          picked={commit}
          onPick={(one) => useHistory.setState({ picked: one.id })}
          onEnd={() => log.more && log.commits.length === limit && setLimit(Math.min(MOST, limit * 2))}
        >
          {({ subject, author, time, labels, parents }) => (
            <div className="grow">
              <div className="clip">{titleOf(subject) || 'No message'}</div>
              <div className="row small">
                {parents.length > 1 && <GitMerge className="muted" aria-label="Merge" />}
                <span className="muted clip grow">
                  {author} · {formatAge(time)}
                </span>
                {isRun(subject) && <Badge icon={Play}>run</Badge>}
                <Labels labels={labels.slice(0, 2)} />
              </div>
            </div>
          )}
        </PickList>
      )}
    </>
  );
  const focus =
    log && path !== log.holder
      ? { before: commit?.file?.path ?? relativeTo(path, log.holder), now: path }
      : undefined;
  return (
    <Panes
      id="commits"
      label="the commits"
      side="start"
      width={listWidth()}
      pane={<div className="pick-side">{list}</div>}
    >
      <section className="history-column commit" aria-label="The commit">
        {query.state === 'failed' && <ProblemNotice problem={query.problem} />}
        {log && id && <CommitDetail root={root} holder={log.holder} focus={focus} id={id} />}
      </section>
    </Panes>
  );
}

export function HistoryView({ dataset }: DatasetProps): ReactNode {
  const { tab, path, from } = useHistory();
  const { root } = dataset;
  const past = useTravel((travel) => travel.past);
  if (past !== null) return <Past root={root} revision={past} />;
  const actions = (
    <>
      {tab === 'branches' && (
        <Button icon={GitBranch} onClick={() => openDialog(<BranchDialog dataset={root} />)}>
          Create a branch…
        </Button>
      )}
      {tab === 'tags' && (
        <Button icon={Tag} onClick={() => openDialog(<TagDialog dataset={root} />)}>
          Create a tag…
        </Button>
      )}
      {dataset.siblings.length > 0 && (
        <Button icon={RefreshCw} onClick={() => runCommand('update')}>
          Update…
        </Button>
      )}
    </>
  );
  return (
    <ViewFrame
      title="History"
      layout={tab === 'commits' || tab === 'compare' ? 'fill' : 'page'}
      tools={
        <Segmented
          label="Show"
          options={TABS}
          value={tab}
          onChange={(next) => useHistory.setState({ tab: next })}
        />
      }
      actions={actions}
    >
      {tab === 'commits' && <Commits key={`${from?.id} ${path}`} root={root} />}
      {tab === 'compare' && <Compare root={root} />}
      {(tab === 'tags' || tab === 'branches') && (
        <Refs dataset={dataset} kind={tab === 'tags' ? 'tag' : 'branch'} />
      )}
    </ViewFrame>
  );
}
