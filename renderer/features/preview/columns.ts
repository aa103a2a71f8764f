import { plural } from '@shared/format';

export type ColumnType = 'integer' | 'number' | 'date' | 'boolean' | 'text' | 'empty';

export interface Profile {
  type: ColumnType;
  /** Counts: of equal ranges for numbers and dates, else of the commonest values. */
  bars: number[];
  summary: string;
  missing: number;
}

const BARS = 16;
const MISSING = /^(|na|n\/a|nan|null|none)$/i;
const TYPES: [ColumnType, RegExp][] = [
  ['integer', /^[+-]?\d+$/],
  ['number', /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?)$/i],
  ['date', /^\d{4}([-/])(0\d|1[0-2])\1[0-3]\d([T ]\d\d:\d\d.*)?$/],
  ['boolean', /^(true|false|yes|no)$/i],
];

const collator = new Intl.Collator(undefined, { numeric: true });
const isQuantity = (type: ColumnType): boolean => type === 'integer' || type === 'number' || type === 'date';
const quantityOf = (cell: string, type: ColumnType): number =>
  type === 'date' ? Date.parse(cell) : Number(cell.replace(/inf(inity)?/i, 'Infinity'));

/** A bound must be a value of the column, or show that it is not: 2999.5 is never 3000. */
function shortNumber(value: number): string {
  if (Number.isInteger(value) || Number(value.toPrecision(7)) === value) return String(value);
  return `≈${Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4))}`;
}

function spread(cells: string[], type: ColumnType): Pick<Profile, 'bars' | 'summary'> {
  const values = cells.map((cell) => quantityOf(cell, type)).filter(Number.isFinite);
  if (values.length === 0) return { bars: [], summary: '' };
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const bars = Array<number>(type === 'integer' ? Math.min(BARS, high - low + 1) : BARS).fill(0);
  for (const value of values) {
    const bar = Math.min(bars.length - 1, Math.floor(((value - low) / (high - low) || 0) * bars.length));
    bars[bar] = (bars[bar] ?? 0) + 1;
  }
  const show = (value: number): string => {
    if (type === 'date') return cells.find((cell) => quantityOf(cell, type) === value)?.slice(0, 10) ?? '';
    return shortNumber(value);
  };
  return { bars, summary: low === high ? `always ${show(low)}` : `${show(low)} to ${show(high)}` };
}

export function profileOf(rows: string[][], column: number): Profile {
  const cells = rows.map((row) => row[column] ?? '').filter((cell) => !MISSING.test(cell));
  const missing = rows.length - cells.length;
  if (cells.length === 0) return { type: 'empty', bars: [], summary: '', missing };
  const type = TYPES.find(([, pattern]) => cells.every((cell) => pattern.test(cell)))?.[0] ?? 'text';
  if (isQuantity(type)) return { type, missing, ...spread(cells, type) };
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return {
    type,
    missing,
    bars: [...counts.values()].sort((a, b) => b - a).slice(0, BARS),
    summary: plural(counts.size, 'value'),
  };
}

/** The positions of the rows in sorted order. Missing values come last, either way. */
export function sortedOrder(rows: string[][], column: number, descending: boolean): number[] {
  const { type } = profileOf(rows, column);
  const cells = rows.map((row) => row[column] ?? '');
  const values = isQuantity(type) ? cells.map((cell) => quantityOf(cell, type)) : null;
  const compare = (a: number, b: number): number =>
    values ? (values[a] ?? 0) - (values[b] ?? 0) || 0 : collator.compare(cells[a] ?? '', cells[b] ?? '');
  const present = cells.flatMap((cell, at) => (MISSING.test(cell) ? [] : at));
  const missing = cells.flatMap((cell, at) => (MISSING.test(cell) ? at : []));
  return present.sort((a, b) => (descending ? compare(b, a) : compare(a, b))).concat(missing);
}

export function looksNumeric(cell: string): boolean {
  return /^([+-]?(\.?\d[\d.e+-]*i?|inf)|nan|na|n\/a|)$/i.test(cell);
}
