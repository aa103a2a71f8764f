import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { annexOnFiles, ensureAnnex, recordError } from '../../annex/annex';
import { describeFiles } from '../../annex/tracked-files';
import { git, nulSeparated } from '../../git/git';
import { SYMLINK } from '../../git/objects';
import type { Dataset } from '../../model/dataset';
import { holdingFiles } from '../../model/held-files';
import { caseTwins } from '../../model/status/case-twins';
import { type Change, isRegular } from '../../model/status/scan';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';

/** Below this, starting more workers costs more than hashing in parallel saves. */
const PARALLEL_BYTES = 50_000_000;

export async function unstagePaths(dataset: Dataset, paths: string[]): Promise<void> {
  if (paths.length > 0)
    await git(dataset, ['update-index', '--force-remove', '-z', '--stdin'], { input: nulSeparated(paths) });
}

/** Files that someone else staged stay as staged, but an unlock is undone, and a link may have been moved by hand. */
export function needsAdding({ state, unstaged, head, index }: Change): boolean {
  return state !== 'deleted' && (unstaged || head?.mode === SYMLINK || index?.mode === SYMLINK);
}

async function annexAdd(
  dataset: Dataset,
  paths: string[],
  options: string[],
): Promise<Map<string, LadingError>> {
  if (paths.length === 0) return new Map();
  const sizes = new Map(paths.map((path) => [path, entryAt(join(dataset.root, path))?.size ?? 0]));
  const bytes = [...sizes.values()].reduce((a, b) => a + b, 0);
  const { expect, advance } = task();
  expect({ items: paths.length, bytes });
  const jobs = paths.length > 1 && bytes > PARALLEL_BYTES ? ['--jobs=cpus'] : [];
  const records = await holdingFiles(dataset, paths, () =>
    annexOnFiles(dataset, ['add', '--no-check-gitignore', ...jobs, ...options], paths, {
      onRecord: ({ input }) => advance({ items: 1, bytes: sizes.get(input?.[0] ?? '') ?? 0 }),
    }),
  );
  const byPath = new Map(records.map((record) => [record.input?.[0] ?? record.file, record]));
  const errors = new Map<string, LadingError>();
  for (const path of paths) {
    const record = byPath.get(path);
    if (record && !record.success) errors.set(path, recordError(record));
    else if (!record && !entryAt(join(dataset.root, path)))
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
  const others = files.filter(({ path }) => !twins.has(path));
  return new Map([...twins, ...(await stageEach(dataset, others, toGit))]);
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
    await git(dataset, ['update-index', '--add', '--replace', '-z', '--stdin'], {
      input: nulSeparated(paths),
    });
    return new Map();
  }
  // git-annex puts dotfiles in git, and DataLad has them follow the same rules as other files.
  const rules = toGit ? ['--force-small'] : ['-c', 'annex.dotfiles=true'];
  const saved = await describeFiles(dataset, adding.map(({ head }) => head).filter(isRegular));
  const unlocked = new Set(saved.filter(({ key }) => key).map(({ path }) => path));
  return new Map([
    ...(await annexAdd(
      dataset,
      paths.filter((path) => !unlocked.has(path)),
      rules,
    )),
    ...(await annexAdd(dataset, [...unlocked], [...rules, '-c', 'annex.addunlocked=true'])),
  ]);
}
