import { extent, isNumber, MISSING, withDecimalPoint } from './layout';
import type { Row } from './table';

const ADDRESS = /^[a-z][\w+.-]*:\/\//i;
/** What people call the first column of a wide table, whose other names may be any numbers. */
const USUAL_NAME =
  /^(.*[ _.])?(id|name|label|code|subject|participant|sample|item|gene|group|condition|country|region|site|time|date|year)s?$/i;

const patternOf = (cell: string): string => (ADDRESS.test(cell) ? '://' : cell.replace(/\d+/g, '0'));
const numberOf = (cell: string): number => Number(cell.includes(',') ? withDecimalPoint(cell) : cell);
const isYear = (cell: string): boolean => /^(1[89]|2[01])\d\d$/.test(cell);
const isWhole = (cell: string): boolean => /^[+-]?\d+$/.test(cell);

/** A cell of the first row, and the values below it. */
interface Column {
  at: number;
  cell: string;
  below: string[];
}

function columnsOf(first: Row, body: Row[]): Column[] {
  return first.cells.flatMap((cell, at) => {
    if (MISSING.test(cell)) return [];
    const below = body.map((row) => row.cells[at] ?? '').filter((other) => !MISSING.test(other));
    return { at, cell, below };
  });
}

const allBelow = ({ below }: Column, test: (cell: string) => boolean): boolean =>
  below.length > 0 && below.every(test);

/** A word above numbers is the surest sign of a header. */
export function namesNumbers(first: Row, body: Row[]): boolean {
  return columnsOf(first, body).some((column) => !isNumber(column.cell) && allBelow(column, isNumber));
}

const stepsOf = (cells: string[]): number[] =>
  cells.slice(1).map((cell, at) => numberOf(cell) - numberOf(cells[at] ?? ''));

/** 1 if the numbers rise, -1 if they fall, and otherwise 0. */
function trendOf(cells: string[]): number {
  const [sign = 0, ...others] = stepsOf(cells).map(Math.sign);
  return others.every((other) => other === sign) ? sign : 0;
}

/** Whether a number is of another sort than its column: whole above fractions, or more than tenfold off. */
function standsOut(column: Column): boolean {
  const size = Math.abs(numberOf(column.cell));
  return (
    (isWhole(column.cell) && allBelow(column, (cell) => !isWhole(cell))) ||
    allBelow(column, (cell) => Math.abs(numberOf(cell)) * 10 < size) ||
    (size > 0 && allBelow(column, (cell) => Math.abs(numberOf(cell)) > size * 10))
  );
}

/** Years, or steps such as frequencies and doses, name the columns of many a wide table. */
function areLabels(numbers: Column[], body: Row[], besideName: boolean): boolean {
  const cells = numbers.map(({ cell }) => cell);
  if (numbers.every((column) => allBelow(column, (cell) => !isNumber(cell)))) return true;
  const isNear = (cell: string): boolean => Math.abs(numberOf(cell) - 2000) < 300;
  if (
    cells.every(isYear) &&
    numbers.some((column) => column.below.filter(isNear).length * 2 <= column.below.length)
  )
    return true;
  const trend = trendOf(cells);
  if (trend === 0) return false;
  const counts = stepsOf(cells).every((step) => step === 1);
  if (besideName && counts) return true;
  if (cells.length < 3) return false;
  if (numbers.every(standsOut) && (besideName || body.length > 1)) return true;
  const goesAlike = (row: Row): boolean => trendOf(numbers.map(({ at }) => row.cells[at] ?? '')) === trend;
  const recur = numbers.slice(1).every(({ cell, below }) => below.includes(cell));
  if (recur || body.filter(goesAlike).length * 2 > body.length) return false;
  // pandas numbers the columns that have no names.
  return besideName || (counts && cells[0] === '0');
}

/** Whether a word is written in another way than all of those below it, as "subject" is above "sub-01". */
function isOfOtherForm(column: Column): boolean {
  const { cell, below } = column;
  const [model = ''] = below;
  if (/^\p{Ll}/u.test(cell) && below.length > 1 && allBelow(column, (other) => /^\p{Lu}/u.test(other)))
    return true;
  return (
    !/\d/.test(cell) && /\d/.test(model) && allBelow(column, (other) => patternOf(other) === patternOf(model))
  );
}

/** Whether the first row is one of the data, like those below it. It is `doubtful` if numbers seem to be its names. */
export function judgeFirstRow(first: Row, body: Row[]): 'header' | 'doubtful' | 'data' {
  if (namesNumbers(first, body)) return 'header';
  const columns = columnsOf(first, body);
  const numbers = columns.filter(({ cell }) => isNumber(cell));
  const words = columns.filter(({ cell }) => !isNumber(cell));
  const header = numbers.length > 0 ? 'doubtful' : 'header';
  const isAlike = (column: Column): boolean => {
    const pattern = patternOf(column.cell);
    if (pattern !== column.cell && allBelow(column, (other) => patternOf(other) === pattern)) return true;
    // A header that is repeated further down is still one.
    return numbers.length > 0 && column.below.includes(column.cell);
  };
  const alike = words.filter(isAlike).length;
  const unlike = words.filter(({ cell, below }) => !below.includes(cell)).filter((word) => !isAlike(word));
  if (
    words[0]?.at === 0 &&
    USUAL_NAME.test(words[0].cell) &&
    !allBelow(words[0], (cell) => USUAL_NAME.test(cell))
  )
    return header;
  if (numbers.length === 0) {
    const [stem] = words.map(({ cell }) => cell.replace(/0*1$/, ''));
    const areNumbered =
      words.length > 1 && words.every(({ cell, at }) => cell.replace(/0+(?=\d$)/, '') === `${stem}${at + 1}`);
    return alike > 0 && alike >= unlike.length && !areNumbered && !unlike.some(isOfOtherForm)
      ? 'data'
      : header;
  }
  // pandas leaves the corner above its index empty.
  if (first.cells[0] === '' && body.every((row) => row.cells[0] !== '')) return header;
  if (alike > 0) return 'data';
  const isNamed = unlike.length > numbers.length + 1 || (unlike.length > 0 && unlike.every(isOfOtherForm));
  return isNamed || areLabels(numbers, body, unlike.length > 0) ? header : 'data';
}

/** R's `write.table` gives each row a name of its own, and the header no cell above them. */
export function hasRowNames(header: Row, body: Row[], delimiter: string, isQuoted: boolean): boolean {
  const width = header.cells.length + 1;
  if (body.length < (isQuoted ? 1 : 2) || body[0]?.line !== header.line + 1) return false;
  if (!body.every((row) => row.cells.length === width)) return false;
  // A delimiter at the end of each row, with a remark after it here and there, has the same shape.
  const full = body.filter((row) => extent(row) === width).length;
  if (full <= (isQuoted ? 0 : body.length / 2)) return false;
  if (new Set(body.map((row) => row.cells[0] || undefined).filter(Boolean)).size < body.length) return false;
  // Numbers with decimal commas, torn in two, make rows too long as well.
  const areWhole = (at: number): boolean => body.every((row) => isWhole(row.cells[at] ?? ''));
  return isQuoted || delimiter !== ',' || !header.cells.some((_, at) => areWhole(at) && areWhole(at + 1));
}
