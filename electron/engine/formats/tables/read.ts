import { basename } from 'node:path';
import type { Bytes } from '../bytes';
import { decodeFile } from './decode';
import { openDelimited } from './delimited';
import { jsonRows } from './json-rows';
import {
  badTable,
  type Detected,
  emptyTable,
  type OpenTable,
  type Row,
  someOf,
  type TableOptions,
} from './table';

export type { Detected, Row, TableOptions } from './table';

const HEAD_LENGTH = 100_000;

export interface Table {
  columns: string[];
  /** Each has a cell for every column. Empty rows are left out. */
  rows: Row[];
  detected: Detected;
  /** False if a limit ended the reading before the file's end. */
  complete: boolean;
}

export interface Limits {
  maxRows?: number;
  /** Of all cells together; an empty cell counts as one. */
  maxCharacters?: number;
}

const nameOf = (file: string | Bytes, { name }: TableOptions): string =>
  name ?? (typeof file === 'string' ? basename(file) : 'The table');

/** Streams a CSV, TSV or JSON table to `use`, in bounded memory, and closes the file afterwards. */
export async function withTable<T>(
  file: string | Bytes,
  options: TableOptions,
  use: (table: OpenTable) => Promise<T>,
): Promise<T> {
  const name = nameOf(file, options);
  const detected: Detected = {
    format: 'json',
    encoding: 'utf-8',
    encodingGuessed: false,
    delimiter: '',
    headerLine: 1,
    title: [],
    decimalCommas: [],
    remarks: new Map(),
  };
  const source = decodeFile(file, name, detected, options.encoding);
  try {
    let head = '';
    let ended = false;
    while (!ended && head.length < HEAD_LENGTH) {
      const next = await source.next();
      if (next.done) ended = true;
      else head += next.value;
    }
    if (ended && head.trim() === '') throw emptyTable(name);
    if (/^\s*<(!doctype|html|\?xml)/i.test(head)) throw badTable(name, 'is a web page or XML, not a table');
    const pieces = (async function* (): AsyncGenerator<string> {
      yield head;
      yield* source;
    })();
    if (/\.(json|jsonl|ndjson)(\.gz)?$/i.test(name) || /^\s*(\[\s*[{\]]|\{\s*")/.test(head)) {
      const columns: string[] = [];
      return await use({ columns, detected, rows: jsonRows(pieces, name, columns, detected.remarks) });
    }
    const wholeLines = ended ? head : head.slice(0, head.lastIndexOf('\n') + 1) || head;
    return await use(await openDelimited(wholeLines, pieces, detected, { ...options, name }));
  } finally {
    await source.return(undefined);
  }
}

/** Reads a table's rows, up to the limits. A bad row is an error that names its line. */
export function readTable(file: string | Bytes, options: TableOptions & Limits = {}): Promise<Table> {
  const { maxRows = 2_000_000, maxCharacters = 300_000_000 } = options;
  return withTable(file, options, async ({ columns, detected, rows: source }) => {
    const rows: Row[] = [];
    let characters = 0;
    let complete = true;
    for await (const row of source) {
      complete = rows.length < maxRows && characters + rows.length * columns.length < maxCharacters;
      if (!complete) break;
      rows.push(row);
      for (const cell of row.cells) characters += cell.length;
    }
    if (!complete && options.maxRows === undefined && options.maxCharacters === undefined) {
      throw badTable(
        nameOf(file, options),
        'has more than 2 million rows or 300 million characters. Split it',
      );
    }
    for (const { cells } of rows) while (cells.length < columns.length) cells.push('');
    return { columns, rows, detected, complete };
  });
}

/** What was assumed about the file, in sentences. Empty for a clean one. */
export function describeDetected(detected: Detected): string[] {
  const { encoding, title, decimalCommas } = detected;
  return [
    detected.encodingGuessed &&
      `The file is not Unicode, and was read as ${encoding}. If letters look wrong, choose another encoding.`,
    title.length > 0 &&
      `${detected.headerLine ? `The header is on line ${detected.headerLine},` : 'The rows start'} below “${title.join(' ').slice(0, 200)}”.`,
    decimalCommas.length > 0 && `Decimal commas were read as points in ${someOf(decimalCommas)}.`,
    ...detected.remarks.values(),
  ].filter((note) => note !== false);
}
