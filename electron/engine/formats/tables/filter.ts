import { LadingError } from '@shared/errors';
import { type RowTest, rowPasses, unknownColumn } from '@shared/row-test';
import type { Bytes } from '../bytes';
import { type Limits, type Table, withTable } from './read';
import { type Row, someOf, type TableOptions } from './table';

const MAX_SEARCHED_ROWS = 5_000_000;
const MAX_SEARCHED_CHARACTERS = 500e6;

export interface Filter {
  where?: RowTest[];
  /** Text that one of a row's cells must hold, in any case. */
  search?: string;
  /** Ends the search early, as where bytes have to be fetched. */
  hasReadEnough?(): boolean;
}

export interface FilteredTable extends Table {
  filtered: { matched: number; searched: number; whole: boolean; numbers: number[] };
  /** The first rows of the wrong length among all that were searched, and how many there are. */
  bad: { rows: Row[]; count: number };
}

export function requireColumns(columns: string[], tests: RowTest[], name = 'The table'): void {
  const unknown = unknownColumn(columns, tests);
  if (unknown !== undefined)
    throw new LadingError('bad-params', `${name} has no column "${unknown}". It has ${someOf(columns)}.`);
}

/** Searches a table to its end, or to its limits, and keeps as many of the matching rows as `Limits` allow. */
export function filterTable(
  file: Bytes,
  options: TableOptions & Required<Limits> & Filter,
): Promise<FilteredTable> {
  const { where = [], maxRows, maxCharacters } = options;
  const sought = options.search?.toLowerCase();
  return withTable(file, options, async ({ columns, detected, rows: source }) => {
    // Any row of a JSON table can bring a new column.
    if (detected.format !== 'json') requireColumns(columns, where, options.name);
    const rows: Row[] = [];
    const filtered = { matched: 0, searched: 0, whole: true, numbers: [] as number[] };
    const bad = { rows: [] as Row[], count: 0 };
    let [read, kept] = [0, 0];
    for await (const row of source) {
      filtered.whole =
        filtered.searched < MAX_SEARCHED_ROWS && read < MAX_SEARCHED_CHARACTERS && !options.hasReadEnough?.();
      if (!filtered.whole) break;
      const length = row.cells.reduce((sum, cell) => sum + cell.length, 0);
      filtered.searched++;
      read += length + columns.length;
      if (row.problem && bad.count++ < 10) bad.rows.push(row);
      if (!rowPasses(columns, row.cells, where)) continue;
      if (sought && !row.cells.some((cell) => cell.toLowerCase().includes(sought))) continue;
      filtered.matched++;
      if (rows.length >= maxRows || kept + rows.length * columns.length >= maxCharacters) continue;
      kept += length;
      rows.push(row);
      filtered.numbers.push(filtered.searched);
    }
    requireColumns(columns, where, options.name);
    for (const { cells } of rows) while (cells.length < columns.length) cells.push('');
    const complete = filtered.whole && rows.length === filtered.matched;
    return { columns, rows, detected, complete, filtered, bad };
  });
}
