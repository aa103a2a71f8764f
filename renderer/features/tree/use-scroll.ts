import { type RefObject, useEffect, useRef } from 'react';
import { useDialogOpen } from '../../ui/dialogs';
import { settleOn } from './place';
import type { Row } from './rows';
import { useFiles } from './store';
import { ROW_HEIGHT } from './TreeRow';

const REST_MS = 150;

/** The header covers one row's height. A row that is far away comes to the middle. */
function bringIntoSight(grid: HTMLElement, index: number): void {
  const [top, room] = [index * ROW_HEIGHT, grid.clientHeight - 2 * ROW_HEIGHT];
  const nearest = Math.min(top, Math.max(top - room, grid.scrollTop));
  grid.scrollTop = useFiles.getState().seeking && nearest !== grid.scrollTop ? top - room / 2 : nearest;
}

/** Keeps the row with the keyboard in sight, and brings the tree back to where it was left. Returns its `onScroll`. */
export function useScroll(grid: RefObject<HTMLElement | null>, rows: Row[], cursorIndex: number): () => void {
  const cursor = useFiles((files) => files.cursor);
  const seeking = useFiles((files) => files.seeking);
  const isCovered = useDialogOpen();
  const isPlaced = useRef(false);
  const found = cursorIndex >= 0;
  // biome-ignore lint/correctness/useExhaustiveDependencies: rows that shift must not pull the view back to the cursor
  useEffect(() => {
    if (found && grid.current) bringIntoSight(grid.current, cursorIndex);
  }, [cursor, found]);

  useEffect(() => {
    const element = grid.current;
    if (!element || (isPlaced.current && !seeking) || (seeking === 'revealed' && isCovered)) return;
    if (seeking === 'revealed' || (seeking && document.activeElement === document.body)) element.focus();
    if (rows.some(({ type }) => type === 'loading')) return;
    isPlaced.current = true;
    const { top } = useFiles.getState();
    const topIndex = rows.findIndex(({ path }) => path === top);
    if (topIndex >= 0) element.scrollTop = topIndex * ROW_HEIGHT;
    else if (cursorIndex >= 0) bringIntoSight(element, cursorIndex);
    else if (seeking) element.scrollTop = 0;
    if (seeking) settleOn(rows);
  }, [grid, rows, cursorIndex, seeking, isCovered]);

  const rest = useRef<number>(undefined);
  return () => {
    clearTimeout(rest.current);
    rest.current = window.setTimeout(() => {
      if (!grid.current || useFiles.getState().seeking) return;
      const index = Math.round(grid.current.scrollTop / ROW_HEIGHT);
      useFiles.setState({ top: index > 0 ? (rows[index]?.path ?? null) : null });
    }, REST_MS);
  };
}
