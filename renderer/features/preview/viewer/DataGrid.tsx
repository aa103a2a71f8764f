import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useRef } from 'react';
import { looksNumeric } from './columns';

const ROW_HEIGHT = 24;
const CHARACTER_WIDTH = 7.3;
const MEASURED_ROWS = 50;

export interface Sort {
  column: number;
  descending: boolean;
}

interface Props {
  label: string;
  columns: string[];
  rows: string[][];
  /** The positions of the rows, as they are to be shown. */
  order?: number[];
  sort?: Sort;
  firstNumber: number;
  /** The rows' own numbers, where they do not follow each other. */
  numbers?: number[];
  minWidth: number;
  maxWidth?: number;
  header?(column: number): ReactNode;
}

/** A table that draws only the rows and columns in view. Give it a new `key` for other columns. */
export function DataGrid({
  label,
  columns,
  rows,
  order,
  sort,
  firstNumber,
  numbers,
  minWidth,
  maxWidth = 320,
  header,
}: Props): ReactNode {
  const frame = useRef<HTMLElement>(null);
  const top = rows.slice(0, MEASURED_ROWS);
  const gutter = 18 + String(numbers?.at(-1) ?? firstNumber + rows.length).length * CHARACTER_WIDTH;
  const widthOf = (column: number): number => {
    const longest = Math.max(
      (columns[column]?.length ?? 0) + 2,
      ...top.map((row) => row[column]?.length ?? 0),
    );
    return Math.round(
      Math.min(columns.length === 1 ? 700 : maxWidth, Math.max(minWidth, 20 + longest * CHARACTER_WIDTH)),
    );
  };
  const getScrollElement = (): HTMLElement | null => frame.current;
  const down = useVirtualizer({
    count: rows.length,
    getScrollElement,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  });
  const across = useVirtualizer({
    count: columns.length,
    getScrollElement,
    estimateSize: widthOf,
    horizontal: true,
    overscan: 2,
    paddingStart: gutter,
  });
  const shown = across.getVirtualItems().map(({ index, start, size }) => ({
    index,
    style: { left: start, width: size },
    numeric: top.every((row) => looksNumeric(row[index] ?? '')),
  }));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
    <section ref={frame} className="preview-frame data-grid" aria-label={label} tabIndex={0}>
      <table
        aria-label={label}
        aria-rowcount={rows.length + 1}
        aria-colcount={columns.length + 1}
        style={{ width: across.getTotalSize() }}
      >
        <thead data-rich={!!header}>
          <tr aria-rowindex={1}>
            <th scope="col" className="data-gutter" style={{ width: gutter }}>
              <span className="unseen">Row</span>
            </th>
            {shown.map(({ index, style, numeric }) => (
              <th
                key={index}
                scope="col"
                style={style}
                data-numeric={numeric && !header}
                aria-colindex={index + 2}
                aria-sort={
                  sort?.column === index ? (sort.descending ? 'descending' : 'ascending') : undefined
                }
              >
                {header?.(index) ?? columns[index]}
              </th>
            ))}
          </tr>
        </thead>
        <tbody style={{ height: down.getTotalSize() }}>
          {down.getVirtualItems().map(({ index: place, start }) => {
            const position = order?.[place] ?? place;
            return (
              <tr key={place} aria-rowindex={place + 2} style={{ top: start }}>
                <th scope="row" className="data-gutter" style={{ width: gutter }}>
                  {numbers?.[position] ?? firstNumber + position}
                </th>
                {shown.map(({ index, style, numeric }) => {
                  const whole = rows[position]?.[index] ?? '';
                  const cell = whole.length > 2000 ? `${whole.slice(0, 2000)}…` : whole;
                  return (
                    <td
                      key={index}
                      style={style}
                      data-numeric={numeric}
                      aria-colindex={index + 2}
                      title={cell.length > 10 ? cell : undefined}
                    >
                      {cell}
                    </td>
                  );
                })}
              </tr>
            );
          })}
        </tbody>
      </table>
    </section>
  );
}
