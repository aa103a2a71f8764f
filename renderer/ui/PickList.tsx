// biome-ignore-all lint/a11y/useFocusableInteractive: the list holds the focus, and names its active row
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the list handles the keys for its rows
// biome-ignore-all lint/a11y/noStaticElementInteractions: the roles are those of a list or of a tree
// biome-ignore-all lint/a11y/useAriaPropsSupportedByRole: as above
import { useVirtualizer } from '@tanstack/react-virtual';
import { Check, ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type MouseEvent, type ReactNode, useEffect, useId, useRef } from 'react';
import { type MenuEntry, openMenuAt } from './menu';
import { Panes } from './Panes';
import './pick-list.css';

interface PickListProps<T> {
  label: string;
  items: T[];
  rowHeight: number;
  keyOf(item: T): string;
  picked: T | undefined;
  onPick(item: T): void;
  /** Called after a click on a row, where that is a choice. */
  onChoose?(item: T): void;
  /** Gives each row a check box, which Space toggles. */
  checks?: { has(item: T): boolean; toggle(item: T): void };
  /** Makes it a tree. `items` are the rows on show, and `isOpen` is `undefined` for one with nothing below it. */
  tree?: { depthOf(item: T): number; isOpen(item: T): boolean | undefined; toggle(item: T): void };
  menuOf?(item: T): MenuEntry[][];
  /** Called when the last row comes into sight. */
  onEnd?(): void;
  children(item: T): ReactNode;
}

const INDENT = 16;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 15,
  PageUp: -15,
  End: 1e9,
  Home: -1e9,
};

/** A list of any length, of which one row is picked to be shown beside it. */
export function PickList<T>({
  label,
  items,
  rowHeight,
  keyOf,
  picked,
  onPick,
  onChoose,
  checks,
  tree,
  menuOf,
  onEnd,
  children,
}: PickListProps<T>): ReactNode {
  const id = useId();
  const list = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: items.length,
    getScrollElement: () => list.current,
    estimateSize: () => rowHeight,
    overscan: 8,
  });
  const visible = virtual.getVirtualItems();
  const cursor = picked === undefined ? -1 : items.indexOf(picked);
  const atEnd = visible.at(-1)?.index === items.length - 1;
  useEffect(() => {
    if (atEnd) onEnd?.();
  });
  const pickedKey = cursor < 0 ? null : keyOf(picked as T);
  // biome-ignore lint/correctness/useExhaustiveDependencies: rows that shift must not pull the view back to the picked one
  useEffect(() => {
    if (cursor >= 0) virtual.scrollToIndex(cursor);
  }, [pickedKey]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    const next = Math.max(0, Math.min(items.length - 1, cursor + (step ?? 0)));
    const item = items[next];
    if (item === undefined) return;
    if (step) onPick(item);
    else if (tree && ['ArrowLeft', 'ArrowRight', 'Enter'].includes(event.key)) {
      const isOpen = tree.isOpen(item);
      if (isOpen !== undefined && (event.key === 'Enter' || isOpen === (event.key === 'ArrowLeft')))
        tree.toggle(item);
      else if (event.key === 'ArrowLeft')
        onPick(items.slice(0, next).findLast((other) => tree.depthOf(other) < tree.depthOf(item)) ?? item);
    } else if (event.key === ' ' && checks) checks.toggle(item);
    else if (menuOf && (event.key === 'ContextMenu' || (event.key === 'F10' && event.shiftKey))) {
      const box = (document.getElementById(id + next) ?? event.currentTarget).getBoundingClientRect();
      openMenuAt({ x: box.left + 40, y: box.top + rowHeight }, menuOf(item));
    } else return;
    event.preventDefault();
  };
  const onClick = (event: MouseEvent, item: T): void => {
    if ((event.target as Element).closest('.pick-check')) checks?.toggle(item);
    else onPick(item);
    onChoose?.(item);
    const onTwisty = (event.target as Element).closest('.pick-twisty') !== null;
    if (tree?.isOpen(item) !== undefined && (onTwisty || event.detail === 2)) tree.toggle(item);
  };
  return (
    <div
      ref={list}
      role={tree ? 'tree' : 'listbox'}
      className="pick-list"
      tabIndex={0}
      aria-label={label}
      aria-activedescendant={visible.some(({ index }) => index === cursor) ? id + cursor : undefined}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: items.length * rowHeight }}>
        {visible.map(({ index }) => {
          const item = items[index];
          return (
            item !== undefined && (
              <div
                key={keyOf(item)}
                id={id + index}
                role={tree ? 'treeitem' : 'option'}
                className="pick-row"
                aria-level={tree && tree.depthOf(item) + 1}
                aria-expanded={tree?.isOpen(item)}
                data-key={keyOf(item)}
                aria-selected={index === cursor}
                aria-checked={checks?.has(item)}
                aria-posinset={index + 1}
                aria-setsize={items.length}
                style={{ height: rowHeight, top: index * rowHeight }}
                onClick={(event) => onClick(event, item)}
                onContextMenu={(event) => {
                  event.preventDefault();
                  onPick(item);
                  openMenuAt({ x: event.clientX, y: event.clientY }, menuOf?.(item) ?? []);
                }}
              >
                {checks && (
                  <span className="pick-check" aria-hidden>
                    <Check />
                  </span>
                )}
                {tree && (
                  <span
                    className="pick-twisty"
                    style={{ marginLeft: tree.depthOf(item) * INDENT }}
                    aria-hidden
                  >
                    {tree.isOpen(item) !== undefined && <ChevronRight />}
                  </span>
                )}
                {children(item)}
              </div>
            )
          );
        })}
      </div>
    </div>
  );
}

interface SplitProps {
  /** Under which the list's width is remembered. Without one, that is `label`. */
  id?: string;
  /** Of the list, until the user drags it. */
  width?: number;
  list: ReactNode;
  label: string;
  children: ReactNode;
}

/** A list on the left, and what is picked in it on the right. */
export function Split({ id, width = 420, list, label, children }: SplitProps): ReactNode {
  return (
    <Panes
      id={id ?? label}
      label="the list"
      side="start"
      width={width}
      pane={<div className="pick-side">{list}</div>}
    >
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach it */}
      <section className="pick-detail stack" aria-label={label} tabIndex={0}>
        {children}
      </section>
    </Panes>
  );
}
