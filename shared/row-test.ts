import { compareDecimals, isDecimal } from './decimal';

export const ROW_OPERATORS = ['=', '!=', '<', '<=', '>', '>='] as const;
export type RowOperator = (typeof ROW_OPERATORS)[number];

/** A condition on one cell of a table's row. */
export interface RowTest {
  column: string;
  op: RowOperator;
  value: string;
}

const HOLDS: Record<RowOperator, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** How a number is missing. Among words these may be values: NA is Namibia, too. */
export const NO_NUMBER = /^(|n\/a|N\/A|NA|NaN|nan|NULL|null)$/;

/** BIDS writes `n/a` for a value that is not known. A cell with nothing in it says no more. */
export function isUnknown(cell: string): boolean {
  return cell === 'n/a' || cell === '';
}

/** Two numbers are compared as numbers, and anything else as text. An unknown cell passes only `= n/a`. */
export function cellPasses(cell: string, { op, value }: Pick<RowTest, 'op' | 'value'>): boolean {
  if (isUnknown(cell)) return op === '=' && isUnknown(value);
  if (isUnknown(value)) return op === '!=';
  if (isDecimal(cell) && isDecimal(value)) return HOLDS[op](compareDecimals(cell, value));
  // What R and pandas write for a missing number is no more than any number, as it would be as text.
  if (isDecimal(value) && NO_NUMBER.test(cell)) return op === '!=';
  return HOLDS[op](cell < value ? -1 : cell > value ? 1 : 0);
}

/** The first tested column that a table lacks. */
export function unknownColumn(columns: readonly string[], tests: readonly RowTest[]): string | undefined {
  return tests.find(({ column }) => !columns.includes(column))?.column;
}

/** Whether a row passes all the tests. A cell that the row or the table lacks is unknown. */
export function rowPasses(
  columns: readonly string[],
  cells: readonly string[],
  tests: readonly RowTest[],
): boolean {
  return tests.every((test) => cellPasses(cells[columns.indexOf(test.column)] ?? '', test));
}
