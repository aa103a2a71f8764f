import { text } from 'node:stream/consumers';
import { plural } from '@shared/format';
import { hasRowNames, judgeFirstRow, namesNumbers } from './header';
import {
  columnNames,
  extent,
  findDecimalCommas,
  findDelimiter,
  findHeader,
  isNamedTsv,
  mayBeLists,
  plainDelimiter,
  sampleRows,
  withDecimalPoint,
} from './layout';
import { recordsOf } from './records';
import { mendingStrayQuotes } from './stray-quotes';
import {
  badRow,
  type Detected,
  emptyTable,
  type OpenTable,
  type Row,
  someOf,
  type TableOptions,
} from './table';

type Options = TableOptions & { name: string };

interface Top {
  /** Where the header is or, if there is none, the first row. */
  line: number;
  hasHeader: boolean;
  rowNames: boolean;
}

function findTop(head: string, sample: Row[], { delimiter, remarks }: Detected, options: Options): Top {
  const { headerLine, forImport } = options;
  if (headerLine === 0) return { line: sample[0]?.line ?? 1, hasHeader: false, rowNames: false };
  const below = (line: number): Row[] => sample.filter((row) => row.line > line);
  const first = sample.find((row) => row.line >= (headerLine ?? 1));
  const line = headerLine ?? findHeader(sample)?.line ?? 1;
  if (forImport || !first) return { line, hasHeader: true, rowNames: false };
  const isQuoted = head.split('\n', first.line).at(-1)?.startsWith('"') ?? false;
  const [second, ...further] = below(first.line);
  // A title of one cell above a table of two columns has the same shape.
  const isTitle =
    second &&
    line === second.line &&
    (extent(first) === 1 ? judgeFirstRow(second, further) !== 'data' : namesNumbers(second, further));
  const secondLine = head.split('\n', second?.line ?? 0).at(-1) ?? '';
  // R puts no space after a comma, as there is in a name like "Meier, Anna" that lacks its quotes.
  const isProse = !isQuoted && delimiter === ',' && secondLine.includes(', ');
  const mayHaveNames = !isProse && (!isTitle || (isQuoted && secondLine.startsWith('"')));
  if (options.rowNames ?? (mayHaveNames && hasRowNames(first, below(first.line), delimiter, isQuoted))) {
    remarks.set(
      'header',
      'The header has one cell fewer than the rows, so each row’s first cell was read as its name, as R writes it.',
    );
    return { line: first.line, hasHeader: true, rowNames: true };
  }
  const top = sample.find((row) => row.line === line);
  const verdict = top && headerLine === undefined ? judgeFirstRow(top, below(line)) : 'header';
  if (verdict === 'data')
    remarks.set(
      'header',
      `Line ${line} looks like data, so it is the first row, and the columns are numbered.`,
    );
  if (verdict === 'doubtful')
    remarks.set('header', `Line ${line} was read as the header, although it holds numbers.`);
  return { line, hasHeader: verdict !== 'data', rowNames: false };
}

function isPadded(head: string, delimiter: string): boolean {
  const marked = head.replace(/"[^"]*"/g, (quoted) => (quoted.endsWith(' "') ? '" ' : '"'));
  const signs = ['\n', delimiter].flatMap((edge) => [` ${edge}`, `${edge} `]);
  return delimiter !== ' ' && signs.some((sign) => marked.includes(sign));
}

