import { dirname, join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError, notUtf8, toProblem } from '@shared/errors';
import type { AddOptions } from '../../annex/files';
import { annexAdd } from '../../annex/files';
import { ensureAnnex } from '../../annex/init';
import { describeFiles, isAnnexed } from '../../annex/tracked-files';
import { stageInGit, stagePaths, unstagePaths } from '../../git/update-index';
import { linksAndPointers } from '../../model/annexed-on-disk';
import type { Dataset } from '../../model/dataset';
import { holdingFiles } from '../../model/held-files';
import { destinationsOf } from '../../model/status/destination';
import { type Change, isRegular, needsAdding } from '../../model/status/scan';
import { task, uncancellable } from '../../runtime/task';
import { entryAt, isOthers, mayAccess } from '../../system/files';
import { hasRawBytes } from '../../system/raw-bytes';
import { evictEdited } from '../checkout/evict';
import { replaceIfDamaged } from './damaged-objects';
import { refusedFiles } from './refusals';
import { resolveWithoutAnnex, stageAnnexed } from './stage-annexed';

/** Below this, starting more workers costs more than hashing in parallel saves. */
const PARALLEL_BYTES = 50_000_000;
/** git does not read these through a link. */
const GITS_OWN = /(^|\/)\.git(modules|attributes|ignore)$/;

const canReplace = (file: string): boolean => mayAccess(file, 'read') && mayAccess(dirname(file), 'write');

const hasLineBreak = (path: string): boolean => /[\r\n]/.test(path);

function explainOwner({ root }: Dataset, path: string, error: LadingError): LadingError {
  const entry = entryAt(join(root, path));
  if (error.code !== 'foreign-owner' || !entry || !isOthers(entry)) return error;
  if (!canReplace(join(root, path))) {
    const message =
      'Not saved: it belongs to another user, and you may not read it or write to its folder. Ask the owner to save it.';
    return new LadingError('foreign-owner', message, { detail: error.detail });
  }
  return new LadingError(
    'foreign-owner',
    'Not saved: it belongs to another user, and git-annex must write-protect it, which only the owner may do. Ask the owner to save it, or replace it with a copy of your own once they have finished writing it.',
    { detail: error.detail, fix: fixBy('Replace with my own copy', 'files.takeOver', { dataset: root }) },
  );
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
  const keys = new Map<string, string | null>();
  const outcomes = await holdingFiles(dataset, paths, async (holds) => {
    const added = await annexAdd(dataset, paths, {
      ...options,
      parallel: paths.length > 1 && bytes > PARALLEL_BYTES,
      onFile(path, key) {
        keys.set(path, key);
        advance({ items: 1, bytes: sizes.get(path) ?? 0 });
      },
    });
    for (const [index, path] of paths.entries()) {
      const [key, held] = [keys.get(path), holds[index]];
      if (key && held)
        await uncancellable(() => replaceIfDamaged(dataset, { path, key, held })).catch((error) =>
          added.set(path, LadingError.from(toProblem(error))),
        );
    }
    return added;
  });
  const errors = new Map<string, LadingError>();
  for (const path of paths) {
    const error = outcomes.get(path);
    if (error) errors.set(path, explainOwner(dataset, path, error));
    else if (!outcomes.has(path) && !entryAt(join(dataset.root, path)))
      errors.set(path, new LadingError('not-found', 'It was removed meanwhile.'));
    else if (!outcomes.has(path) && hasRawBytes(path) && hasLineBreak(path)) errors.set(path, notUtf8(path));
  }
  return errors;
}

/** Stages changed files, each in git or in the annex as the dataset's rules say. Returns why those that failed did. */
export async function stageFiles(
  dataset: Dataset,
  files: Change[],
  toGit = false,
): Promise<Map<string, LadingError>> {
  const refused = await refusedFiles(dataset, files);
  const others = files.filter(({ path }) => !refused.has(path));
  return new Map([...refused, ...(await stageEach(dataset, others, toGit))]);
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
  const annexed = linksAndPointers(dataset, paths);
  if (!(await ensureAnnex(dataset))) {
    const errors = await resolveWithoutAnnex(dataset, annexed);
    await stagePaths(
      dataset,
      paths.filter((path) => !errors.has(path)),
    );
    return errors;
  }
  const own = paths.filter((path) => GITS_OWN.test(path) && entryAt(join(dataset.root, path))?.isFile());
  await stageInGit(dataset, own);
  const taken = new Set([...own, ...annexed.map(({ path }) => path)]);
  const rest = adding.filter(({ path }) => !taken.has(path));
  // With `annex.thin`, the edit to an unlocked file is also in the object of its old version.
  const shared = rest.filter(({ path }) => (entryAt(join(dataset.root, path))?.nlink ?? 1) > 1);
  // One that was moved by hand had its old version under a name that is now deleted.
  const moved = shared.some(({ head }) => !head) ? files.filter(({ state }) => state === 'deleted') : [];
  const versions = [...shared, ...moved].map(({ index, head }) => index ?? head);
  const former = await describeFiles(dataset, versions.filter(isRegular));
  await evictEdited(dataset, former.filter(isAnnexed), { thorough: true });
  const saved = await describeFiles(dataset, rest.map(({ head }) => head).filter(isRegular));
  const unlocked = new Set(saved.filter(({ key }) => key).map(({ path }) => path));
  const locked = rest.map(({ path }) => path).filter((path) => !unlocked.has(path));
  // git-annex looks at another file for the type of one whose name is not UTF-8.
  const foreseen = await destinationsOf(
    dataset,
    toGit ? [] : rest.filter(({ path }) => hasRawBytes(path) || hasLineBreak(path)),
  );
  const storeOf = (path: string): AddOptions['to'] =>
    toGit ? 'git' : (foreseen.get(path)?.store ?? undefined);
  const add = async (all: string[], options: AddOptions = {}): Promise<[string, LadingError][]> => {
    const errors = [];
    // git-annex hands a file to git by a line that holds its name.
    const direct = new Set(all.filter((path) => hasLineBreak(path) && storeOf(path) === 'git'));
    await stageInGit(dataset, [...direct]);
    const some = all.filter((path) => !direct.has(path));
    for (const to of new Set(some.map(storeOf)))
      errors.push([
        ...(await addToAnnex(
          dataset,
          some.filter((path) => storeOf(path) === to),
          { ...options, to },
        )),
      ]);
    return errors.flat();
  };
  return new Map([
    ...(await add(locked)),
    ...(await add([...unlocked], { unlocked: true })),
    // These come last, since a file that was just added may be the content of one.
    ...(await stageAnnexed(dataset, annexed)),
  ]);
}
