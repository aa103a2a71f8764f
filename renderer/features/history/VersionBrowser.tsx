import type { Rollup } from '@shared/contract/tree';
import type { Problem } from '@shared/errors';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { joinPath, parentPath, withFolders } from '@shared/paths';
import { FolderOpen, Package } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { isContainer, sizeOf } from '../../domain/items';
import { ItemIcon, StateMark } from '../../domain/marks';
import { queryOf } from '../../engine/query-cache';
import { useAnswers, useQuery } from '../../engine/use-query';
import { type Item, services, type VersionProps } from '../../shell/feature';
import { Name } from '../../ui/Name';
import { PickList, Split } from '../../ui/PickList';
import { Empty, IfFailed, Loading, ProblemNotice } from '../../ui/status';
import './history.css';
import { naturalOrder } from '@shared/order';

interface Row {
  item: Item;
  depth: number;
  among: string[];
  rollup?: Rollup;
  /** Why an open folder shows nothing. */
  problem?: Problem;
}

/** The rows of the open folders, and the state of the top one. */
function useRows(dataset: string, revision: string, expanded: ReadonlySet<string>) {
  const folders = useMemo(() => {
    const isShown = (path: string): boolean =>
      path === '' || (expanded.has(path) && isShown(parentPath(path)));
    return ['', ...[...expanded].filter(isShown)];
  }, [expanded]);
  const listings = useAnswers(folders.map((path) => queryOf('tree.list', { dataset, revision, path })));
  const totals = useAnswers(folders.map((path) => queryOf('tree.rollups', { dataset, revision, path })));
  const rows = useMemo(() => {
    const rowsIn = (folder: string, depth: number): Row[] => {
      const at = folders.indexOf(folder);
      const rollups = new Map(totals[at]?.data?.children.map((child) => [child.name, child]));
      const items = (listings[at]?.data?.entries ?? [])
        .map((entry) => ({ ...entry, path: joinPath(folder, entry.name) }))
        .sort((a, b) => Number(isContainer(b)) - Number(isContainer(a)) || naturalOrder(a.name, b.name));
      const among = items.map(({ name }) => name);
      return items.flatMap((item) => {
        const row = { item, depth, among, rollup: rollups.get(item.name) };
        if (!isContainer(item) || !expanded.has(item.path)) return [row];
        const own = listings[folders.indexOf(item.path)];
        return own?.state === 'failed'
          ? [{ ...row, problem: own.problem }]
          : [row, ...rowsIn(item.path, depth + 1)];
      });
    };
    return rowsIn('', 0);
  }, [folders, expanded, listings, totals]);
  return { rows, top: listings[0] };
}

function describeTotals({ annexed, inGit, here, subdatasets }: Rollup): string {
  const unread = subdatasets.total - subdatasets.installed;
  return [
    plural(annexed.files + inGit.files, 'file'),
    formatBytes(annexed.bytes + inGit.bytes),
    here.files > 0 && `${formatNumber(here.files)} of ${plural(annexed.files, 'annexed file')} here`,
    unread > 0 && `without ${plural(unread, 'subdataset')} that cannot be read here`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function FolderDetail({ dataset, revision, path }: VersionProps & { path: string }): ReactNode {
  const totals = useQuery('tree.rollups', { dataset, revision, path });
  const readme = useQuery('preview.readme', { dataset, revision, path });
  return (
    <>
      <div>
        <h2 className="breaks">{path || 'All files'}</h2>
        <p className="muted small">
          {totals.data && describeTotals(totals.data.total)}
          {totals.state === 'loading' && 'Counting…'}
        </p>
      </div>
      {totals.state === 'failed' ? (
        <ProblemNotice problem={totals.problem} />
      ) : (
        <IfFailed query={readme} heading="The README cannot be read" />
      )}
      {readme.data?.path && <services.Prose dataset={dataset} revision={revision} path={readme.data.path} />}
    </>
  );
}

function FileDetail({ dataset, revision, item, actionsFor }: VersionProps & { item: Item }): ReactNode {
  const { path, size, content, target } = item;
  return (
    <>
      <div className="row wrap">
        <div className="grow">
          <h2 className="breaks">{path}</h2>
          <div className="row muted small">
            {typeof size === 'number' && formatBytes(size)}
            {target !== undefined && <span className="breaks">A link to {target}</span>}
            {content && <StateMark state={content} />}
          </div>
        </div>
        {actionsFor?.(item)}
      </div>
      <services.FilePreview full dataset={dataset} revision={revision} path={path} size={size} />
    </>
  );
}

function RowCells({ item, rollup, among, problem }: Row): ReactNode {
  const size = sizeOf(item, rollup);
  const isAway = item.content === 'absent' || item.installed === false;
  return (
    <>
      <ItemIcon item={item} />
      <Name name={item.name} among={among} className={isAway ? 'muted' : ''} />
      <span className="version-facts row small muted numeric">
        {item.installed === false && <StateMark state="uninstalled" />}
        {item.installed !== false && problem && <StateMark state="unreadable" />}
        {(item.content === 'here' || item.content === 'absent') && <StateMark state={item.content} />}
        {item.installed !== false && <span>{size !== null && formatBytes(size)}</span>}
      </span>
    </>
  );
}

function Browser(props: VersionProps): ReactNode {
  const { dataset, revision, start = '', onPick } = props;
  const [path, setPath] = useState(start);
  const [expanded, setExpanded] = useState<ReadonlySet<string>>(() => withFolders([parentPath(start)]));
  const { rows, top } = useRows(dataset, revision, expanded);
  const picked = rows.find(({ item }) => item.path === path);
  const toggle = ({ item }: Row): void => {
    const next = new Set(expanded);
    if (!next.delete(item.path)) next.add(item.path);
    setExpanded(next);
  };
  if (top?.state === 'failed')
    return (
      <div className="pick-detail grow">
        <ProblemNotice problem={top.problem} />
      </div>
    );
  if (!top?.data) return <Loading />;
  if (rows.length === 0) return <Empty icon={FolderOpen} title="This version has no files" />;
  const list = (
    <PickList<Row>
      label="Files of this version"
      items={rows}
      rowHeight={28}
      keyOf={({ item }) => item.path}
      picked={picked}
      onPick={({ item }) => {
        setPath(item.path);
        onPick?.(item.path);
      }}
      tree={{
        depthOf: ({ depth }) => depth,
        isOpen: ({ item }) => (isContainer(item) ? expanded.has(item.path) : undefined),
        toggle,
      }}
    >
      {(row) => <RowCells {...row} />}
    </PickList>
  );
  return (
    <Split id="version" width={420} list={list} label="The file as it was">
      {picked?.item.installed === false && props.actionsFor?.(picked.item) ? (
        <Empty icon={Package} title={picked.item.name} action={props.actionsFor(picked.item)}>
          This is a subdataset, whose files are not part of this one.
        </Empty>
      ) : picked && !isContainer(picked.item) ? (
        <FileDetail {...props} item={picked.item} />
      ) : (
        <FolderDetail dataset={dataset} revision={revision} path={picked?.item.path ?? ''} />
      )}
    </Split>
  );
}

/** The tree, the sizes and the previews of a commit, of which nothing is checked out. */
export function VersionBrowser(props: VersionProps): ReactNode {
  return <Browser key={`${props.dataset} ${props.revision}`} {...props} />;
}
