import type { FolderHit, Hit } from '@shared/contract/search';
import { formatBytes } from '@shared/format';
import { baseName, parentPath } from '@shared/paths';
import { type ReactNode, useMemo } from 'react';
import { LongList } from '../ui/LongList';
import { Name } from '../ui/Name';
import './hits.css';
import { ItemIcon, StateMark } from './marks';

/** `among` holds the names of the other hits. */
export function HitLine({ hit, among }: { hit: Hit | FolderHit; among?: readonly string[] }): ReactNode {
  const name = baseName(hit.path);
  return (
    <>
      <ItemIcon item={{ kind: 'file', name, ...hit }} />
      <Name className="hit-name" name={name} among={among} />
      <Name className="hit-folder muted small" name={parentPath(hit.path)} />
      {'kind' in hit ? (
        <span className="hit-kind muted small">
          {hit.kind === 'folder' ? 'Folder' : hit.installed ? 'Subdataset' : 'Subdataset, not installed'}
        </span>
      ) : (
        <>
          <span className="hit-state small">
            <StateMark state={hit.content} />
          </span>
          <span className="hit-size muted small numeric">{hit.size !== null && formatBytes(hit.size)}</span>
        </>
      )}
    </>
  );
}

export function useNamesOf(hits: readonly { path: string }[] | undefined): string[] {
  return useMemo(() => hits?.map(({ path }) => baseName(path)) ?? [], [hits]);
}

export function HitList({
  label,
  hits,
  onPick,
}: {
  label: string;
  hits: Hit[];
  onPick(path: string): void;
}): ReactNode {
  const names = useNamesOf(hits);
  return (
    <LongList label={label} items={hits}>
      {(hit) => (
        <button type="button" className="row grow" onClick={() => onPick(hit.path)}>
          <HitLine hit={hit} among={names} />
        </button>
      )}
    </LongList>
  );
}
