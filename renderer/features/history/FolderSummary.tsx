import { formatBytes, formatNumber } from '@shared/format';
import { baseName } from '@shared/paths';
import { type ReactNode, useMemo, useState } from 'react';
import { STATES } from '../../domain/change-labels';
import { Name } from '../../ui/Name';
import { PickList } from '../../ui/PickList';
import { type FolderChanges, foldersOnShow } from './folders';

const ROW_HEIGHT = 26;
const COUNTED = ['added', 'modified', 'deleted', 'renamed'] as const;

export const formatGrowth = (bytes: number): string =>
  bytes === 0 ? '' : `${bytes > 0 ? '+' : '−'}${formatBytes(Math.abs(bytes))}`;

function Counts({ folder }: { folder: FolderChanges }): ReactNode {
  return COUNTED.filter((state) => folder[state] > 0).map((state) => {
    const [, Icon, tone] = STATES[state];
    const words = `${formatNumber(folder[state])} ${state}`;
    return (
      <span key={state} className="change-count" role="img" aria-label={words} title={words}>
        <Icon className={tone} aria-hidden />
        {formatNumber(folder[state])}
      </span>
    );
  });
}

interface Props {
  top: FolderChanges;
  picked: string;
  onPick(path: string): void;
}

/** How many files changed in each folder, and by how many bytes. */
export function FolderSummary({ top, picked, onPick }: Props): ReactNode {
  const [expanded, setExpanded] = useState<ReadonlySet<string>>(new Set(['']));
  const rows = useMemo(() => foldersOnShow(top, expanded), [top, expanded]);
  const names = useMemo(() => rows.map(({ path }) => baseName(path)), [rows]);
  const toggle = ({ path }: FolderChanges): void => {
    const next = new Set(expanded);
    if (!next.delete(path)) next.add(path);
    setExpanded(next);
  };
  return (
    <div className="folder-summary" style={{ flexBasis: rows.length * ROW_HEIGHT + 1 }}>
      <PickList<FolderChanges>
        label="Changes by folder"
        items={rows}
        rowHeight={ROW_HEIGHT}
        keyOf={({ path }) => path}
        picked={rows.find(({ path }) => path === picked)}
        onPick={({ path }) => onPick(path)}
        tree={{
          depthOf: ({ depth }) => depth,
          isOpen: ({ path, folders }) => (folders.length > 0 ? expanded.has(path) : undefined),
          toggle,
        }}
      >
        {(folder) => (
          <>
            <Name className="grow" name={baseName(folder.path) || 'All'} among={names} />
            <Counts folder={folder} />
            <span className="change-growth">{formatGrowth(folder.bytes)}</span>
          </>
        )}
      </PickList>
    </div>
  );
}
