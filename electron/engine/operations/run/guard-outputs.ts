import { join } from 'node:path';
import { covers, joinPath } from '@shared/paths';
import { trackedFiles } from '../../model/inventory';
import { resolveScopes } from '../../model/scopes';
import { entryAt, removeTree, stampOf } from '../../system/files';
import { type Keeping, type Leaving, noteKept, setAside } from '../checkout/aside';
import { findUnsaved } from '../checkout/guard';

/**
 * Runs a command that may write the files at or under `outputs`. A copy of each that holds something unsaved goes to
 * Discarded first, and stays there if the command changes any. Of the ignored files, only those that are named count.
 */
export async function guardingOutputs<T>(
  keeping: Keeping,
  { outputs, unsaved }: { outputs: string[]; unsaved: string[] },
  command: () => Promise<T>,
): Promise<T> {
  const { top } = keeping;
  const leaving: Leaving[] = [];
  const stamps = new Map<string, string>();
  const declared = new Set(outputs);
  const paths = [...outputs, ...unsaved.filter((path) => covers(declared, path))];
  const there = paths.filter((path) => entryAt(join(top.root, path)));
  for (const { dataset, prefix, paths: own } of there.length > 0
    ? (await resolveScopes(top, { paths: there })).scopes
    : []) {
    const candidates = new Set([...own, ...(await trackedFiles(dataset, own)).map(({ path }) => path)]);
    const files = [...candidates].filter((path) => entryAt(join(dataset.root, path))?.isFile());
    for (const found of await findUnsaved(
      dataset,
      files.map((path) => ({ path, after: null })),
    )) {
      leaving.push(found);
      stamps.set(joinPath(prefix, found.path), stampOf(join(dataset.root, found.path)));
    }
  }
  const folder = await setAside(keeping, leaving, { copy: true });
  try {
    return await command();
  } finally {
    const changed = [...stamps].flatMap(([path, stamp]) =>
      stampOf(join(top.root, path)) === stamp ? [] : [path],
    );
    noteKept(keeping, changed);
    if (folder && changed.length === 0) await removeTree(folder);
  }
}
