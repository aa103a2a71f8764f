import type { Change, Held } from './snapshot';

export interface RawCommit {
  commit: string;
  /** The first parent, if the format names it. */
  parent?: string;
  changes: Change[];
}

const held = (mode = '', id = ''): Held | null =>
  mode.endsWith('000000') ? null : { mode: mode.slice(-6), id };

/** Reads the fields of `git log` or `git diff-tree --stdin` with `--raw -z --no-renames`. */
export function parseRawLog(fields: string[]): RawCommit[] {
  const commits: RawCommit[] = [];
  for (let at = 0; at < fields.length; at++) {
    const [first = '', second, before, after] = (fields[at] ?? '').trim().split(' ');
    if (!first.startsWith(':')) commits.push({ commit: first, parent: second, changes: [] });
    else
      commits
        .at(-1)
        ?.changes.push({ path: fields[++at] ?? '', before: held(first, before), after: held(second, after) });
  }
  return commits;
}
