import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useRef } from 'react';
import './long-list.css';

interface LongListProps<T> {
  label: string;
  items: readonly T[];
  rowHeight?: number;
  /** The most rows in view at once. Without it, the list fills the height that is left. */
  rows?: number;
  children(item: T): ReactNode;
}

/** A framed, scrolling list of equal rows that draws only those in view. */
export function LongList<T>({ label, items, rowHeight = 28, rows, children }: LongListProps<T>): ReactNode {
  const frame = useRef<HTMLElement>(null);
  const virtual = useVirtualizer({
    count: items.length,
    getScrollElement: () => frame.current,
    estimateSize: () => rowHeight,
    overscan: 8,
  });
  const size = rows === undefined ? { flex: '1 1 0' } : { maxHeight: rows * rowHeight + 2 };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the list scrolls, and the keyboard must reach it
    <section ref={frame} className="long-list" aria-label={label} tabIndex={0} style={size}>
      <ul className="plain-list" style={{ height: virtual.getTotalSize() }}>
        {virtual.getVirtualItems().map(({ index, start }) => (
          <li
            key={index}
            className="row"
            aria-setsize={items.length}
            aria-posinset={index + 1}
            style={{ top: start, height: rowHeight }}
          >
            {children(items[index] as T)}
          </li>
        ))}
      </ul>
    </section>
  );
}
