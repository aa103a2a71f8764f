import { recordsOf } from './records';
import type { Row } from './table';

const DELIMITERS = ['\t', ',', ';', '|'];
const SAMPLED_ROWS = 200;
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const COMMA_NUMBER = /^[+-]?(\d*|\d{1,3}([. \u00a0\u202f]\d{3})+),\d+(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([. \u00a0\u202f]\d{3})+(,\d+)?$/;
const THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
export const MISSING = /^(|-|na|n\/a|nan|null|none|[+-]?inf)$/i;

export const isNumber = (cell: string): boolean => NUMBER.test(cell) || COMMA_NUMBER.test(cell);

/** The number of cells up to the last filled one. */
export function extent(row: Row): number {
  return row.cells.findLastIndex((cell) => cell !== '') + 1;
}

function commonest(values: number[]): [value: number, count: number] {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
}

/** The first rows that are not empty. A fault ends the sample, and is reported when the rows are read. */
export async function sampleRows(head: string, delimiter: string, most = SAMPLED_ROWS): Promise<Row[]> {
  const rows: Row[] = [];
  const pieces = head.match(/.{1,16384}/gsu) ?? [];
  try {
    for await (const row of recordsOf(pieces, delimiter, '')) {
      if (extent(row) > 0 && rows.push(row) >= most) break;
    }
  } catch {}
  return rows;
}

export const isNamedTsv = (name: string): boolean => /\.(tsv|tab)(\.gz)?$/i.test(name);

/** The delimiter that the first line leaves no doubt about. */
export function plainDelimiter(head: string, name: string): string | undefined {
  const [first = ''] = head.split('\n', 1);
  if (isNamedTsv(name) && first.includes('\t')) return '\t';
  // R's `write.table` writes this, whatever the file is called.
  if (/^"[^"]*"( "[^"]*")+$/.test(first)) return ' ';
  // With no header, decimal commas are in every line, as a delimiter would be.
  const cells = first.split(';');
  const withCommas = cells.filter((cell) => cell.includes(','));
  const areDecimal = withCommas.length > 0 && withCommas.every((cell) => COMMA_NUMBER.test(cell));
  return cells.length > 1 && areDecimal && !first.includes('\t') ? ';' : undefined;
}

