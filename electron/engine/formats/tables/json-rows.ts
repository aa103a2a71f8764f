import { withoutNotFinite } from '../not-finite';
import type { Pieces } from './records';
import { badRow, badTable, MAX_COLUMNS, MAX_ROW_LENGTH, type Row } from './table';

const MAX_DEPTH = 64;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]|[^\s"[\]{},:]+/g;

/** The text of each object in a JSON array, or in JSON Lines, found without holding the whole file. */
async function* objectsOf(pieces: Pieces, name: string): AsyncGenerator<{ line: number; text: string }> {
  let place: 'start' | 'array' | 'lines' | 'end' = 'start';
  let line = 1;
  let startLine = 1;
  let depth = 0;
  let held = '';
  let inString = false;
  let escaped = false;
  for await (const piece of pieces) {
    let from = 0;
    for (let at = 0; at < piece.length; at++) {
      const char = piece.charAt(at);
      if (char === '\n') line++;
      if (inString) {
        inString = escaped || char !== '"';
        escaped = !escaped && char === '\\';
      } else if (depth > 0) {
        if (char === '"') inString = true;
        else if (char === '{' || char === '[') depth++;
        else if (char === '}' || char === ']') depth--;
        if (depth > MAX_DEPTH) throw badRow(name, line, `is nested more than ${MAX_DEPTH} levels deep`);
        if (depth === 0) yield { line: startLine, text: held + piece.slice(from, at + 1) };
      } else if (char === '{' && place !== 'end') {
        if (place === 'start') place = 'lines';
        [depth, from, startLine, held] = [1, at, line, ''];
      } else if (char === '[' && place === 'start') place = 'array';
      else if (char === ']' && place === 'array') place = 'end';
      else if (!/[\s,]/.test(char))
        throw badRow(name, line, 'is not an object. A JSON table is an array of objects, one for each row');
    }
    if (depth > 0) held += piece.slice(from);
    if (depth > 0 && held.length > MAX_ROW_LENGTH)
      throw badRow(name, startLine, 'starts an object of more than a million characters');
  }
  if (depth > 0) throw badRow(name, startLine, 'starts an object that is never closed');
  if (place === 'array') throw badTable(name, 'ends before its array does, so rows may be missing');
}

function requireValid(text: string, name: string, line: number): void {
  try {
    JSON.parse(withoutNotFinite(text));
  } catch (error) {
    throw badRow(name, line, `starts an object that is not valid JSON (${(error as Error).message})`);
  }
}

/** Each value of a valid object, as JSON. Numbers keep their spelling: an id of twenty digits does not fit a double. */
function valuesOf(text: string): Map<string, string> {
  const values = new Map<string, string>();
  let [key, value, depth]: [string | undefined, string, number] = [undefined, '', 0];
  for (const token of text.slice(1).match(TOKEN) ?? []) {
    if (depth === 0 && (token === ',' || token === '}')) {
      if (key !== undefined) values.set(key, value);
      [key, value] = [undefined, ''];
    } else if (key === undefined) key = JSON.parse(token);
    else if (depth > 0 || token !== ':') {
      if (token === '{' || token === '[') depth++;
      if (token === '}' || token === ']') depth--;
      value += depth > 0 && token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token;
    }
  }
  return values;
}

/** Adds each new key to `columns`, and to `remarks` what it interprets. */
export async function* jsonRows(
  pieces: Pieces,
  name: string,
  columns: string[],
  remarks: Map<string, string>,
): AsyncGenerator<Row> {
  const known = new Set(columns);
  for await (const { line, text } of objectsOf(pieces, name)) {
    requireValid(text, name, line);
    const values = valuesOf(text);
    for (const key of values.keys()) {
      if (!known.has(key)) columns.push(key);
      known.add(key);
    }
    if (columns.length > MAX_COLUMNS)
      throw badRow(name, line, 'brings the table to more than 20,000 columns');
    const cells = columns.map((key): string => {
      const value = values.get(key) ?? '';
      // pandas means a missing value by NaN.
      if (value !== 'null' && value !== 'NaN') return value[0] === '"' ? JSON.parse(value) : value;
      remarks.set(value, `${value} was read as an empty cell.`);
      return '';
    });
    yield { line, cells };
  }
}
