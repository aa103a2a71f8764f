import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { covers } from '@shared/paths';
import { readConfigBlob } from '../../git/config';
import { GITLINK, type GitEntry } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import type { Dataset } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { gitlinksOf } from '../../model/subdatasets';

const MODULES = '.gitmodules';

async function describedPaths(dataset: Dataset, blob: GitEntry | null): Promise<Set<string | undefined>> {
  const sections = blob ? (await readConfigBlob(dataset, blob.id)).sections('submodule').values() : [];
  return new Set([...sections].map(({ path }) => path));
}

/**
 * git rejects a commit with a subdataset that `.gitmodules` does not describe. So that file and the subdatasets that
 * it gains or loses are committed together: this returns the paths that must join the `chosen` ones.
 */
export async function restOfRegistrations(
  dataset: Dataset,
  staged: TreeChange[],
  chosen: ReadonlySet<string>,
): Promise<string[]> {
  const modules = staged.find(({ path }) => path === MODULES);
  const links = staged.filter(
    ({ before, after }) => (before?.mode === GITLINK) !== (after?.mode === GITLINK),
  );
  if (!modules || ![modules, ...links].some(({ path }) => covers(chosen, path))) return [];
  const [was, now] = await Promise.all([
    describedPaths(dataset, modules.before),
    describedPaths(dataset, modules.after),
  ]);
  const orphans = (await gitlinksOf(dataset)).filter(({ path }) => was.has(path) && !now.has(path));
  if (orphans.length > 0) {
    throw new LadingError(
      'broken-record',
      `Nothing was saved here: ${MODULES} no longer describes ${someNames(orphans.map(({ path }) => path))}, so no clone could install that. Discard the change to ${MODULES}, or remove the subdataset too.`,
      { fix: fixBy('Discard that change', 'changes.discard', { dataset: dataset.root, paths: [MODULES] }) },
    );
  }
  const following = links.filter(
    ({ path, after }) => was.has(path) !== now.has(path) && now.has(path) === (after?.mode === GITLINK),
  );
  return [MODULES, ...following.map(({ path }) => path)];
}
