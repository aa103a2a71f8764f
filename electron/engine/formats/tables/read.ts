import { basename } from 'node:path';
import { plural } from '@shared/format';
import type { Bytes } from '../bytes';
import { decodeFile } from './decode';
import { jsonRows } from './json-rows';
import {
  columnNames,
  extent,
  findDecimalCommas,
  findDelimiter,
  findHeader,
  sampleRows,
  withDecimalPoint,
} from './layout';
import { recordsOf } from './records';
import {
  badRow,
  badTable,
  type Detected,
  emptyTable,
  type OpenTable,
  type Row,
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

async function openDelimited(
  head: string,
  pieces: AsyncIterable<string>,
  detected: Detected,
  options: TableOptions & { name: string },
): Promise<OpenTable> {
  const { name } = options;
  // Excel reads and writes this first line.
  const declared = /^"?sep=(.)"?\n/i.exec(head)?.[1];
  const delimiter = options.delimiter ?? declared ?? (await findDelimiter(head, name));
  const sample = (await sampleRows(head, delimiter)).filter((row) => !declared || row.line > 1);
  const headerLine = options.headerLine ?? findHeader(sample)?.line ?? 1;
  const records = recordsOf(pieces, delimiter, name);
  let next = await records.next();
  while (!next.done && (next.value.line < headerLine || extent(next.value) === 0))
    next = await records.next();
  if (next.done) throw emptyTable(name);
  const header = next.value;
  const body = sample.filter((row) => row.line > header.line);
  const width = Math.min(header.cells.length, Math.max(extent(header), ...body.map(extent)));
  const columns = columnNames(header.cells.slice(0, width));
  const commas = findDecimalCommas(body, width, delimiter, options.decimalComma);
  Object.assign(detected, {
    format: delimiter === '\t' ? 'tsv' : 'csv',
    delimiter,
    headerLine: header.line,
    title: sample.filter((row) => row.line < header.line).map((row) => row.cells.filter(Boolean).join(' ')),
    decimalCommas: commas.map((at) => columns[at]),
  });
  async function* rows(): AsyncGenerator<Row> {
    for await (const row of records) {
      const filled = extent(row);
      if (filled === 0) continue;
      if (filled > width || row.cells.length < width) {
        const count = filled > width ? filled : row.cells.length;
        const fault = badRow(
          name,
          row.line,
          `has ${plural(count, 'cell')}, but the header on line ${header.line} has ${width}`,
        );
        if (!options.keepBadRows) throw fault;
        row.problem = fault.message;
      }
      if (row.cells.length !== width) row.cells = columns.map((_, at) => row.cells[at] ?? '');
      for (const at of commas) row.cells[at] = withDecimalPoint(row.cells[at] ?? '');
      yield row;
    }
  }
  return { columns, detected, rows: rows() };
}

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
      return await use({ columns, detected, rows: jsonRows(pieces, name, columns) });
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
      `The header is on line ${detected.headerLine}, below “${title.join(' ').slice(0, 200)}”.`,
    decimalCommas.length > 0 &&
      `Decimal commas were read as points in ${decimalCommas.slice(0, 8).join(', ')}${decimalCommas.length > 8 ? ' and others' : ''}.`,
  ].filter((note) => note !== false);
}
