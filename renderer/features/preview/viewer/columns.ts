import { compareDecimals, isDecimal } from '@shared/decimal';
import { plural } from '@shared/format';
import { naturalOrder } from '@shared/order';
import { NO_NUMBER } from '@shared/row-test';

export type ColumnType = 'integer' | 'number' | 'date' | 'boolean' | 'text' | 'empty';

export interface Profile {
  type: ColumnType;
  /** Counts: of equal ranges for numbers and dates, else of the commonest values. */
  bars: number[];
  summary: string;
  missing: number;
  /** How the missing values are written. */
  spellings: string[];
}

const BARS = 16;
const MISSING = /^(|n\/a)$/i;
const missingIn = (type: ColumnType): RegExp => (type === 'text' ? MISSING : NO_NUMBER);
const TYPES: [ColumnType, RegExp][] = [
  ['integer', /^[+-]?\d+$/],
  ['number', /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?)$/i],
  ['date', /^\d{4}([-/])(0\d|1[0-2])\1[0-3]\d([T ]\d\d:\d\d.*)?$/],
  ['boolean', /^(true|false|yes|no)$/i],
];

const isQuantity = (type: ColumnType): boolean => type === 'integer' || type === 'number' || type === 'date';
const quantityOf = (cell: string, type: ColumnType): number =>
  type === 'date' ? Date.parse(cell) : Number(cell.replace(/inf(inity)?/i, 'Infinity'));

/** A bound must be a value of the column, or show that it is not: 2999.5 is never 3000. */
function shortNumber(cell: string): string {
  if (/^[+-]?\d+$/.test(cell) || cell.length <= 9) return cell;
  const value = Number(cell);
  const short = String(
    Math.abs(value) >= 1000 && Math.abs(value) < 1e15 ? Math.round(value) : Number(value.toPrecision(4)),
  );
  return compareDecimals(short, cell) === 0 ? short : `≈${short}`;
}

/** Orders the cells of a column of quantities, by all of their digits. */
function orderOf(cells: string[], type: ColumnType): (a: number, b: number) => number {
  const values = cells.map((cell) => quantityOf(cell, type));
  return (a, b) => {
    const [x = '', y = ''] = [cells[a], cells[b]];
    return (
      (values[a] ?? 0) - (values[b] ?? 0) ||
      (x !== y && isDecimal(x) && isDecimal(y) ? compareDecimals(x, y) : 0)
    );
  };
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
  const order = orderOf(cells, type);
  const places = cells.flatMap((cell, at) => (Number.isNaN(quantityOf(cell, type)) ? [] : at));
  const least = places.reduce((a, b) => (order(b, a) < 0 ? b : a));
  const most = places.reduce((a, b) => (order(b, a) > 0 ? b : a));
  const show = (at: number): string =>
    type === 'date' ? (cells[at] ?? '').slice(0, 10) : shortNumber(cells[at] ?? '');
  return {
    bars,
    summary: order(least, most) === 0 ? `always ${show(least)}` : `${show(least)} to ${show(most)}`,
  };
}

function typeOf(all: string[]): ColumnType {
  const cells = all.filter((cell) => !NO_NUMBER.test(cell));
  if (cells.length === 0) return 'empty';
  return TYPES.find(([, pattern]) => cells.every((cell) => pattern.test(cell)))?.[0] ?? 'text';
}

export function profileOf(rows: string[][], column: number): Profile {
  const all = rows.map((row) => row[column] ?? '');
  const type = typeOf(all);
  const cells = all.filter((cell) => !missingIn(type).test(cell));
  const spellings = [...new Set(all.filter((cell) => missingIn(type).test(cell)))];
  const known = { type, missing: all.length - cells.length, spellings };
  if (type === 'empty') return { ...known, bars: [], summary: '' };
  if (isQuantity(type)) return { ...known, ...spread(cells, type) };
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return {
    ...known,
    bars: [...counts.values()].sort((a, b) => b - a).slice(0, BARS),
    summary: plural(counts.size, 'value'),
  };
}

/** The positions of the rows in sorted order. Missing values come last, either way. */
export function sortedOrder(rows: string[][], column: number, descending: boolean): number[] {
  const cells = rows.map((row) => row[column] ?? '');
  const type = typeOf(cells);
  const compare = isQuantity(type)
    ? orderOf(cells, type)
    : (a: number, b: number): number => {
        // One word among numbers makes the column text, and its numbers keep their order.
        const [x = '', y = ''] = [cells[a], cells[b]];
        if (isDecimal(x) && isDecimal(y)) return compareDecimals(x, y);
        return Number(isDecimal(y)) - Number(isDecimal(x)) || naturalOrder(x, y);
      };
  const present = cells.flatMap((cell, at) => (missingIn(type).test(cell) ? [] : at));
  const missing = cells.flatMap((cell, at) => (missingIn(type).test(cell) ? at : []));
  return present.sort((a, b) => (descending ? compare(b, a) : compare(a, b))).concat(missing);
}

export function looksNumeric(cell: string): boolean {
  return /^([+-]?(\.?\d[\d.e+-]*i?|inf)|nan|na|n\/a|)$/i.test(cell);
}
