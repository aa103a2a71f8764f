import { extent, MISSING, NUMBER } from './layout';
import type { Row } from './table';

const ADDRESS = /^[a-z][\w+.-]*:\/\//i;

const patternOf = (cell: string): string => (ADDRESS.test(cell) ? '://' : cell.replace(/\d+/g, '0'));

/** Years, or steps such as frequencies, name the columns of many a wide table. */
function areLabels(numbers: number[]): boolean {
  const steps = numbers.slice(1).map((number, at) => number - (numbers[at] ?? 0));
  if (steps.length === 0 || !steps.every((step) => step > 0)) return false;
  return steps.length > 1 || steps[0] === 1 || numbers.every((year) => year >= 1900 && year <= 2100);
}

/** Whether the first row is one of the data, like those below it. It is `doubtful` if numbers seem to be its names. */
export function judgeFirstRow(first: Row, body: Row[]): 'header' | 'doubtful' | 'data' {
  const cells = first.cells.slice(0, extent(first));
  const numbers: number[] = [];
  let [alike, unlike] = [0, 0];
  for (const [at, cell] of cells.entries()) {
    if (MISSING.test(cell)) continue;
    const below = body.map((row) => row.cells[at] ?? '').filter((other) => !MISSING.test(other));
    const pattern = patternOf(cell);
    if (NUMBER.test(cell)) numbers.push(Number(cell.replace(',', '.')));
    else if (below.length === 0) unlike++;
    else if (below.every((other) => NUMBER.test(other))) return 'header';
    else if (pattern !== cell && below.every((other) => patternOf(other) === pattern)) alike++;
    else if (!below.includes(cell)) unlike++;
    // A header that is repeated further down is still one.
    else if (numbers.length > 0) alike++;
  }
  if (numbers.length === 0) return alike > 0 && alike >= unlike ? 'data' : 'header';
  // pandas leaves the corner above its index empty.
  if (cells[0] === '' && body.every((row) => row.cells[0] !== '')) return 'doubtful';
  return alike === 0 && (unlike > numbers.length + 1 || (unlike > 0 && areLabels(numbers)))
    ? 'doubtful'
    : 'data';
}

/** R's `write.table` gives each row a name of its own, and the header no cell above them. */
export function hasRowNames(header: Row, body: Row[], delimiter: string, isQuoted: boolean): boolean {
  const width = header.cells.length + 1;
  if (body.length < (isQuoted ? 1 : 2) || body[0]?.line !== header.line + 1) return false;
  if (!body.every((row) => row.cells.length === width) || !body.some((row) => extent(row) === width))
    return false;
  if (new Set(body.map((row) => row.cells[0] || undefined).filter(Boolean)).size < body.length) return false;
  // Numbers with decimal commas, torn in two, make rows too long as well.
  const isWhole = (at: number): boolean => body.every((row) => /^-?\d+$/.test(row.cells[at] ?? ''));
  return isQuoted || delimiter !== ',' || !header.cells.some((_, at) => isWhole(at) && isWhole(at + 1));
}
