import type { Pieces } from './records';
import { MAX_ROW_LENGTH } from './table';

type Ending = 'closed' | 'open' | 'stray';

const countOf = (text: string, part: string): number => text.split(part).length - 1;

/** Where the quote is that closes a cell whose text starts at `from`; -1 if the line has none. */
function closingQuote(line: string, from: number): number {
  let at = line.indexOf('"', from);
  while (at >= 0 && line[at + 1] === '"') at = line.indexOf('"', at + 2);
  return at;
}

function afterPadding(line: string, from: number, delimiter: string): number {
  let at = from;
  while (line[at] !== delimiter && (line[at] === ' ' || line[at] === '\x1a')) at++;
  return at;
}

/** How a line ends: outside of quotes, inside them, or with a quote that is closed in the middle of its cell. */
function endingOf(line: string, delimiter: string, startsQuoted: boolean): Ending {
  let quoted = startsQuoted;
  for (let at = 0; ; at++, quoted = false) {
    if (!quoted) at = afterPadding(line, at, delimiter);
    if (quoted || line[at] === '"') {
      const end = closingQuote(line, quoted ? at : at + 1);
      if (end < 0) return 'open';
      at = afterPadding(line, end + 1, delimiter);
      if (at < line.length && line[at] !== delimiter) return 'stray';
    } else at = line.indexOf(delimiter, at);
    if (at < 0 || at >= line.length) return 'closed';
  }
}

/** Quotes the cells of a line that has a stray quote, so that a parser gives them as they are written. */
function asWritten(line: string, delimiter: string): string {
  const quote = (cell: string): string =>
    endingOf(cell, delimiter, false) === 'closed' ? cell : `"${cell.trim().replaceAll('"', '""')}"`;
  const cells: string[] = [];
  const parts = line.split(delimiter);
  for (let at = 0; at < parts.length; at++) {
    // A cell that is rightly quoted may hold delimiters.
    let end = at;
    if (endingOf(parts[at] ?? '', delimiter, false) === 'open') {
      end++;
      while (end < parts.length && endingOf(parts[end] ?? '', delimiter, true) === 'open') end++;
      if (end === parts.length) return [...cells, ...parts.slice(at).map(quote)].join(delimiter);
      if (endingOf(parts[end] ?? '', delimiter, true) === 'stray') end = at;
    }
    cells.push(quote(parts.slice(at, end + 1).join(delimiter)));
    at = end;
  }
  return cells.join(delimiter);
}

/** Passes delimited text on line for line. A quote that opens a cell and does not rightly close it becomes plain text. */
export async function* mendingStrayQuotes(
  pieces: Pieces,
  delimiter: string,
  onStray?: (line: number) => void,
): AsyncGenerator<string> {
  let ready: string[] = [];
  /** The lines of a record whose quote is still open. */
  let held: string[] = [];
  let heldLength = 0;
  let given = 0;
  let lastWhole = '';
  const give = (line: string): void => {
    ready.push(`${line}\n`);
    given++;
  };
  const giveAlone = (line: string): void => {
    const isStray = line.includes('"') && endingOf(line, delimiter, false) !== 'closed';
    if (isStray) onStray?.(given + 1);
    else if (line !== '') lastWhole = line;
    give(isStray ? asWritten(line, delimiter) : line);
  };
  const release = (how: (line: string) => void): void => {
    for (const line of held) how(line);
    [held, heldLength] = [[], 0];
  };
  /** Two stray quotes can pass for one pair, but each line between them is then a whole row. Prose has commas, but no tabs. */
  const areWholeRows = (): boolean => {
    if (delimiter !== '\t') return false;
    const delimiters = countOf(lastWhole, delimiter);
    const isWhole = (line: string): boolean => countOf(line, delimiter) === delimiters;
    return delimiters > 0 && held.every(isWhole) && countOf(held.join(''), '"') === 2;
  };
  const take = (line: string): void => {
    const isInside = held.length > 0;
    const ending = isInside || line.includes('"') ? endingOf(line, delimiter, isInside) : 'closed';
    if (isInside && (ending === 'stray' || heldLength > MAX_ROW_LENGTH)) {
      release(giveAlone);
      take(line);
    } else if (isInside || ending === 'open') {
      held.push(line);
      heldLength += line.length + 1;
      if (ending === 'closed') release(areWholeRows() ? giveAlone : give);
    } else giveAlone(line);
  };
  let rest = '';
  for await (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    for (const line of lines) take(line);
    // The parser refuses such a line, and names it.
    if (rest.length > MAX_ROW_LENGTH) {
      release(giveAlone);
      yield ready.join('');
      return yield rest;
    }
    yield ready.join('');
    ready = [];
  }
  if (rest !== '') take(rest);
  release(giveAlone);
  yield ready.join('');
}
