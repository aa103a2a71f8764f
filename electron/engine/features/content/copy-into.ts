import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { chmod, copyFile, mkdir, readFile, readlink, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { addLinks } from '../../annex/links';
import { objectPath } from '../../annex/objects';
import { recordError } from '../../annex/records';
import { receiveKeysFrom, totalSize } from '../../annex/transfer';
import { readConfig } from '../../git/config';
import { stagePaths } from '../../git/update-index';
import { namesOf } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { filesOnDisk, type OnDisk } from '../../model/on-disk';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { renamePatiently } from '../../system/rename';
import { readAvailability, recordAvailability } from './availability';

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

export function groupBy<T>(items: T[], datasetOf: (item: T) => Dataset): [Dataset, T[]][] {
  const groups = new Map<string, [Dataset, T[]]>();
  for (const item of items) {
    const dataset = datasetOf(item);
    if (!groups.has(dataset.root)) groups.set(dataset.root, [dataset, []]);
    groups.get(dataset.root)?.[1].push(item);
  }
  return [...groups.values()];
}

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
  else {
    const part = join(target.gitDir, `lading-copy-${randomUUID()}`);
    try {
      await copyFile(from, part, constants.COPYFILE_FICLONE);
      await chmod(part, (entry?.mode ?? 0o644) | 0o200);
      await renamePatiently(part, to);
    } finally {
      await rm(part, { force: true });
    }
  }
  return true;
}

/** Returns why each key that did not arrive failed. */
async function copyKeys(
  target: Dataset,
  source: Dataset,
  files: Annexed[],
): Promise<Map<string, LadingError>> {
  const keys = [...new Set(files.map(({ key }) => key))].filter(
    (key) => objectPath(source, key) && !objectPath(target, key),
  );
  if (keys.length === 0) return new Map();
  const uuid = (await readConfig(source)).get('annex.uuid');
  task().phase('Copying content');
  task().expect({ bytes: totalSize(keys), items: keys.length });
  const { records } = await receiveKeysFrom(target, { root: source.root, uuid }, keys);
  return new Map(
    [...records].flatMap(([key, record]) => (record.success ? [] : [[key, recordError(record)]])),
  );
}

/** Makes content and availability arrive before the links, and returns the files that can be linked. */
async function supply(top: Dataset, target: Dataset, files: Annexed[], tally: Tally): Promise<Annexed[]> {
  const sources = await inParallel(
    groupBy(files, ({ source }) => source),
    async ([source, own]) => ({
      source,
      own,
      known: await readAvailability(source, [...new Set(own.map(({ key }) => key))]),
    }),
  );
  for (const name of await recordAvailability(
    target,
    sources.map(({ known }) => known),
  ))
    tally.note(`The special remote ${name} could not be enabled. A get will offer to try again.`);
  const supplied: Annexed[] = [];
  for (const { source, own, known } of sources) {
    const errors = await copyKeys(target, source, own);
    for (const file of own) {
      const holders = known.holders.get(file.key) ?? [];
      const why =
        holders.length > 0
          ? `the other dataset could not get it from ${namesOf(holders)}`
          : 'no copy is known';
      if (errors.has(file.key)) tally.fail(file.shown, errors.get(file.key));
      else if (known.reachable.has(file.key) || objectPath(target, file.key)) supplied.push(file);
      else tally.fail(file.shown, notHere(top, file, why));
    }
  }
  return supplied;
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
