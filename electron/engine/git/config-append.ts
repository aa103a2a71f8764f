import {
  closeSync,
  fchmodSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Turns } from '../runtime/turns';
import { setConfig } from './config';
import type { WorkTree } from './repository';

const ESCAPES: Record<string, string> = { '\\': '\\\\', '"': '\\"', '\n': '\\n' };
const quoted = (text: string): string => `"${text.replace(/[\\"\n]/g, (found) => ESCAPES[found] ?? '')}"`;

function header(key: string): string {
  const [first, last] = [key.indexOf('.'), key.lastIndexOf('.')];
  return `[${key.slice(0, first)}${first < last ? ` ${quoted(key.slice(first + 1, last))}` : ''}]`;
}

const variable = (key: string): string => key.slice(key.lastIndexOf('.') + 1);

function isSet(text: string, key: string): boolean {
  const blocks = text.split(header(key)).slice(1);
  const line = new RegExp(`^\\s*${variable(key)}\\s*(=|$)`, 'im');
  return blocks.some((block) => line.test(block.split(/^\s*\[/m)[0] ?? ''));
}

function format(settings: [string, string][]): string {
  const lines = settings.map(([key, value], index) => {
    const opening = header(key) === header(settings[index - 1]?.[0] ?? '') ? '' : `${header(key)}\n`;
    return `${opening}\t${variable(key)} = ${/^[\w/.:@+~{}-]+$/.test(value) ? value : quoted(value)}\n`;
  });
  return lines.join('');
}

/** Appends under git's own lock. `false` if the lock is taken or a setting exists, which is for git to deal with. */
function append(file: string, settings: [string, string][]): boolean {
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
    if (settings.some(([key]) => isSet(text, key)) || text.includes('\uFFFD')) return false;
    writeFileSync(handle, `${text}${text.endsWith('\n') ? '' : '\n'}${format(settings)}`);
    fchmodSync(handle, statSync(file).mode);
    written = true;
    return true;
  } finally {
    closeSync(handle);
    if (written) renameSync(lock, file);
    else rmSync(lock);
  }
}

const writers = new Turns();

/** As `setConfig`, but new settings cost no process, where git would take one for each. */
export function addConfig(dataset: WorkTree, settings: Record<string, string>): Promise<void> {
  const entries = Object.entries(settings);
  const plain = entries.every(
    ([key, value]) => /^\w+(\..+)?\.[a-z][a-z\d-]*$/i.test(key) && !value.includes('\0'),
  );
  return writers.take(dataset.commonDir, async () => {
    if (entries.length === 0 || (plain && append(join(dataset.commonDir, 'config'), entries))) return;
    await setConfig(dataset, settings);
  });
}
