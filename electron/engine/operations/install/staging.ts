import { mkdir, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { LadingError } from '@shared/errors';
import { digestOf } from '../../system/digest';
import { entryAt, namesIn, removeTree } from '../../system/files';
import { looksEmpty, removeEmptyFolder } from '../../system/litter';
import { isRunning } from '../../system/process-groups';
import { renamePatiently } from '../../system/rename';

const STAGING = /^\.lading-clone-(\d+)-/;

const tag = (destination: string): string => digestOf(destination, 'sha1').slice(0, 10);

export function isAbandonedStaging(name: string): boolean {
  const pid = STAGING.exec(name)?.[1];
  return pid !== undefined && !isRunning(Number(pid));
}

/** Removes what a killed Lading left while it cloned to this same destination. */
async function sweep(folder: string, destination: string): Promise<void> {
  for (const name of await namesIn(folder)) {
    if (name.endsWith(tag(destination)) && isAbandonedStaging(name)) await removeTree(join(folder, name));
  }
}

export async function requireEmpty(destination: string): Promise<void> {
  const found = entryAt(destination);
  if (found?.isDirectory()) await sweep(destination, destination);
  if (found && (!found.isDirectory() || !(await looksEmpty(destination)))) {
    throw new LadingError(
      'target-not-empty',
      `${destination} is not empty. Choose a new or an empty folder.`,
    );
  }
}

/** Removes the folders from `deepest` up to `first`, as far as they are empty. */
async function removeMade(deepest: string, first: string | undefined): Promise<void> {
  for (let folder = deepest; first && folder.length >= first.length; folder = dirname(folder)) {
    await rmdir(folder).catch(() => {});
  }
}

/**
 * Builds a folder or a file out of sight and moves it into place, so that a failure, a cancel or a crash leaves no half of it.
 * `scratch` is where to build, if the destination's own surroundings belong to a dataset.
 */
export async function buildInPlace(
  destination: string,
  build: (folder: string) => Promise<void>,
  scratch?: string,
): Promise<void> {
  await requireEmpty(destination);
  // A folder that the user made may be a mount point, or have its own permissions, so it is filled and not replaced.
  const fill = !scratch && entryAt(destination) !== undefined;
  const made = await mkdir(dirname(destination), { recursive: true });
  const home = scratch ?? (fill ? destination : dirname(destination));
  const staging = join(home, `.lading-clone-${process.pid}-${tag(destination)}`);
  try {
    await mkdir(home, { recursive: true });
    await sweep(home, destination);
    await build(staging);
    if (fill) {
      const names = (await namesIn(staging)).sort((a, b) => Number(a === '.git') - Number(b === '.git'));
      for (const name of names) await renamePatiently(join(staging, name), join(destination, name));
    } else {
      if (entryAt(destination)) await removeEmptyFolder(destination);
      await renamePatiently(staging, destination);
    }
  } finally {
    await removeTree(staging);
    await removeMade(dirname(destination), made);
  }
}
