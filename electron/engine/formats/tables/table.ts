import { LadingError } from '@shared/errors';

/** The most characters in one row, and the most columns. They bound the memory that any table needs. */
export const MAX_ROW_LENGTH = 1_000_000;
export const MAX_COLUMNS = 20_000;

export interface Row {
  /** Where the row starts in the file, from 1. */
  line: number;
  cells: string[];
  /** The cells with the spaces around them. Set only with `keepAll`, and where the row has any. */
  padded?: string[];
  /** Why the row is bad. Set only with `keepBadRows`. */
  problem?: string;
}

export interface Detected {
  format: 'csv' | 'tsv' | 'json';
  encoding: string;
  /** The file is not Unicode and names no encoding, so `encoding` may be wrong. */
  encodingGuessed: boolean;
  /** '' for JSON. */
  delimiter: string;
  /** 0 if the table has no header. */
  headerLine: number;
  /** The lines above the header. */
  title: string[];
  /** The columns whose decimal commas are given as points. */
  decimalCommas: string[];
  /** What else was interpreted, in sentences, by its kind. The rows add to it as they are read. */
  remarks: Map<string, string>;
}

export interface TableOptions {
  /** For messages, and a hint at the format. The file's own name by default. */
  name?: string;
  /** Gives rows with too few or too many cells a `problem`, instead of refusing the table. */
  keepBadRows?: boolean;
  /** With `keepBadRows`: cells beyond the header's last column add numbered columns, and rows have `padded`. */
  keepAll?: boolean;
  /**
   * A recorded import must give the same names when it is run again, so its reading stays as it is: the table has
   * a header and no row names, every quote counts, and "1,2" in a TSV is a number.
   */
  forImport?: boolean;
  /** These five replace what would be detected. A `headerLine` of 0 says that there is no header. */
  encoding?: string;
  delimiter?: string;
  headerLine?: number;
  decimalComma?: boolean;
  rowNames?: boolean;
}

export interface OpenTable {
  /** Unique and never empty. In JSON, and with `keepAll`, a later row can add to them. */
  columns: string[];
  detected: Detected;
  rows: AsyncGenerator<Row>;
}

export function badTable(name: string, why: string): LadingError {
  return new LadingError('bad-table', `${name} ${why}.`);
}

export function badRow(name: string, line: number, why: string): LadingError {
  return new LadingError('bad-row', `Line ${line} of ${name} ${why}.`);
}

export function emptyTable(name: string): LadingError {
  return new LadingError('empty-table', `${name} is empty: it has no header and no rows.`);
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function someOf(names: string[]): string {
  return `${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and others' : ''}`;
}