/** Opens a CSV or TSV table. `head` is the start of its text, in whole lines, and `pieces` is all of it. */
export async function openDelimited(
  head: string,
  pieces: AsyncIterable<string>,
  detected: Detected,
  options: Options,
): Promise<OpenTable> {
  const { name, forImport } = options;
  const { remarks } = detected;
  // Excel reads and writes this first line.
  const declared = /^"?sep=(.)"?\n/i.exec(head)?.[1];
  const delimiter =
    options.delimiter ??
    declared ??
    (forImport ? undefined : plainDelimiter(head, name)) ??
    (await findDelimiter(head, name));
  detected.delimiter = delimiter;
  // Quotes mean nothing to most programs that write tabs. Between commas, a stray one is a fault of its row.
  const mends = !forImport && (delimiter === '\t' || options.keepBadRows);
  const onStray = (line: number): void => {
    if (!remarks.has('quote'))
      remarks.set(
        'quote',
        `A quote (") that is not closed, first on line ${line}, was read as a plain character.`,
      );
  };
  const start = mends ? await text(mendingStrayQuotes([head], delimiter)) : head;
  const sample = (await sampleRows(start, delimiter)).filter((row) => !declared || row.line > 1);
  const top = findTop(head, sample, detected, options);
  const records = recordsOf(
    mends ? mendingStrayQuotes(pieces, delimiter, onStray) : pieces,
    delimiter,
    name,
    options.keepAll,
  );
  let next = await records.next();
  while (!next.done && (next.value.line < top.line || extent(next.value) === 0)) next = await records.next();
  if (next.done) throw emptyTable(name);
  const first = next.value;
  const body = sample.filter((row) => row.line >= first.line + (top.hasHeader ? 1 : 0));
  const given = top.rowNames ? ['', ...first.cells] : first.cells;
  const width = Math.min(given.length, Math.max(extent({ ...first, cells: given }), ...body.map(extent)));
  const columns = columnNames(given.slice(0, width).map((cell) => (top.hasHeader ? cell : '')));
  const named = columns.filter((column, at) => column !== given[at]);
  if (top.hasHeader && named.length > (top.rowNames ? 1 : 0))
    remarks.set('names', `Columns with no name, or a repeated one, are called ${someOf(named)}.`);
  if (!options.keepAll && isPadded(head, delimiter))
    remarks.set('spaces', 'Spaces around cells were left out.');
  let commas = findDecimalCommas(body, width, delimiter, options.decimalComma);
  const isTsv = !forImport && delimiter === '\t' && isNamedTsv(name);
  if (isTsv && !options.decimalComma && mayBeLists(body, commas)) commas = [];
  Object.assign(detected, {
    format: delimiter === '\t' ? 'tsv' : 'csv',
    headerLine: top.hasHeader ? first.line : 0,
    title: sample.filter((row) => row.line < first.line).map((row) => row.cells.filter(Boolean).join(' ')),
    decimalCommas: commas.map((at) => columns[at]),
  });
  const model = top.hasHeader ? `the header on line ${first.line}` : `line ${first.line}`;
  function fitted(row: Row): Row {
    const filled = extent(row);
    if (filled > width || row.cells.length < width) {
      const count = filled > width ? filled : row.cells.length;
      const fault = badRow(name, row.line, `has ${plural(count, 'cell')}, but ${model} has ${width}`);
      if (!options.keepBadRows) throw fault;
      row.problem = fault.message;
    }
    if (options.keepAll && filled > columns.length)
      columns.push(
        ...columnNames([...columns, ...Array(filled - columns.length).fill('')]).slice(columns.length),
      );
    if (row.cells.length !== columns.length) row.cells = columns.map((_, at) => row.cells[at] ?? '');
    for (const at of commas) {
      const cell = row.cells[at] ?? '';
      row.cells[at] = withDecimalPoint(cell);
      if (row.cells[at].length < cell.length && !remarks.has('thousands'))
        remarks.set(
          'thousands',
          `Marks between thousands were left out, first in ${cell} on line ${row.line}.`,
        );
    }
    return row;
  }
  async function* rows(): AsyncGenerator<Row> {
    if (!top.hasHeader) yield fitted(first);
    let emptyLine = 0;
    for await (const row of records) {
      if (extent(row) === 0) emptyLine ||= row.line;
      else {
        if (emptyLine) remarks.set('empty', `Empty rows were left out, the first on line ${emptyLine}.`);
        yield fitted(row);
      }
    }
  }
  return { columns, detected, rows: rows() };
}
