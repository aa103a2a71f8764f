import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import type { AddOptions } from '../../annex/files';
import { annexAdd } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { describeFiles } from '../../annex/tracked-files';
import { unreadableFolder } from '../../git/ls-files';
import { SYMLINK } from '../../git/objects';
import { stagePaths, unstagePaths } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { holdingFiles } from '../../model/held-files';
import { caseTwins } from '../../model/status/case-twins';
import { type Change, isRegular } from '../../model/status/scan';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';

/** Below this, starting more workers costs more than hashing in parallel saves. */
const PARALLEL_BYTES = 50_000_000;

/** Files that someone else staged stay as staged, but an unlock is undone, and a link may have been moved by hand. */
export function needsAdding({ state, unstaged, head, index }: Change): boolean {
  return state !== 'deleted' && (unstaged || head?.mode === SYMLINK || index?.mode === SYMLINK);
}

async function addToAnnex(
  dataset: Dataset,
  paths: string[],
  options: AddOptions,
): Promise<Map<string, LadingError>> {
  if (paths.length === 0) return new Map();
  const sizes = new Map(paths.map((path) => [path, entryAt(join(dataset.root, path))?.size ?? 0]));
  const bytes = [...sizes.values()].reduce((a, b) => a + b, 0);
  const { expect, advance } = task();
  expect({ items: paths.length, bytes });
  const outcomes = await holdingFiles(dataset, paths, () =>
    annexAdd(dataset, paths, {
      ...options,
      parallel: paths.length > 1 && bytes > PARALLEL_BYTES,
      onFile: (path) => advance({ items: 1, bytes: sizes.get(path) ?? 0 }),
    }),
  );
  const errors = new Map<string, LadingError>();
  for (const path of paths) {
    const error = outcomes.get(path);
    if (error) errors.set(path, error);
    else if (!outcomes.has(path) && !entryAt(join(dataset.root, path)))
      errors.set(
        path,
        new LadingError('not-found', 'It was removed meanwhile, or its name is not valid UTF-8.'),
      );
  }
  return errors;
}

/** Stages changed files, each in git or in the annex as the dataset's rules say. Returns why those that failed did. */
export async function stageFiles(
  dataset: Dataset,
  files: Change[],
  toGit = false,
): Promise<Map<string, LadingError>> {
  const twins = await caseTwins(
    dataset,
    files.flatMap((change) => (change.index && needsAdding(change) ? [change.path] : [])),
  );
  const unreadable = files.flatMap(({ path, unreadable }) =>
    unreadable ? [[path, unreadableFolder(dataset, path)] as const] : [],
  );
  const others = files.filter(({ path, unreadable }) => !twins.has(path) && !unreadable);
  return new Map([...twins, ...unreadable, ...(await stageEach(dataset, others, toGit))]);
}

async function stageEach(
  dataset: Dataset,
  files: Change[],
  toGit: boolean,
): Promise<Map<string, LadingError>> {
  await unstagePaths(
    dataset,
    files.filter(({ state, unstaged }) => state === 'deleted' && unstaged).map(({ path }) => path),
  );
  const adding = files.filter(needsAdding);
  const paths = adding.map(({ path }) => path);
  if (paths.length === 0) return new Map();
  if (!(await ensureAnnex(dataset))) {
    await stagePaths(dataset, paths);
    return new Map();
  }
  const saved = await describeFiles(dataset, adding.map(({ head }) => head).filter(isRegular));
  const unlocked = new Set(saved.filter(({ key }) => key).map(({ path }) => path));
  return new Map([
    ...(await addToAnnex(
      dataset,
      paths.filter((path) => !unlocked.has(path)),
      { toGit },
    )),
    ...(await addToAnnex(dataset, [...unlocked], { toGit, unlocked: true })),
  ]);
}
