import { join } from 'node:path';
import { plural } from '@shared/format';
import { indexEntries, treeEntries } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import { readHistory } from '../../model/copies/history';
import type { Dataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import { risksOf } from '../../model/trust/risks';
import { checkHistory } from '../fetch/check-history';
import { type Finding, listed, orUnreadable } from './finding';
import { type Accounted, gitFolderLosses } from './git-folder-losses';
import { historyLosses } from './history-losses';

async function stagedPaths(repository: Dataset): Promise<string[]> {
  const head = await resolveCommit(repository, 'HEAD');
  const saved = new Set((head ? await treeEntries(repository, head) : []).map(({ id }) => id));
  return (await indexEntries(repository)).flatMap(({ path, id }) => (saved.has(id) ? [] : [path]));
}

async function findLosses(gitDir: string, deleted: string[], accounted: Accounted): Promise<Finding[]> {
  const repository = { root: gitDir, gitDir, commonDir: gitDir };
  // The user was not asked to trust this repository, and a fetch would run what its settings name.
  const { risks } = await risksOf(repository);
  if (risks.some((risk) => !risk.startsWith('core.worktree = ')))
    return [
      { kind: 'unreadable', text: 'all of it, which is not checked because it is set up to run programs' },
    ];
  const clone = await readClone(repository);
  const history = await (accounted.live
    ? checkHistory(clone, { deleted, verify: true })
    : readHistory(clone, { deleted }));
  return [
    ...(await historyLosses(clone, history, deleted)),
    ...listed('unsaved', await stagedPaths(repository), (count) => plural(count, 'staged change')),
    ...(await gitFolderAndModuleLosses(clone, gitDir, deleted, { ...accounted, keys: new Set() })),
  ];
}

/** As `gitFolderLosses`, with what would be lost in the repositories of submodules that are not checked out. */
export async function gitFolderAndModuleLosses(
  clone: Clone,
  gitDir: string,
  deleted: string[],
  accounted: Accounted,
): Promise<Finding[]> {
  const { findings, modules } = await gitFolderLosses(clone, gitDir, accounted);
  for (const path of modules) {
    const inside = await orUnreadable('all of it', findLosses(join(gitDir, path), deleted, accounted));
    const text = `the repository of a submodule, kept in .git/${path}, with ${inside.map(({ text }) => text).join('; ')}`;
    if (inside.length > 0) findings.push({ kind: 'repositories', text });
  }
  return findings;
}
