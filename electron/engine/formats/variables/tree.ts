import type { Parsed, Result } from '@shared/contract';
import { VALUE_PAGE, type Variable } from '@shared/contract/preview';
import { LadingError } from '@shared/errors';
import { product } from '../numbers';
import { Damage, tooLarge } from '../refusals';

const MAX_DEPTH = 64;
const CHILDREN_AT_ONCE = 200;
const AHEAD = { levels: 3, variables: 1500, milliseconds: 400 };
const SUMMARISED = 6;
export const MAX_TEXT = 10_000;
/**
 * Of a file that is not here, the bytes that a listing spends on what it can do without, the bytes after which it
 * ends early, and the largest piece that it fetches for a summary.
 */
const FAR_LISTING = { extras: 1e6, all: 3e6, piece: 140e3 };
const FAR_PAGE = { bytes: 8e6, pieces: 64 };

/** For a file that is not here: the bytes read so far. */
export type Used = () => number;

/** The blocks in which values are stored. Each is read whole, and may take a request of its own. */
export interface Pieces {
  rows: number;
  columns: number;
  bytes: number;
}

export interface Page {
  row: number;
  rows: number;
  column: number;
  columns: number;
  layer: number;
}

/** A variable's values as rows, columns and layers. */
export interface Grid {
  size: [rows: number, columns: number, layers: number];
  /** Where columns have names and not numbers. */
  labels?: string[];
  isText?: boolean;
  pieces?: Pieces;
  read(page: Page): Promise<string[][]>;
}

/** A variable of any format. Nothing below it is read until it is asked for. */
export interface Node {
  name: string;
  type: string;
  shape: number[] | null;
  /** Said in place of the first values. */
  remark?: string;
  /** Its children are slow to list, so they are not read ahead. */
  heavy?: boolean;
  children?: { count: number; at(index: number): Promise<Node> };
  grid?: Grid;
  attributes?(): [string, string][];
}

export interface Root {
  format: string;
  family: Result<'preview.variables'>['family'];
  /** The first index of an array, in the format's own language. */
  base: number;
  node: Node;
}

export const range = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, at) => from + at);

/** A vector is shown as one column, whichever way it lies. */
export function gridSize(shape: number[]): Grid['size'] {
  const [rows = 1, columns = 1, ...rest] = shape;
  return rows === 1 && rest.length === 0 ? [columns, 1, 1] : [rows, columns, product(rest)];
}

/** "(3)" in a vector and "(1,2)" in a matrix, as MATLAB writes them. */
export function subscript(shape: number[], index: number): string {
  if (shape.filter((side) => side > 1).length <= 1) return String(index + 1);
  return shape.map((side, axis) => (Math.floor(index / product(shape.slice(0, axis))) % side) + 1).join(',');
}

async function summarise({ grid, remark }: Node): Promise<string> {
  if (remark !== undefined || !grid || product(grid.size) === 0) return remark ?? '';
  const [allRows, allColumns] = grid.size;
  // One row of a matrix can be spread over all of its bytes, so a large one shows the start of its first column.
  const columns = allRows > 1000 && !grid.labels ? 1 : Math.min(allColumns, SUMMARISED);
  const rows = Math.min(allRows, Math.max(1, Math.floor(SUMMARISED / columns)));
  const cells = await grid.read({ row: 0, rows, column: 0, columns, layer: 0 });
  const shorten = (cell: string): string =>
    grid.isText
      ? `“${cell.slice(0, 120)}”`
      : cell
          .slice(0, 120)
          .replace(/^-?\d+\.\d{6,}(e.*)?$/, (long) => String(Number(Number(long).toPrecision(6))));
  const text = cells.map((row) => row.map(shorten).join(', ')).join(allColumns > 1 ? '; ' : ', ');
  return rows * columns < product(grid.size) ? `${text} …` : text;
}

/** One unreadable variable must not hide the others. */
function reasonOf(error: unknown): string {
  if (error instanceof LadingError && error.code !== 'cancelled') return error.message;
  if (error instanceof Damage) return `Damaged: ${error.message}.`;
  throw error;
}

