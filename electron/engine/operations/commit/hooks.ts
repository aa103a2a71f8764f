import { join } from 'node:path';
import { hasCode, LadingError } from '@shared/errors';
import { readHead } from '../../git/refs';
import { hooksFolder } from '../../git/rev-parse';
import { diffTrees } from '../../git/trees';
import type { Dataset } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { scanDataset } from '../../model/status/scan';
import { entryAt, readTextIfPresent } from '../../system/files';

const ANNEX_HOOK = '#!/bin/sh\n# automatically configured by git-annex\ngit annex pre-commit .';
const HOOKS = ['pre-commit', 'pre-commit-annex', 'prepare-commit-msg', 'commit-msg', 'post-commit'];

export interface CommitHooks {
  /** The names of those that someone other than git-annex put there. */
  own: string[];
  /** git-annex's hook costs more than the commit. Outside a view it only mends links and runs `pre-commit-annex`. */
  onlyMendsLinks: boolean;
}

export async function commitHooks(dataset: Dataset): Promise<CommitHooks> {
  const folder = await hooksFolder(dataset);
  const isAnnexHook = (await readTextIfPresent(join(folder, 'pre-commit')))?.trim() === ANNEX_HOOK;
  const own = HOOKS.filter((name) => entryAt(join(folder, name)) && !(isAnnexHook && name === 'pre-commit'));
  const onlyMendsLinks =
    isAnnexHook && own.length === 0 && !(await readHead(dataset)).branch?.startsWith('views/');
  return { own, onlyMendsLinks };
}

/** git says nothing of its own when a hook refuses, so a failure with no line of git's is the hook's. */
export function blamingHooks(error: unknown, { own }: CommitHooks): unknown {
  const refusing = own.filter((name) => name !== 'post-commit');
  const { detail = '' } = error as LadingError;
  if (refusing.length === 0 || !hasCode(error, 'tool-failed') || /^fatal: /m.test(detail)) return error;
  const said = detail.trim().split('\n').at(-1);
  return new LadingError(
    'tool-failed',
    `The dataset's ${refusing.join(' or ')} hook refused the commit${said ? `, saying: ${said}` : '.'}`,
    { detail },
  );
}

/** A hook can take changes out of a commit, or undo it. `before` is the commit that it was made on. */
export async function requireCommitted(
  dataset: Dataset,
  before: string | null,
  paths: string[],
  { own }: CommitHooks,
): Promise<void> {
  const committed = new Set((await diffTrees(dataset, before, 'HEAD')).map(({ path }) => path));
  const left = await scanDataset(
    dataset,
    paths.filter((path) => !committed.has(path)),
  );
  if (left.length === 0) return;
  throw new LadingError(
    'hook-interfered',
    `The dataset's ${own.join(' or ')} hook kept these changes out of the commit, so they are still unsaved: ${someNames(left.map(({ path }) => path))}.`,
  );
}
