import { mkdir, readFile, readlink, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { addLinks } from '../../annex/links';
import { objectPath } from '../../annex/objects';
import { stagePaths } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { filesOnDisk, type OnDisk } from '../../model/on-disk';
import { writeCopy } from '../../operations/supply-keys/mend-files';
import { supplyKeys } from '../../operations/supply-keys/supply-keys';
import type { Tally } from '../../runtime/tally';
import { entryAt } from '../../system/files';

export interface Copied {
  /** From the top, and the same in both hierarchies. */
  shown: string;
  source: Dataset;
  /** Absolute. */
  from: string;
  /** Relative to the dataset that receives it. */
  path: string;
  key: string | null;
}
type Annexed = Copied & { key: string };

function notHere(top: Dataset, { shown }: Copied, why: string): LadingError {
  return new LadingError('not-available', `Not copied: its content is not here, and ${why}. Get it first.`, {
    fix: fixBy('Get it', 'content.get', { dataset: top.root, paths: [shown] }),
  });
}

const bytesOf = ({ source, key, from }: Copied): string | null => (key ? objectPath(source, key) : from);

async function isSame(target: Dataset, file: Copied, there: OnDisk): Promise<boolean> {
  if (there.key) return there.key === file.key;
  const [from, to] = [bytesOf(file), join(target.root, file.path)];
  const [ours, theirs] = [from ? entryAt(from) : undefined, entryAt(to)];
  if (!from || !ours || !theirs || ours.size !== theirs.size) return false;
  if (ours.isSymbolicLink() && theirs.isSymbolicLink())
    return (await readlink(from)) === (await readlink(to));
  return ours.isFile() && theirs.isFile() && (await readFile(from)).equals(await readFile(to));
}

async function copyBytes(target: Dataset, from: string, path: string): Promise<true> {
  const to = join(target.root, path);
  const entry = entryAt(from);
  await mkdir(dirname(to), { recursive: true });
  if (entry?.isSymbolicLink()) await symlink(await readlink(from), to);
  else await writeCopy(target, path, from, entry?.mode);
  return true;
}

/** Makes content and availability arrive before the links, and returns the files that can be linked. */
async function supply(top: Dataset, target: Dataset, files: Annexed[], tally: Tally): Promise<Annexed[]> {
  const { failures, notes } = await supplyKeys(target, files, (file, why) => notHere(top, file, why));
  for (const note of notes) tally.note(note);
  for (const [{ shown }, error] of failures) tally.fail(shown, error);
  return files.filter((file) => !failures.has(file));
}

/** Copies files into one dataset, whose lock the caller holds, and stages them. Returns the paths to commit. */
export async function copyInto(
  top: Dataset,
  target: Dataset,
  files: Copied[],
  tally: Tally,
): Promise<string[]> {
  const hasAnnex = await ensureAnnex(target);
  const found = await filesOnDisk(
    target,
    files.map(({ path }) => path),
  );
  const annexed: Annexed[] = [];
  const plain: Copied[] = [];
  for (const file of files) {
    const there = found.get(file.path);
    const from = bytesOf(file);
    if (there && !(await isSame(target, file, there)))
      tally.fail(
        file.shown,
        new LadingError('exists', 'Not copied: the other dataset has something else under this name.'),
      );
    else if (file.key && hasAnnex && (!there || there.key)) annexed.push({ ...file, key: file.key });
    else if (there?.staged === false && file.key && hasAnnex) tally.skipped++;
    else if (!from) tally.fail(file.shown, notHere(top, file, 'the other dataset has no annex'));
    else if (there || (await tally.attempt(file.shown, () => copyBytes(target, from, file.path))))
      plain.push(file);
  }
  const supplied = annexed.length > 0 ? await supply(top, target, annexed, tally) : [];
  const errors = await addLinks(
    target,
    supplied.filter(({ path }) => !found.has(path)),
  );
  for (const { path, shown } of supplied) if (errors.has(path)) tally.fail(shown, errors.get(path));
  const paths = [...plain, ...supplied].map(({ path }) => path).filter((path) => !errors.has(path));
  const unstaged = [...plain, ...supplied.filter(({ path }) => found.has(path))].filter(
    ({ path }) => !found.get(path)?.staged,
  );
  // What git held stays in git.
  await stagePaths(
    target,
    unstaged.map(({ path }) => path),
    { annexNew: false },
  );
  for (const path of paths) tally[found.has(path) ? 'skipped' : 'done']++;
  return paths;
}
