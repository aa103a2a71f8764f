import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { covers, joinPath } from '@shared/paths';
import { ignoredFiles } from '../../git/ls-files';
import { type Dataset, pathIn } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { resolveScopes } from '../../model/scopes';
import { someNames } from '../../model/status/clean';
import { entryAt, mayAccess, removeTree, stampOf } from '../../system/files';
import { type Keeping, type Leaving, setAside } from '../checkout/aside';
import { findUnsaved } from '../checkout/guard';

/** An output folder may hold a whole environment or cache that git ignores. So much of that is copied, smallest first. */
const IGNORED_COPIED = { files: 1000, bytes: 100_000_000 };

/** The files at or under `outputs` that hold something unsaved, and apart from them the ignored ones inside folders. */
async function atRisk(
  top: Dataset,
  outputs: string[],
  unsaved: string[],
): Promise<Record<'edited' | 'ignored', Leaving[]>> {
  const declared = new Set(outputs);
  const paths = [...outputs, ...unsaved.filter((path) => covers(declared, path))];
  const there = paths.filter((path) => entryAt(join(top.root, path)));
  const edited: Leaving[][] = [];
  const ignored: Leaving[][] = [];
  for (const { dataset, paths: own } of there.length > 0
    ? (await resolveScopes(top, { paths: there })).scopes
    : []) {
    const entryOf = (path: string): Stats | undefined => entryAt(join(dataset.root, path));
    const candidates = new Set([...own, ...(await trackedFiles(dataset, own)).map(({ path }) => path)]);
    const files = [...candidates].filter((path) => entryOf(path)?.isFile());
    edited.push(
      await findUnsaved(
        dataset,
        files.map((path) => ({ path, after: null })),
      ),
    );
    const folders = own.filter((path) => entryOf(path)?.isDirectory());
    const inside = folders.length > 0 ? await ignoredFiles(dataset, folders, 'list') : [];
    ignored.push(
      inside
        .filter((path) => !candidates.has(path) && entryOf(path)?.isFile())
        .map((path) => ({ dataset, path })),
    );
  }
  return { edited: edited.flat(), ignored: ignored.flat() };
}

const fileOf = ({ dataset, path }: Leaving): string => join(dataset.root, path);

function withinLimit(ignored: Leaving[]): Leaving[] {
  let bytes = 0;
  return ignored
    .map((found) => ({ found, size: entryAt(fileOf(found))?.size ?? 0 }))
    .sort((a, b) => a.size - b.size)
    .slice(0, IGNORED_COPIED.files)
    .flatMap(({ found, size }) => {
      bytes += size;
      return bytes <= IGNORED_COPIED.bytes && mayAccess(fileOf(found), 'read') ? [found] : [];
    });
}

/**
 * Runs a command that may write the files at or under `outputs`. A copy of each that holds something unsaved goes to
 * Discarded first, and stays there if the command changes it.
 */
export async function guardingOutputs<T>(
  keeping: Keeping,
  { outputs, unsaved }: { outputs: string[]; unsaved: string[] },
  command: () => Promise<T>,
): Promise<T> {
  const { top, tally } = keeping;
  const { edited, ignored } = await atRisk(top, outputs, unsaved);
  const stamps = new Map([...edited, ...ignored].map((found) => [found, stampOf(fileOf(found))]));
  const copied = [...edited, ...withinLimit(ignored)];
  const folder = await setAside(keeping, copied, { copy: true });
  try {
    return await command();
  } finally {
    const isChanged = (found: Leaving): boolean => stampOf(fileOf(found)) !== stamps.get(found);
    if (folder) {
      const kept = copied.flatMap((found, at) =>
        isChanged(found) ? [{ ...found, from: join(folder, String(at)) }] : [],
      );
      await setAside(keeping, kept, { announce: true });
      await removeTree(folder);
    }
    const hadCopy = new Set(copied);
    const lost = ignored.filter((found) => !hadCopy.has(found) && isChanged(found));
    if (lost.length > 0)
      tally.note(
        `The command changed ${someNames(lost.map(({ dataset, path }) => joinPath(pathIn(top, dataset.root), path)))}, which git ignores. What was there before is not kept.`,
      );
  }
}