/** The delimiter that gives most rows the same number of cells. */
export async function findDelimiter(head: string, name: string): Promise<string> {
  const usual = isNamedTsv(name) ? '\t' : ',';
  let best = { delimiter: usual, score: 0 };
  for (const delimiter of DELIMITERS.filter((candidate) => head.includes(candidate))) {
    const rows = await sampleRows(head, delimiter, 50);
    // The wrong delimiter cuts through quoted cells, and leaves their quotes behind.
    const torn = (row: Row): boolean => row.line > 1 && row.cells.some((cell) => /^"|"$/.test(cell));
    const widths = rows.map((row) => (torn(row) ? 1 : row.cells.length));
    const [width, count] = commonest(widths.filter((cells) => cells > 1));
    const inFirstRow = (widths[0] ?? 0) > 1;
    if (!inFirstRow && count * 2 < rows.length) continue;
    // A delimiter that the header lacks is more likely part of the values, as decimal commas are.
    const header = rows.find((row) => row.cells.length > 1);
    if (!header || (!inFirstRow && looksLikeData(header))) continue;
    const score = count + (inFirstRow ? 0.5 : 0) + (delimiter === '\t' ? 0.3 : 0) + 0.2 * (1 - 1 / width);
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

function looksLikeData({ cells }: Row): boolean {
  if (cells.some((cell) => /^[a-z][\w+.-]*:\/\//i.test(cell))) return true;
  return NUMBER.test(cells[0] ?? '') || cells.every((cell) => cell === '' || NUMBER.test(cell));
}

function hasValues(row: Row): boolean {
  return looksLikeData(row) || row.cells.some((cell) => NUMBER.test(cell));
}

/** The header is the first row as wide as the table, unless that row is plainly a title or plainly data. */
export function findHeader(rows: Row[]): Row | undefined {
  const [width] = commonest(rows.map(extent).filter((cells) => cells > 1));
  const isTitle = (row: Row, at: number): boolean => {
    const [next, after] = [rows[at + 1], rows[at + 2]];
    if (!next) return false;
    if (extent(row) < width)
      return !looksLikeData(next) && (extent(row) === 1 || !hasValues(next) || next.line > row.line + 1);
    if (hasValues(next)) return false;
    if (row.cells[0]?.startsWith('# ')) return true;
    return next.line > row.line + 1 && after?.line === next.line + 1 && hasValues(after);
  };
  const wide = rows.findIndex((row) => extent(row) >= width);
  const start = rows.findIndex((row, at) => at >= wide - 1 && !isTitle(row, at));
  // One wide row far down is a bad row, not the header of a table with a long title.
  const lone = wide > 1 && rows.filter((row) => extent(row) >= width).length === 1 && wide < rows.length - 1;
  return lone ? rows[0] : rows[start];
}

/** Unique names: an empty one is numbered, and a repeated one gets a suffix. */
export function columnNames(cells: string[]): string[] {
  const given = new Set(cells);
  const used = new Set<string>();
  const copies = new Map<string, number>();
  return cells.map((cell, at) => {
    const base = cell || `column_${at + 1}`;
    let name = base;
    while (used.has(name) || (name !== cell && given.has(name))) {
      copies.set(base, (copies.get(base) ?? 1) + 1);
      name = `${base}_${copies.get(base)}`;
    }
    used.add(name);
    return name;
  });
}

/** The columns that hold nothing but numbers with decimal commas. "1,234" alone could be a thousand. */
export function findDecimalCommas(rows: Row[], width: number, delimiter: string, chosen?: boolean): number[] {
  if (chosen === false) return [];
  const columns = Array.from({ length: width }, (_, at) =>
    rows.map((row) => row.cells[at] ?? '').filter((cell) => !MISSING.test(cell)),
  );
  // Only a number like "17.250,5" shows that "1.340" elsewhere in the table is a thousand.
  const groups = columns.some((cells) => cells.some((cell) => cell.includes(',') && GROUPED.test(cell)));
  const isLocal = (cell: string): boolean => COMMA_NUMBER.test(cell) || (groups && GROUPED.test(cell));
  const found = columns.flatMap((cells, at) => {
    const numeric = cells.every((cell) => isLocal(cell) || /^[+-]?\d+(e[+-]?\d+)?$/i.test(cell));
    return numeric && cells.some(isLocal) ? [at] : [];
  });
  if (chosen) return found;
  const usesPoints = columns.some(
    (cells) =>
      cells.every((cell) => NUMBER.test(cell)) && cells.some((cell) => /\.(\d{1,2}|\d{4,})$/.test(cell)),
  );
  const certain = found.some((at) =>
    columns[at]?.some((cell) => cell.includes(',') && !THOUSANDS.test(cell)),
  );
  return !usesPoints && certain && delimiter !== ',' ? found : [];
}

/**
 * In a TSV, as BIDS and bioinformatics write it, "1,2" is a list and "1,234" a thousand. Whether the columns that
 * could have decimal commas could be such, too.
 */
export function mayBeLists(rows: Row[], found: number[]): boolean {
  if (rows.some((row) => row.cells.some((cell) => /^\d+(,\d+){2,}$/.test(cell)))) return true;
  const columns = found.map((at) =>
    rows.map((row) => row.cells[at] ?? '').filter((cell) => cell.includes(',')),
  );
  const cells = columns.flat().filter((cell) => !THOUSANDS.test(cell));
  // No list of whole numbers has "1,05", "-0,5", "1.234,5" or "1,5e3".
  if (cells.some((cell) => /,0\d|^-0,/.test(cell) || !/^-?\d+,\d+$/.test(cell))) return false;
  if (columns.some((column) => column.every((cell) => THOUSANDS.test(cell)))) return true;
  const countsUp = (cell: string): boolean => {
    const [a = '', b = ''] = cell.split(',');
    const step = Number(b) - Number(a);
    return step > 0 && (step < 10 || a.length === b.length);
  };
  return cells.filter((cell) => !countsUp(cell)).length < 2;
}

export function withDecimalPoint(cell: string): string {
  return COMMA_NUMBER.test(cell) || GROUPED.test(cell)
    ? cell.replace(/[. \u00a0\u202f]/g, '').replace(',', '.')
    : cell;
}
