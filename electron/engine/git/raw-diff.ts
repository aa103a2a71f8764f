import type { GitEntry } from './objects';

/** What two trees hold for a path; `null` for nothing. */
export interface TreeChange {
  path: string;
  before: GitEntry | null;
  after: GitEntry | null;
}

export const RAW_DIFF = ['--raw', '-z', '--no-abbrev', '--no-renames', '--ignore-submodules=none'];

export function entryOf(path: string, mode = '000000', id = ''): GitEntry | null {
  return mode === '000000' ? null : { path, mode, id };
}

export function sameEntry(a: GitEntry | null, b: GitEntry | null): boolean {
  return a?.id === b?.id && a?.mode === b?.mode;
}

/** `header` is `:<old mode> <new mode> <old id> <new id> <status>`. */
export function rawChange(header: string, path: string): TreeChange {
  const [oldMode, newMode, oldId, newId] = header.slice(1).split(' ');
  return { path, before: entryOf(path, oldMode, oldId), after: entryOf(path, newMode, newId) };
}

/** From the fields that `RAW_DIFF` gives. */
export function parseRawDiff(fields: string[]): TreeChange[] {
  const changes: TreeChange[] = [];
  for (let at = 0; at + 1 < fields.length; at += 2)
    changes.push(rawChange(fields[at] ?? '', fields[at + 1] ?? ''));
  return changes;
}
