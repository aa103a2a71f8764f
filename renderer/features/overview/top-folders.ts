import type { Entry, Rollup } from '@shared/contract/tree';
import { plural } from '@shared/format';

/** A folder or a subdataset at the top of a dataset, or all of its subjects' folders as one. */
export interface TopFolder {
  label: string;
  first: Entry;
  bytes: number;
  subdatasets: number;
}

export const isSubject = ({ name, kind }: Entry): boolean =>
  name.startsWith('sub-') && (kind === 'folder' || kind === 'subdataset');

/** The largest first. Hidden folders, such as `.datalad`, are left out. */
export function topFolders(entries: Entry[], rollups: (Rollup & { name: string })[]): TopFolder[] {
  const byName = new Map(rollups.map((rollup) => [rollup.name, rollup]));
  const folders = entries.filter(
    ({ kind, name }) => (kind === 'folder' || kind === 'subdataset') && !name.startsWith('.'),
  );
  const subjects = folders.filter(isSubject);
  const groups =
    subjects.length > 1
      ? [subjects, ...folders.filter((one) => !isSubject(one)).map((one) => [one])]
      : folders.map((one) => [one]);
  return groups
    .map((group) => {
      const [first] = group as [Entry];
      const sum = (of: (rollup: Rollup) => number): number =>
        group.flatMap(({ name }) => byName.get(name) ?? []).reduce((total, rollup) => total + of(rollup), 0);
      return {
        label: group.length > 1 ? plural(group.length, 'subject') : first.name,
        first,
        bytes: sum(({ annexed, inGit }) => annexed.bytes + inGit.bytes),
        subdatasets: sum(({ subdatasets }) => subdatasets.total - subdatasets.installed),
      };
    })
    .sort((a, b) => b.bytes - a.bytes || b.subdatasets - a.subdatasets);
}
