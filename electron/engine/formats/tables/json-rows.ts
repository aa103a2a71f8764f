import type { Pieces } from './records';
import { badRow, badTable, MAX_COLUMNS, MAX_ROW_LENGTH, type Row } from './table';

const MAX_DEPTH = 64;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?\d[\d.eE+-]*/g;
const STRING_OR_NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;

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

function parseObject(text: string, name: string, line: number): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badRow(name, line, `starts an object that is not valid JSON (${(error as Error).message})`);
  }
}

/** Python writes these bare, and pandas means a missing value by NaN. */
function withoutNotFinite(text: string): string {
  if (!/NaN|Infinity/.test(text)) return text;
  return text.replace(STRING_OR_NOT_FINITE, (token) =>
    token[0] === '"' ? token : token === 'NaN' ? 'null' : `"${token}"`,
  );
}

/** Adds each new key to `columns`. Numbers keep their spelling: an id of twenty digits does not fit a double. */
export async function* jsonRows(pieces: Pieces, name: string, columns: string[]): AsyncGenerator<Row> {
  const known = new Set(columns);
  for await (const { line, text: written } of objectsOf(pieces, name)) {
    const text = withoutNotFinite(written);
    const values = parseObject(text, name, line);
    // A letter before each key keeps those that look like numbers in their place.
    const quoted = text.replace(STRING_OR_NUMBER, (token, colon) =>
      colon ? `"k${token.slice(1)}` : token[0] === '"' ? token : `"${token}"`,
    );
    const spelled = parseObject(quoted, name, line);
    for (const key of Object.keys(spelled).map((marked) => marked.slice(1))) {
      if (!known.has(key)) columns.push(key);
      known.add(key);
    }
    if (columns.length > MAX_COLUMNS)
      throw badRow(name, line, 'brings the table to more than 20,000 columns');
    const cells = columns.map((key) => {
      const value = Object.hasOwn(values, key) ? values[key] : null;
      if (value === null) return '';
      return typeof value === 'object' ? JSON.stringify(value) : String(spelled[`k${key}`]);
    });
    yield { line, cells };
  }
}
