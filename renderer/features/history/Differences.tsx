import type { Result } from '@shared/contract';
import type { Difference } from '@shared/contract/history';
import { formatNumber, plural } from '@shared/format';
import { naturalOrder } from '@shared/order';
import { baseName, isWithin, joinPath, parentPath } from '@shared/paths';
import { ArchiveRestore, Equal, FolderClock } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { ComparisonView } from '../../domain/ComparisonView';
import { STATES, StateMark } from '../../domain/change-labels';
import { useQuery } from '../../engine/use-query';
import { machinePath } from '../../shell/session';
import { IconButton } from '../../ui/Button';
import { SearchBox } from '../../ui/fields';
import { Name } from '../../ui/Name';
import { PickList, Split } from '../../ui/PickList';
import { Badge, Empty, Loaded, Loading, ProblemNotice } from '../../ui/status';
import { restore } from './dialogs';
import { FolderSummary, formatGrowth } from './FolderSummary';
import { summarise } from './folders';
import { showHistory } from './store';
import { showPast, useTravel } from './travel';

const MOST_CHANGES = 200_000;
/** A shorter list needs no filter. */
const FILTERED_FROM = 12;

export interface Place {
  /** The open dataset, and the path in it of the one that holds the commits. */
  root: string;
  holder: string;
  /** In the history of a path: what that was called then, and what it is called now. */
  focus?: { before: string; now: string };
}

interface Props extends Place {
  /** Under which the width of the list is remembered. */
  id: string;
  width: number;
  from: string | null;
  to: string;
  names?: [from: string, to: string];
  /** How the two versions are named in the question before a restore. */
  versions: [from: string, to: string];
}

type Found = Result<'history.compare'>;

function Change({
  root,
  holder,
  focus,
  names,
  versions,
  found,
  change,
}: Props & { found: Found; change: Difference }): ReactNode {
  const { path, from, state, subdataset, sizes } = change;
  const dataset = machinePath(root, holder);
  const diff = useQuery('history.diff', {
    dataset,
    since: found.from ?? undefined,
    revision: found.to,
    path,
    from,
  });
  const full = joinPath(holder, path);
  const isGone = state === 'deleted';
  const last = (isGone && found.from) || found.to;
  const file = diff.data && 'files' in diff.data ? diff.data.files[isGone ? 'before' : 'after'] : undefined;
  const isInner = found.changes.some(
    (other) => other.subdataset && other !== change && isWithin(path, other.path),
  );
  // A file of a subdataset is restored from that subdataset's own commit.
  const source = isInner ? file : { revision: last, path };
  const putBack = (): unknown =>
    source?.revision &&
    restore(
      root,
      focus?.before === path ? focus.now : full,
      source.revision,
      source.path,
      versions[isGone ? 0 : 1],
    );
  const unread = found.unread?.find((failure) => failure.path === path);
  const facts = [
    from === undefined ? STATES[state][0] : `Renamed from ${from}`,
    subdataset && 'subdataset',
    typeof sizes?.[0] === 'number' && typeof sizes[1] === 'number' && formatGrowth(sizes[1] - sizes[0]),
  ];
  return (
    <>
      <div className="row">
        <div className="grow">
          <h3 className="breaks">{path}</h3>
          <p className="muted small breaks">{facts.filter(Boolean).join(' · ')}</p>
        </div>
        <IconButton
          small
          icon={FolderClock}
          label={`Show ${path} as it was`}
          onClick={() => showPast(holder, last, path)}
        />
        {!subdataset && (
          <IconButton
            small
            icon={ArchiveRestore}
            label={`Restore ${path}`}
            disabled={!source}
            onClick={putBack}
          />
        )}
      </div>
      {unread && <ProblemNotice heading="The files that changed in it are not listed" problem={unread} />}
      {!(subdataset && from !== undefined) && (
        <Loaded query={diff}>
          {(comparison) => (
            <ComparisonView comparison={comparison} names={names} onCommit={(id) => showHistory(full, id)} />
          )}
        </Loaded>
      )}
    </>
  );
}

function Changes({ found, ...props }: Props & { found: Found }): ReactNode {
  const [folder, setFolder] = useState('');
  const [text, setText] = useState('');
  const file = useTravel((travel) => travel.file);
  const all = useMemo(() => [...found.changes].sort((a, b) => naturalOrder(a.path, b.path)), [found]);
  const top = useMemo(() => summarise(all), [all]);
  const shown = useMemo(() => {
    const words = text.toLowerCase().split(/\s+/);
    return all.filter(
      ({ path }) => isWithin(path, folder) && words.every((word) => path.toLowerCase().includes(word)),
    );
  }, [all, folder, text]);
  const names = useMemo(() => shown.map(({ path }) => baseName(path)), [shown]);
  const { focus } = props;
  const picked =
    shown.find(({ path }) => path === file) ??
    (focus && shown.find(({ path }) => isWithin(path, focus.before))) ??
    shown[0];
  const unread = new Set(found.unread?.map(({ path }) => path));
  const list = (
    <>
      <FolderSummary top={top} picked={folder} onPick={setFolder} />
      <div className="pick-bar row">
        {all.length >= FILTERED_FROM && (
          <SearchBox label="Filter the files" value={text} onChange={setText} />
        )}
        <span className="muted small" role="status">
          {shown.length < found.total && `${formatNumber(shown.length)} of `}
          {plural(found.total, 'change')}
        </span>
      </div>
      {all.length < found.total && (
        <p className="pick-bar small tone-warn">
          Only the first {formatNumber(all.length)} are listed and summed up.
        </p>
      )}
      {unread.size > 0 && (
        <p className="pick-bar small tone-warn">
          The files of {plural(unread.size, 'subdataset')} are left out, as {unread.size > 1 ? 'they' : 'it'}{' '}
          cannot be read here.
        </p>
      )}
      {shown.length > 0 && (
        <PickList<Difference>
          label="Changed files"
          items={shown}
          rowHeight={28}
          keyOf={({ path, state }) => `${path} ${state}`}
          picked={picked}
          onPick={({ path }) => useTravel.setState({ file: path })}
        >
          {({ path, state, subdataset }) => (
            <>
              <StateMark state={state} />
              <span className="path-label" title={path}>
                <Name name={baseName(path)} among={names} />{' '}
                <span className="clip muted small">{parentPath(path)}</span>
              </span>
              {subdataset && <Badge tone={unread.has(path) ? 'warn' : 'plain'}>subdataset</Badge>}
            </>
          )}
        </PickList>
      )}
    </>
  );
  return (
    <Split id={props.id} width={props.width} list={list} label="The comparison">
      {picked ? (
        <Change key={picked.path} {...props} found={found} change={picked} />
      ) : (
        <p className="muted">No changed file matches.</p>
      )}
    </Split>
  );
}

/** What differs between two commits: a summary by folder, the files, and one comparison beside them. */
export function Differences(props: Props): ReactNode {
  const { root, holder, from, to } = props;
  const dataset = machinePath(root, holder);
  const query = useQuery('history.compare', {
    dataset,
    from,
    to,
    recursive: true,
    sizes: true,
    limit: MOST_CHANGES,
  });
  if (query.state === 'loading') return <Loading label="Comparing…" />;
  if (query.state === 'failed')
    return (
      <div className="pick-detail grow">
        <ProblemNotice problem={query.problem} />
      </div>
    );
  if (query.data.total === 0) return <Empty icon={Equal} title="No file differs" />;
  return <Changes key={`${query.data.from} ${query.data.to}`} {...props} found={query.data} />;
}
