import { closeSync, fchmodSync, openSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { entryAt } from '../system/files';

// Only `setConfig` uses this. git takes a process for each setting, and installing a subdataset makes at least two.

type Pair = [key: string, value: string];

const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\n': '\\n' };
const quoted = (text: string): string => `"${text.replace(/[\\"\n]/g, (found) => ESCAPES[found] ?? '')}"`;

function header(key: string): string {
  const [first, last] = [key.indexOf('.'), key.lastIndexOf('.')];
  return `[${key.slice(0, first)}${first < last ? ` ${quoted(key.slice(first + 1, last))}` : ''}]`;
}

const variable = (key: string): string => key.slice(key.lastIndexOf('.') + 1);

/** Written as git writes it, so that `isSet` can tell: every header alone on its line, and no line that is continued. */
function isPlain(text: string): boolean {
  return !/\uFFFD|\\\r?$|^(?!\[[a-z]+( ".*")?\]$)[ \t]*\[/m.test(text);
}

function isSet(text: string, key: string): boolean {
  const blocks = text.split(header(key)).slice(1);
  const line = new RegExp(`^\\s*${variable(key)}(?![\\w-])`, 'im');
  return blocks.some((block) => line.test(block.split(/^\[/m)[0] ?? ''));
}

function format(settings: Pair[]): string {
  const lines = settings.map(([key, value], index) => {
    const opening = header(key) === header(settings[index - 1]?.[0] ?? '') ? '' : `${header(key)}\n`;
    return `${opening}\t${variable(key)} = ${/^[\w/.:@+~{}-]+$/.test(value) ? value : quoted(value)}\n`;
  });
  return lines.join('');
}

const isNewValue = (entry: [string, unknown]): entry is Pair =>
  /^[a-z]+(\.[^\0\n]+)?\.[a-zA-Z][a-zA-Z\d-]*$/.test(entry[0]) &&
  typeof entry[1] === 'string' &&
  !entry[1].includes('\0');

/** Appends settings under git's own lock. `false` leaves all of it to git: the lock is taken, a setting exists, or anything is unusual. */
export function appendSettings(file: string, settings: [key: string, value: unknown][]): boolean {
  const found = entryAt(file);
  if (!found?.isFile() || !settings.every(isNewValue)) return false;
  const lock = `${file}.lock`;
  let handle: number;
  try {
    handle = openSync(lock, 'wx');
  } catch {
    return false;
  }
  let written = false;
  try {
    const text = readFileSync(file, 'utf8');
    if (!isPlain(text) || settings.some(([key]) => isSet(text, key))) return false;
    writeFileSync(handle, `${text}${text.endsWith('\n') ? '' : '\n'}${format(settings)}`);
    fchmodSync(handle, found.mode);
    written = true;
    return true;
  } finally {
    closeSync(handle);
    if (written) renameSync(lock, file);
    else rmSync(lock);
  }
}
