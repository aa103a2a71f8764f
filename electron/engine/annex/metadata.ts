import type { WorkTree } from '../git/repository';
import { annexJson } from './annex';
import { keyLogPath, readBranchFiles } from './branch';
import { logTime, mergeLines, suitsBulk } from './log-lines';
import { linesOf, parseTimestamp } from './logs';
import { recordError } from './records';

/** The values of each field. git-annex ignores the case of a field's name. */
export type Metadata = Map<string, string[]>;

/** git-annex keeps the `lastchanged` fields itself. */
export function isFieldName(name: string): boolean {
  return /^[\p{L}\p{N}][\p{L}\p{N}_.-]*$/u.test(name) && !/(^|-)lastchanged$/i.test(name);
}

/** `<time> field +value -value field2 +value`, applied in the order of time. `!` starts base64. */
export function parseMetadataLog(text: string | undefined): Metadata {
  const lines = linesOf(text).map((line) => ({ time: parseTimestamp(line.split(' ', 1)[0]), line }));
  const fields = new Map<string, { name: string; values: Set<string> }>();
  for (const { line } of lines.sort((a, b) => Number(a.time - b.time))) {
    let values = new Set<string>();
    for (const word of line.split(' ').slice(1).filter(Boolean)) {
      if (/^[+-]/.test(word)) {
        const value = word[1] === '!' ? Buffer.from(word.slice(2), 'base64').toString() : word.slice(1);
        if (word[0] === '+') values.add(value);
        else values.delete(value);
      } else {
        values = fields.get(word.toLowerCase())?.values ?? new Set();
        fields.set(word.toLowerCase(), { name: word, values });
      }
    }
  }
  const filled = [...fields.values()].filter(({ values }) => values.size > 0);
  return new Map(filled.map(({ name, values }) => [name, [...values].sort()]));
}

/** The line of a log that sets these values. */
export function metadataLine(metadata: Metadata): string {
  const encoded = (value: string): string =>
    /^[\x22-\x7e][\x21-\x7e]*$/.test(value) ? value : `!${Buffer.from(value).toString('base64')}`;
  const words = [...metadata].flatMap(([field, values]) => [
    field,
    ...values.map((value) => `+${encoded(value)}`),
  ]);
  return [logTime(), ...words].join(' ');
}

export function valuesOf(metadata: Metadata | undefined, field: string): string[] {
  return [...(metadata ?? [])].flatMap(([name, values]) =>
    name.toLowerCase() === field.toLowerCase() ? values : [],
  );
}

/** By key, from the git-annex branch. Keys without any are left out. */
export async function readMetadata(
  dataset: WorkTree,
  keys: Iterable<string>,
): Promise<Map<string, Metadata>> {
  const keyAt = new Map([...keys].map((key) => [keyLogPath(key, '.log.met'), key]));
  const logs = await readBranchFiles(dataset, [...keyAt.keys()]);
  return new Map([...logs].map(([path, text]) => [keyAt.get(path) ?? '', parseMetadataLog(text)]));
}

/** Replaces the values of the fields given; an empty list removes a field. */
export async function writeMetadata(dataset: WorkTree, changes: Map<string, Metadata>): Promise<void> {
  if (changes.size === 0) return;
  const lines = [...changes].map(([key, fields]) =>
    JSON.stringify({ key, fields: Object.fromEntries(fields) }),
  );
  const { records } = await annexJson(dataset, ['metadata', '--batch'], { input: lines.join('\n') });
  const failed = records.find(({ success }) => !success);
  if (failed) throw recordError(failed);
}

/** Adds values to those that each key has. A key may come more than once. */
export async function addMetadata(dataset: WorkTree, additions: [key: string, Metadata][]): Promise<void> {
  const filled = additions.filter(([, metadata]) => metadata.size > 0);
  const known = await readMetadata(
    dataset,
    filled.map(([key]) => key),
  );
  const changes = new Map<string, Metadata>();
  for (const [key, metadata] of filled) {
    for (const [field, values] of metadata) {
      const changed: Metadata = changes.get(key) ?? new Map();
      const name = [...changed.keys()].find((other) => other.toLowerCase() === field.toLowerCase()) ?? field;
      const before = changed.get(name) ?? valuesOf(known.get(key), field);
      if (values.some((value) => !before.includes(value)))
        changes.set(key, changed.set(name, [...new Set([...before, ...values])]));
    }
  }
  const fresh = [...changes].filter(([key]) => !known.has(key));
  if (await suitsBulk(dataset, fresh.length)) {
    const lines = fresh.map(([key, fields]): [string, string[]] => [
      keyLogPath(key, '.log.met'),
      [metadataLine(fields)],
    ]);
    await mergeLines(dataset, new Map(lines), 'metadata of imported files');
    for (const [key] of fresh) changes.delete(key);
  }
  await writeMetadata(dataset, changes);
}
