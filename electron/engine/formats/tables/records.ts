import { Parser } from 'csv-parse';
import { badRow, countLineEnds, MAX_COLUMNS, MAX_ROW_LENGTH, type Row } from './table';

export type Pieces = AsyncIterable<string> | Iterable<string>;

/** `relax_quotes` leaves the quotes on a cell that has spaces after them. Ctrl-Z ends old DOS files. */
function tidy(cell: string): string {
  const trimmed = cell.endsWith('\x1a') ? cell.slice(0, -1).trimEnd() : cell.trimEnd();
  const padded =
    trimmed.length < cell.length && trimmed.length > 1 && trimmed[0] === '"' && trimmed.endsWith('"');
  return padded ? trimmed.slice(1, -1) : trimmed;
}

const split = (line: string, delimiter: string): string[] =>
  line.split(delimiter).map((cell) => tidy(cell.trimStart()));

/** The cells of a record's text, without their quotes and with their spaces; nothing if none has a space around it. */
function paddedCells(raw: string, delimiter: string, cells: string[]): string[] | undefined {
  if (!raw.includes(' ') && !raw.includes('\u00a0')) return undefined;
  const parts = raw.replace(/\n$/, '').split(delimiter);
  let next = 0;
  const padded = cells.map((cell) => {
    // A quoted cell may hold the delimiter.
    const from = next;
    next += cell.split(delimiter).length;
    const text = parts.slice(from, next).join(delimiter);
    const inner = text.trim();
    if (inner === '') return text;
    const isQuoted = inner.length > 1 && inner[0] === '"' && inner.endsWith('"') && inner !== cell;
    const within = isQuoted ? inner.slice(inner.slice(0, -1).trimEnd().length, -1) : '';
    return (
      text.slice(0, text.length - text.trimStart().length) + cell + within + text.slice(text.trimEnd().length)
    );
  });
  return next === parts.length && padded.some((cell, at) => cell !== cells[at]) ? padded : undefined;
}

/** The records of delimited text, empty ones included. Those before a fault are given before it is thrown. */
export async function* recordsOf(
  pieces: Pieces,
  delimiter: string,
  name: string,
  withPadded = false,
): AsyncGenerator<Row> {
  const ready: Row[] = [];
  let line = 1;
  let pending = 0;
  const add = (cells: string[], raw: string): void => {
    ready.push(withPadded ? { line, cells, padded: paddedCells(raw, delimiter, cells) } : { line, cells });
  };
  const parser = new Parser({
    delimiter,
    record_delimiter: '\n',
    relax_quotes: true,
    relax_column_count: true,
    ltrim: true,
    raw: withPadded,
  });
  // Its `on_record` would build a description of each record, which costs more than reading it.
  parser.push = (found: string[] | { record: string[]; raw: string } | null): boolean => {
    if (!found) return false;
    const cells = 'raw' in found ? found.record : found;
    add(cells.map(tidy), 'raw' in found ? found.raw : '');
    line += cells.reduce((sum, cell) => sum + countLineEnds(cell), 1);
    pending = 0;
    return true;
  };
  // Errors arrive through the callbacks below.
  parser.on('error', () => {}).resume();
  function* drain(error: unknown): Generator<Row> {
    for (const row of ready.splice(0)) {
      if (row.cells.length > MAX_COLUMNS) throw badRow(name, row.line, 'has more than 20,000 cells');
      yield row;
    }
    if (error) throw badRow(name, line, 'opens a quote (") that is never closed');
    if (pending > MAX_ROW_LENGTH) {
      throw badRow(
        name,
        line,
        'is longer than a million characters, or opens a quote (") that is never closed',
      );
    }
  }
  /** Up to the first quote, lines are simply split, which is several times faster. This is the line that has begun. */
  let rest: string | null = '';
  for await (const piece of pieces) {
    const text: string = (rest ?? '') + piece;
    if (rest === null || piece.includes('"')) {
      pending = rest === null ? pending + text.length : text.length;
      rest = null;
      yield* drain(await new Promise((resolve) => parser.write(text, resolve)));
      continue;
    }
    const lines = text.split('\n');
    rest = lines.pop() ?? '';
    pending = rest.length;
    for (const whole of lines) {
      add(split(whole, delimiter), whole);
      line++;
    }
    yield* drain(null);
  }
  if (rest) parser.write(rest);
  yield* drain(await new Promise((resolve) => parser.end(resolve)));
}
