import { join } from 'node:path';
import { readConfig } from '../git/config';
import type { Repository, WorkTree } from '../git/repository';
import { uncancellable } from '../runtime/task';
import { entryAt } from '../system/files';
import { annex } from './annex';
import { branchTips } from './branch';
import { finishReckless } from './reckless';

/** Whether the dataset keeps content in an annex, initialised in this clone or not. */
export async function hasAnnex(dataset: WorkTree): Promise<boolean> {
  return !entryAt(join(dataset.root, '.noannex')) && (await branchTips(dataset)).length > 0;
}

export async function initAnnex(repository: Repository, description?: string): Promise<void> {
  await annex(repository, ['init', ...(description ? ['--', description] : [])]);
}

/**
 * Readies the annex for a change, and returns whether there is one. Subdatasets are installed without
 * `git annex init`, which is most of an install's cost, so call this before any git-annex command or `git add`.
 */
export async function ensureAnnex(dataset: WorkTree, description?: string): Promise<boolean> {
  const config = await readConfig(dataset);
  if (config.get('annex.uuid') && config.get('annex.version')) return true;
  if (!(await hasAnnex(dataset))) return false;
  await initAnnex(dataset, description);
  // Once git-annex has a uuid here, no later call comes this far.
  await uncancellable(() => finishReckless(dataset, config, (args) => annex(dataset, args)));
  return true;
}
