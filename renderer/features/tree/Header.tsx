// biome-ignore-all lint/a11y/useSemanticElements: rows are placed one by one, which a table cannot do
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid holds the focus, and names its active row
import { ArrowDown, ArrowUp } from 'lucide-react';
import { type CSSProperties, type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { keepSizes, useSizes } from '../../engine/window-state';
import type { Column } from './rows';
import { useFiles } from './store';

const COLUMNS: Record<Column, string> = { name: 'Name', content: 'Content', size: 'Size', copies: 'Copies' };
/** As the style sheet has them. The names take the rest. */
const USUAL = { content: 190, size: 76, copies: 78 };
const [NARROWEST, WIDEST, NARROWEST_NAME, KEY_STEP] = [48, 600, 120, 12];

type Sized = keyof typeof USUAL;

const idOf = (column: string): string => `files.${column}`;

/** The widths that were dragged, for the tree's element. */
export function useColumnWidths(): CSSProperties {
  return useSizes(
    useShallow((sizes) =>
      Object.fromEntries(
        Object.keys(USUAL).map((column) => [
          `--${column}`,
          sizes[idOf(column)] && `${sizes[idOf(column)]}px`,
        ]),
      ),
    ),
  );
}

/** The left edge of a column. What the column gains, the names lose. */
function Grip({ column }: { column: Sized }): ReactNode {
  const width = useSizes((sizes) => sizes[idOf(column)] ?? USUAL[column]);
  const grabbedAt = useRef(0);
  const moveBy = (grip: HTMLElement, pixels: number): void => {
    const cell = grip.parentElement as HTMLElement;
    const spare = (cell.parentElement?.firstElementChild?.clientWidth ?? 0) - NARROWEST_NAME;
    const next = Math.min(WIDEST, cell.offsetWidth + Math.min(-pixels, Math.max(0, spare)));
    keepSizes({ [idOf(column)]: Math.max(NARROWEST, Math.round(next)) });
  };
  const offsetOf = ({ clientX, currentTarget }: PointerEvent): number =>
    clientX - currentTarget.getBoundingClientRect().left;
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP, Home: -WIDEST, End: WIDEST }[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    moveBy(event.currentTarget, step);
  };
  return (
    <div
      role="separator"
      className="column-grip"
      tabIndex={0}
      title={`Resize ${COLUMNS[column]}`}
      aria-orientation="vertical"
      aria-valuenow={width}
      aria-valuemin={NARROWEST}
      aria-valuemax={WIDEST}
      onKeyDown={onKeyDown}
      onPointerDown={(event) => {
        grabbedAt.current = offsetOf(event);
        if (event.button === 0) event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) => {
        if (event.currentTarget.hasPointerCapture(event.pointerId))
          moveBy(event.currentTarget, offsetOf(event) - grabbedAt.current);
      }}
      onDoubleClick={() => keepSizes({ [idOf(column)]: null })}
    />
  );
}

export function Header(): ReactNode {
  const { column: sorted, descending } = useFiles((files) => files.sort);
  const Arrow = descending ? ArrowDown : ArrowUp;
  return (
    <div role="row" className="tree-header" aria-rowindex={1}>
      {(Object.keys(COLUMNS) as Column[]).map((column) => (
        <div
          role="columnheader"
          key={column}
          className={`cell-${column}`}
          aria-sort={column !== sorted ? undefined : descending ? 'descending' : 'ascending'}
        >
          {column !== 'name' && <Grip column={column} />}
          <button
            type="button"
            onClick={() =>
              useFiles.setState({ sort: { column, descending: column === sorted && !descending } })
            }
          >
            {COLUMNS[column]}
            {column === sorted && <Arrow aria-hidden />}
          </button>
        </div>
      ))}
    </div>
  );
}
