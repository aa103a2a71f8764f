import { existsSync } from 'node:fs';
import { appendFile, mkdir, realpath, rename, symlink } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { LadingError } from '@shared/errors';
import { parseLayoutVersion, SHARED_MODES, VERSION_FILE } from '@shared/ria';
import type { Config } from '../git/config';
import { setConfig } from '../git/config';
import type { Repository } from '../git/repository';
import { type WorkTree, workTreeAt } from '../git/repository';
import { entryAt, readTextIfPresent, removeTree } from '../system/files';

const SETTING = 'datalad.clone.reckless';

/** `group` for `shared-group`. */
export function sharedMode(reckless = ''): string | undefined {
  return new RegExp(`^shared-(${SHARED_MODES})$`).exec(reckless)?.[1];
}

/** What must be in a clone's settings before git-annex first runs in it. */
export function recklessSettings(reckless: string | undefined): Record<string, string> {
  return {
    ...(reckless && { [SETTING]: reckless }),
    ...(reckless === 'auto' && { 'annex.hardlink': 'true' }),
    ...(reckless === 'ephemeral' && { 'annex.private': 'true' }),
  };
}

/** Whether this is an ephemeral clone, whose annex is a link to its source's. */
export function sharesAnnex({ root }: Repository): boolean {
  const dataset = workTreeAt(root);
  return dataset !== null && entryAt(join(dataset.commonDir, 'annex'))?.isSymbolicLink() === true;
}

/** A drop from a remote is refused too: git-annex would count the linked content as a second copy. */
export function refuseSharedRemoval(repository: Repository): void {
  if (!sharesAnnex(repository)) return;
  throw new LadingError(
    'shared-annex',
    "Nothing was removed: this clone shares its source's content, which would be removed there too.",
  );
}

/** The source's annex, if it is on this machine and laid out as a clone's is. A bare repository's is not. */
async function linkableAnnex(origin = ''): Promise<string | undefined> {
  if (!isAbsolute(origin)) return undefined;
  const work = workTreeAt(origin.replace(/[\\/]\.git[\\/]?$/, ''));
  const layout = parseLayoutVersion((await readTextIfPresent(join(origin, VERSION_FILE))) ?? '');
  if (!work && layout.version !== '2') return undefined;
  const folder = join(work?.commonDir ?? origin, 'annex');
  return existsSync(folder) ? realpath(folder) : undefined;
}

async function linkAnnex(dataset: WorkTree, target: string): Promise<void> {
  const own = join(dataset.commonDir, 'annex');
  if (entryAt(join(own, 'objects'))) return;
  await symlink(target, `${own}.link`, 'dir');
  // No drop can lock this many copies, so git-annex on the command line refuses too.
  await mkdir(join(dataset.commonDir, 'info'), { recursive: true });
  await appendFile(join(dataset.commonDir, 'info', 'attributes'), '\n* annex.mincopies=1000\n');
  await setConfig(dataset, { 'remote.origin.annex-ignore': 'true' });
  await removeTree(own);
  await rename(`${own}.link`, own);
}

/** The steps of a reckless mode that follow `git annex init`. */
export async function finishReckless(
  dataset: WorkTree,
  config: Config,
  annex: (args: string[]) => Promise<unknown>,
): Promise<void> {
  const reckless = config.get(SETTING);
  if (reckless === 'auto' || sharedMode(reckless)) await annex(['untrust', 'here']);
  if (reckless !== 'ephemeral') return;
  await annex(['dead', 'here']);
  const target = await linkableAnnex(config.get('remote.origin.url'));
  if (target && config.flag('core.symlinks', true)) await linkAnnex(dataset, target);
}
