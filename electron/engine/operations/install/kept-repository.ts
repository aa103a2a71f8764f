import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { fillPointerFiles } from '../../annex/files';
import { checkOutCommit, checkOutFiles } from '../../git/checkout';
import { readConfigFile, setConfig } from '../../git/config';
import { indexEntries } from '../../git/objects';
import { recordableCommit, resolveCommit } from '../../git/refs';
import { commitCount } from '../../git/rev-list';
import { stagedChanges } from '../../git/trees';
import { type Dataset, liesIn, openDataset, realPath } from '../../model/dataset';
import type { Subdataset } from '../../model/subdatasets';
import { uncancellable } from '../../runtime/task';
import { entryAt, namesIn, removeTree } from '../../system/files';
import { passGuard } from '../../system/guard';
import { requireEmpty } from './staging';

/** The repository that `git submodule` keeps for a subdataset in its superdataset's git folder, if there is one. */
export function keptRepository(parent: Dataset, { name }: Pick<Subdataset, 'name'>): string | null {
  const folder = join(parent.gitDir, 'modules', name);
  if (!entryAt(join(folder, 'HEAD'))?.isFile()) return null;
  // The name comes from `.gitmodules`, and may try to lead out.
  return liesIn(folder, [realPath(join(parent.gitDir, 'modules'))]) ? realPath(folder) : null;
}

/** Whether the recorded commit can be checked out with nothing left behind. Another dataset may have had this name before. */
async function canShow(clone: Dataset, commit: string): Promise<boolean> {
  if (!(await resolveCommit(clone, commit)) || !(await resolveCommit(clone, 'HEAD'))) return false;
  if ((await recordableCommit(clone)) === commit) return true;
  const unnamed = await commitCount(clone, { tips: ['HEAD'], except: [commit], exceptNamed: true });
  return unnamed === 0 && (await stagedChanges(clone)).length === 0;
}

async function fill(clone: Dataset, commit: string, hasAnnex: boolean): Promise<void> {
  const paths = (await indexEntries(clone)).map(({ path }) => path);
  await checkOutFiles(clone, paths);
  if ((await recordableCommit(clone)) !== commit) await checkOutCommit(clone, commit);
  if (hasAnnex) await fillPointerFiles(clone);
}

/** Installs a subdataset from its kept repository, with the branches and content in it. `null` if that is not possible. */
export async function checkOutKept(parent: Dataset, subdataset: Subdataset): Promise<Dataset | null> {
  const gitDir = keptRepository(parent, subdataset);
  if (!gitDir) return null;
  const root = join(parent.root, subdataset.path);
  const config = await readConfigFile(join(gitDir, 'config'));
  const workTree = config.get('core.worktree');
  if (workTree && resolve(gitDir, workTree) !== root) return null;
  await requireEmpty(root);
  await mkdir(root, { recursive: true });
  const [link, target] = [join(root, '.git'), relative(root, gitDir)];
  const hasAnnex = config.get('annex.uuid') !== undefined;
  // The links of annexed files lead through `.git`, so git-annex too makes that a link.
  const isLink = hasAnnex && config.flag('core.symlinks', true);
  await (isLink ? symlink(target, link, 'dir') : writeFile(link, `gitdir: ${target}\n`));
  let clone: Dataset | null = null;
  try {
    const found = openDataset(root);
    await passGuard(root);
    if (await canShow(found, subdataset.commit)) {
      // git-annex would follow this relative path from the link, and removes it when it makes the link itself.
      if (isLink && workTree) await setConfig(found, { 'core.worktree': null });
      await uncancellable(() => fill(found, subdataset.commit, hasAnnex));
      clone = found;
    }
  } finally {
    if (!clone) for (const name of await namesIn(root)) await removeTree(join(root, name));
  }
  return clone;
}
