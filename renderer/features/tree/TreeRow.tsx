import type { Rollup } from '@shared/contract/tree';
import type { Problem } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { ChevronRight } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { isContainer, sizeOf } from '../../domain/items';
import { ContentMark, ItemIcon } from '../../domain/marks';
import { runJob } from '../../engine/jobs';
import type { RowMarkProps } from '../../shell/feature';
import { partsOf, services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Name } from '../../ui/Name';
import { Badge, Spinner, Unknown } from '../../ui/status';
import type { Row } from './rows';
import { useFiles } from './store';

export const ROW_HEIGHT = 28;
const INDENT = 18;

interface Place {
  index: number;
  depth: number;
}

export const rowId = (index: number): string => `file-row-${index}`;

function placeAt({ index, depth }: Place): object {
  return {
    id: rowId(index),
    role: 'row',
    className: 'tree-row',
    'aria-rowindex': index + 2,
    'aria-level': depth + 1,
    style: { transform: `translateY(${index * ROW_HEIGHT}px)`, '--indent': `${depth * INDENT}px` },
  };
}

function Cell({ className, children }: { className: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y: rows are placed one by one, which a table cannot do, and the grid itself holds the focus
    <div role="gridcell" className={className}>
      {children}
    </div>
  );
}

interface ItemProps extends Place, RowMarkProps {
  rollup?: Rollup;
  /** The names of the rows of its folder. */
  among: string[];
  /** How many there are, or why they could not be counted. */
  copies?: number | Problem | null;
}

function CopiesCell({ item, copies }: Pick<ItemProps, 'item' | 'copies'>): ReactNode {
  if (copies === 0) return <Cell className="cell-copies tone-bad">none</Cell>;
  if (copies === 1 && item.content === 'here')
    return <Cell className="cell-copies tone-warn">only here</Cell>;
  return (
    <Cell className="cell-copies">
      {copies && typeof copies === 'object' ? <Unknown problem={copies} /> : copies}
    </Cell>
  );
}

/** Clicks are handled by the tree, which finds the row by `data-path`. */
export const ItemRow = memo(function ItemRow({
  dataset,
  item,
  rollup,
  among,
  copies,
  ...place
}: ItemProps): ReactNode {
  const { path } = item;

  const selected = useFiles((files) => files.selected.has(path));
  const expanded = useFiles((files) => (isContainer(item) ? files.expanded.has(path) : undefined));
  const hasCursor = useFiles((files) => files.cursor === path);
  const size = sizeOf(item, rollup);
  const state = { 'aria-selected': selected, 'aria-expanded': expanded };
  return (
    <div {...placeAt(place)} {...state} data-path={path} data-cursor={hasCursor}>
      <Cell className="cell-name">
        <span className="twisty" data-twisty={isContainer(item) || undefined}>
          {isContainer(item) && <ChevronRight aria-hidden />}
        </span>
        <ItemIcon item={item} />
        <Name
          name={item.name}
          among={among}
          className={item.content === 'absent' || item.installed === false ? 'muted' : ''}
        />
        {item.installed && <Badge>subdataset</Badge>}
        {partsOf('RowMark').map(([name, Mark]) => (
          <Mark key={name} dataset={dataset} item={item} />
        ))}
      </Cell>
      <Cell className="cell-content">
        <ContentMark item={item} rollup={rollup} />
      </Cell>
      <Cell className="cell-size">{size !== null ? formatBytes(size) : item.key && 'unknown'}</Cell>
      <CopiesCell item={item} copies={copies} />
    </div>
  );
});

export function NoteRow({
  row,
  index,
  dataset,
}: {
  row: Exclude<Row, { type: 'item' }>;
  index: number;
  dataset: string;
}): ReactNode {
  return (
    <div {...placeAt({ index, depth: row.depth })}>
      <Cell className="cell-name cell-note">
        <span className="twisty" />
        {row.type === 'loading' && (
          <>
            <Spinner />
            Loading…
          </>
        )}
        {row.type === 'empty' && 'Nothing to show'}
        {row.type === 'failed' && <span className="tone-bad clip">{row.problem.message}</span>}
        {row.type === 'not-installed' && (
          <>
            <span className="clip">Install this subdataset to see its files. No content is fetched.</span>
            <Button small onClick={() => runJob('dataset.install', { dataset, paths: [row.path] })}>
              Install
            </Button>
            <Button small onClick={() => services['source.lookInto'](dataset, row.path)}>
              Look inside
            </Button>
          </>
        )}
      </Cell>
    </div>
  );
}