async function descend(root: Node, at: number[]): Promise<Node> {
  if (at.length > MAX_DEPTH) throw tooLarge(`This variable is nested more than ${MAX_DEPTH} levels deep`);
  let node = root;
  for (const index of at) {
    if (!node.children || index >= node.children.count)
      throw new LadingError('not-found', 'The file has no such variable.');
    node = await node.children.at(index);
  }
  return node;
}

export async function listChildren(
  root: Root,
  { at, from }: Parsed<'preview.variables'>,
  used?: Used,
): Promise<Result<'preview.variables'>> {
  const deadline = Date.now() + AHEAD.milliseconds;
  const { children } = await descend(root.node, at);
  const usedOnTheWay = used?.() ?? 0;
  const spent = (): number => (used?.() ?? 0) - usedOnTheWay;
  let left = AHEAD.variables;
  const isFrugal = (): boolean => spent() > FAR_LISTING.extras;
  const isCostly = ({ grid, remark }: Node): boolean =>
    !!used && !!grid && remark === undefined && (isFrugal() || (grid.pieces?.bytes ?? 0) > FAR_LISTING.piece);
  const describe = async (node: Node, level: number): Promise<Variable> => {
    const { name, type, shape, children } = node;
    const variable: Variable = {
      name: name.slice(0, 300),
      type,
      shape,
      count: children?.count ?? 0,
      summary: isCostly(node) ? '…' : await summarise(node).catch(reasonOf),
    };
    if (!children || node.heavy || level >= AHEAD.levels || children.count > Math.min(left, CHILDREN_AT_ONCE))
      return variable;
    left -= children.count;
    const found: Variable[] = [];
    try {
      while (found.length < children.count && Date.now() < deadline && !isFrugal())
        found.push(await describe(await children.at(found.length), level + 1));
    } catch (error) {
      // Opening this variable will meet the same fault, and show it in its place.
      reasonOf(error);
    }
    return found.length === children.count ? { ...variable, children: found } : variable;
  };
  const count = children?.count ?? 0;
  const found: Variable[] = [];
  for (const index of range(from, Math.min(CHILDREN_AT_ONCE, count - from))) {
    if (spent() > FAR_LISTING.all) break;
    try {
      if (children) found.push(await describe(await children.at(index), 1));
    } catch (error) {
      if (found.length === 0) throw error;
      found.push({
        name: `#${index + 1}`,
        type: 'unreadable',
        shape: null,
        count: 0,
        summary: reasonOf(error),
      });
    }
  }
  return { format: root.format, family: root.family, count, children: found };
}

/** A page of a film would take a piece of each of 500 frames, so far pages are as small as it takes. */
function farPage({ size, pieces }: Grid): typeof VALUE_PAGE {
  const page = { ...VALUE_PAGE };
  if (!pieces) return page;
  const most = Math.max(1, Math.min(FAR_PAGE.pieces, Math.floor(FAR_PAGE.bytes / pieces.bytes)));
  const across = Math.min(most, Math.ceil(Math.min(page.columns, size[1]) / pieces.columns));
  if (across * pieces.columns < size[1]) page.columns = Math.min(page.columns, across * pieces.columns);
  page.rows = Math.min(page.rows, Math.floor(most / across) * pieces.rows);
  return page;
}

export async function readPage(
  { node: top, base }: Root,
  { at, row, column, layer }: Parsed<'preview.values'>,
  isFar: boolean,
): Promise<Result<'preview.values'>> {
  const node = await descend(top, at);
  const attributes = node.attributes?.() ?? [];
  const { grid } = node;
  if (!grid || product(grid.size) === 0) return { attributes, values: null };
  const { size, labels } = grid;
  if (row >= size[0] || column >= size[1] || layer >= size[2])
    throw new LadingError('bad-params', `${node.name} has no values there.`);
  const page = isFar ? farPage(grid) : VALUE_PAGE;
  const [rows, columns] = [Math.min(page.rows, size[0] - row), Math.min(page.columns, size[1] - column)];
  const names = range(column, columns).map(
    (index) => labels?.[index] ?? (size[1] === 1 ? 'value' : String(index + base)),
  );
  return {
    attributes,
    values: {
      columns: names,
      rows: await grid.read({ row, rows, column, columns, layer }),
      base,
      size,
      ...(isFar && { page }),
    },
  };
}
