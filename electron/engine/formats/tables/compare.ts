import type { TableComparison } from '@shared/contract/table';
import { LadingError } from '@shared/errors';
import { chooseKey, countRepeats } from './choose-key';
import { type Cells, matchRows, type Pause } from './match-rows';
import type { Row } from './table';

export interface ComparedTable {
  columns: string[];
  rows: Row[];
}

export interface CompareOptions {
  /** Chosen by default. With none, rows are matched by what they hold. */
  key?: string[];
  /** The most changed cells that are listed. */
  limit: number;
  /** The most differing rows that are given whole. */
  rows: number;
  pause: Pause;
}

/** Of the rows that are given whole. */
const MOST_CELLS = 500_000;

type ShownRow = TableComparison['rows'][number];
type Picker = (row: Pick<Row, 'cells'>) => Cells;

const placesIn = ({ columns }: ComparedTable): Map<string, number> =>
  new Map(columns.map((name, at) => [name, at]));

function cellsIn(table: ComparedTable, names: string[]): Picker {
  if (names.join('\0') === table.columns.join('\0')) return ({ cells }) => cells;
  const places = placesIn(table);
  const wanted = names.map((name) => places.get(name) ?? -1);
  return ({ cells }) => wanted.map((at) => cells[at] ?? '');
}

/** Two matched rows' cells. One that differs only in the spaces around it has them, and any other has none. */
function withSpaces(was: Row, is: Row, pick: Picker[]): Cells[] {
  const plain = [was, is].map((row, side) => pick[side]?.(row) ?? []);
  if (!was.padded && !is.padded) return plain;
  const padded = [was, is].map((row, side) => pick[side]?.({ cells: row.padded ?? row.cells }) ?? []);
  const isRespaced = (at: number): boolean =>
    plain[0]?.[at] === plain[1]?.[at] && (padded[0]?.[at] ?? '') !== (padded[1]?.[at] ?? '');
  return plain.map((cells, side) =>
    cells.map((cell, at) => (isRespaced(at) ? (padded[side]?.[at] ?? '') : cell)),
  );
}

function placesOfKey(key: string[], shared: string[]): number[] {
  return key.map((name) => {
    if (shared.includes(name)) return shared.indexOf(name);
    throw new LadingError(
      'no-such-column',
      `"${name}" cannot be the key: it is not a column of both versions.`,
    );
  });
}

/** What differs between two versions of a table. Columns are matched by name, and values are compared as text. */
export async function compareTables(
  before: ComparedTable,
  after: ComparedTable,
  options: CompareOptions,
): Promise<Omit<TableComparison, 'notes'>> {
  const [inBefore, inAfter] = [placesIn(before), placesIn(after)];
  const shared = after.columns.filter((name) => inBefore.has(name));
  const removedColumns = before.columns.filter((name) => !inAfter.has(name));
  const columns = [...after.columns, ...removedColumns];
  const [sharedBefore, sharedAfter] = [cellsIn(before, shared), cellsIn(after, shared)];
  const [old, now] = [before.rows.map(sharedBefore), after.rows.map(sharedAfter)];
  const chosen = options.key && placesOfKey(options.key, shared);
  const { key, matches } = chosen
    ? { key: chosen, matches: await matchRows(old, now, chosen, options.pause) }
    : await chooseKey(shared, old, now, options.pause);

  const labelOf = (rows: Cells[], at: number): string =>
    key.length > 0 ? key.map((column) => rows[at]?.[column]).join(', ') : String(at + 1);
  const [wholeBefore, wholeAfter] = [cellsIn(before, columns), cellsIn(after, columns)];
  const mostRows = Math.min(options.rows, Math.ceil(MOST_CELLS / Math.max(1, columns.length)));
  const rows: ShownRow[] = [];
  const show = (state: ShownRow['state'], from: number, to: number): void => {
    if (rows.length >= mostRows) return;
    const [was, is] = [before.rows[from], after.rows[to]];
    const pair = was && is ? withSpaces(was, is, [wholeBefore, wholeAfter]) : [];
    rows.push({
      state,
      line: (is ?? was)?.line ?? 0,
      before: was ? [...(pair[0] ?? wholeBefore(was))] : null,
      after: is ? [...(pair[1] ?? wholeAfter(is))] : null,
    });
  };

  const changedCells: TableComparison['changedCells'] = [];
  const kept = new Uint8Array(old.length);
  const same: number[] = [];
  const counts = { addedRows: 0, removedRows: 0, changedRows: 0, sameRows: 0, changedCellCount: 0 };
  let [last, reorderedRows] = [-1, false];
  for (const [at, match] of matches.entries()) {
    if (match < 0) {
      counts.addedRows++;
      show('added', -1, at);
      continue;
    }
    kept[match] = 1;
    reorderedRows ||= match < last;
    last = match;
    const counted = counts.changedCellCount;
    const pair = withSpaces(before.rows[match] as Row, after.rows[at] as Row, [sharedBefore, sharedAfter]);
    for (const [place, column] of shared.entries()) {
      const [was = '', is = ''] = [pair[0]?.[place], pair[1]?.[place]];
      if (was !== is && counts.changedCellCount++ < options.limit)
        changedCells.push({ row: labelOf(now, at), column, before: was, after: is });
    }
    if (counts.changedCellCount === counted) {
      if (counts.sameRows++ < mostRows) same.push(at);
    } else {
      counts.changedRows++;
      show('changed', match, at);
    }
  }
  for (const [at, isKept] of kept.entries()) {
    if (isKept) continue;
    counts.removedRows++;
    show('removed', at, -1);
  }
  const addedColumns = after.columns.filter((name) => !inBefore.has(name));
  // A column that came or went has a value in every row, and those are worth seeing.
  if (addedColumns.length + removedColumns.length > 0)
    for (const at of same) show('same', matches[at] as number, at);
  return {
    addedColumns,
    removedColumns,
    ...counts,
    changedCells,
    key: key.map((at) => shared[at] as string),
    repeatedKeys: Math.max(countRepeats(old, key), countRepeats(now, key)),
    reorderedRows,
    reorderedColumns: before.columns
      .filter((name) => inAfter.has(name))
      .some((name, at) => name !== shared[at]),
    columns,
    rows,
  };
}
