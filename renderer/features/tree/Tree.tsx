// biome-ignore-all lint/a11y/useSemanticElements: rows are placed one by one, which a table cannot do

import type { Problem } from '@shared/errors';
import { parentPath } from '@shared/paths';
import { useVirtualizer } from '@tanstack/react-virtual';
import {
  type DragEvent,
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
} from 'react';
import { menuFor } from '../../domain/file-actions';
import { isContainer } from '../../domain/items';
import type { Query } from '../../engine/use-query';
import { useAnswer } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { type DatasetProps, type Item, partsOf, services } from '../../shell/feature';
import { openMenuAt } from '../../ui/menu';
import { Header, useColumnWidths } from './Header';
import { openFile } from './open';
import type { Copies } from './queries';
import { copiesQuery, readAhead } from './queries';
import type { Row } from './rows';
import { annexedPaths } from './rows';
import { copyNames, itemsOf, moveByKey, selectedItems, selectRow } from './selection';
import { selectOnly, setExpanded, useFiles } from './store';
import { ItemRow, NoteRow, ROW_HEIGHT, rowId } from './TreeRow';
import { useScroll } from './use-scroll';
import { useSlots } from './use-slots';

const SETTLE_MS = 60;

/** Of the rows in sight, once they have come to rest. */
function useCopies(dataset: string, inSight: Row[]): Query<Copies> {
  const paths = useSettled(JSON.stringify(annexedPaths(itemsOf(inSight))), SETTLE_MS);
  return useSteady(useAnswer(useMemo(() => copiesQuery(dataset, JSON.parse(paths)), [dataset, paths])));
}

function pathAt({ target }: { target: EventTarget }): string | null {
  return (target as Element).closest<HTMLElement>('[data-path]')?.dataset.path ?? null;
}

export function Tree({ dataset, rows }: DatasetProps & { rows: Row[] }): ReactNode {
  const grid = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => grid.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 4,
    // New rows are rendered in one task and laid out in the next.
    useFlushSync: false,
    paddingEnd: ROW_HEIGHT,
  });
  const visible = virtual.getVirtualItems();
  const slots = useSlots(visible.map(({ index }) => `${rows[index]?.type} ${rows[index]?.path}`));
  const cursor = useFiles((files) => files.cursor);
  const cursorIndex = useMemo(
    () => (cursor === null ? -1 : rows.findIndex((row) => row.path === cursor)),
    [rows, cursor],
  );
  const onScroll = useScroll(grid, rows, cursorIndex);
  const widths = useColumnWidths();
  const copies = useCopies(
    dataset.root,
    rows.slice(visible[0]?.index ?? 0, (visible.at(-1)?.index ?? 0) + 1),
  );
  const copiesOf = ({ key, path }: Item): number | Problem | null | undefined =>
    !key ? null : copies.state === 'failed' ? copies.problem : copies.data?.get(path);
  useEffect(() => readAhead(dataset.root, cursor), [dataset.root, cursor]);

  const itemAt = (event: { target: EventTarget }): Item | undefined => {
    const path = pathAt(event);
    return itemsOf(rows.filter((row) => row.path === path))[0];
  };
  const toggle = (path: string): void => setExpanded(path, !useFiles.getState().expanded.has(path));
  const activate = (item: Item | undefined): void => {
    if (!item) return;
    if (isContainer(item)) toggle(item.path);
    else if (item.content === 'absent')
      services['content.get']({ dataset: dataset.root, paths: [item.path] });
    else openFile(dataset.root, item);
  };
  const showMenu = (x: number, y: number): void =>
    openMenuAt({ x, y }, menuFor(selectedItems(rows, useFiles.getState().selected), dataset));
  const onTwisty = (event: MouseEvent): boolean =>
    (event.target as Element).closest('[data-twisty]') !== null;

  const onClick = (event: MouseEvent): void => {
    const item = itemAt(event);
    if (item && onTwisty(event)) toggle(item.path);
    else if (item) selectRow(rows, item.path, event);
    else if (event.target === grid.current) selectOnly(null);
  };
  const onContextMenu = (event: MouseEvent): void => {
    event.preventDefault();
    const path = itemAt(event)?.path ?? null;
    if (path === null || !useFiles.getState().selected.has(path)) selectOnly(path);
    showMenu(event.clientX, event.clientY);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== grid.current) return;
    if (event.key === 'Enter') activate(itemsOf(rows.slice(cursorIndex, cursorIndex + 1))[0]);
    else if (event.key === 'c' && (event.ctrlKey || event.metaKey))
      copyNames(selectedItems(rows, useFiles.getState().selected));
    else if (event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey)) {
      const box = (
        document.getElementById(rowId(cursorIndex)) ?? event.currentTarget
      ).getBoundingClientRect();
      showMenu(box.left + 60, box.top + ROW_HEIGHT);
    } else if (!moveByKey(rows, event)) return;
    event.preventDefault();
  };
  const onDrop = (event: DragEvent): void => {
    const { desktop } = window;
    const [receiver] = partsOf('onDropFiles');
    if (!desktop || !receiver || event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    const item = itemAt(event);
    const folder = !item ? '' : isContainer(item) ? item.path : parentPath(item.path);
    receiver[1](
      [...event.dataTransfer.files].map((file) => desktop.pathOf(file)),
      folder,
      dataset,
    );
  };

  return (
    <div
      ref={grid}
      role="treegrid"
      className="tree"
      style={widths}
      tabIndex={0}
      aria-label="Files"
      aria-multiselectable
      aria-rowcount={rows.length + 1}
      aria-activedescendant={
        visible.some(({ index }) => index === cursorIndex) ? rowId(cursorIndex) : undefined
      }
      onClick={onClick}
      onPointerOver={(event) => readAhead(dataset.root, pathAt(event))}
      onDoubleClick={(event) => onTwisty(event) || activate(itemAt(event))}
      onContextMenu={onContextMenu}
      onKeyDown={onKeyDown}
      onDrop={onDrop}
      onScroll={onScroll}
    >
      <Header />
      <div role="rowgroup" className="tree-rows" style={{ height: rows.length * ROW_HEIGHT }}>
        {visible.map(({ index }, place) => {
          const row = rows[index];
          if (row?.type === 'item')
            return (
              <ItemRow
                key={slots[place]}
                dataset={dataset.root}
                item={row.item}
                rollup={row.rollup}
                among={row.among}
                copies={copiesOf(row.item)}
                depth={row.depth}
                index={index}
              />
            );
          return row && <NoteRow key={slots[place]} row={row} index={index} dataset={dataset.root} />;
        })}
      </div>
    </div>
  );
}
