import type { ImportRecipe } from '@shared/contract/import';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import { keyLogPath, readBranchFiles } from '../../annex/branch';
import { ensureAnnex } from '../../annex/init';
import { parsePresenceLog } from '../../annex/logs';
import { addMetadata, type Metadata } from '../../annex/metadata';
import { objectPath } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { stagedPaths } from '../../git/trees';
import { stagePaths } from '../../git/update-index';
import { filesOnDisk, type OnDisk } from '../../model/on-disk';
import { contentOf } from '../../model/scope-content';
import type { Member } from '../../model/subdatasets';
import type { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { dropFrom } from '../drop/drop';
import { getKeys } from '../get/get';
import { download, type Manner } from './download';
import { clearIncoming, type Outcome, settleExisting } from './existing';
import type { Wanted } from './rows';

export type FillOptions = Manner & Pick<ImportRecipe, 'ifExists' | 'dropAfter'>;

/** With `dropAfter`, the disk must hold only this many files of each dataset at a time. */
const FILES_BEFORE_A_DROP = 50;

/** The paths whose file already has its row's URL: an earlier run made them. */
async function importedBefore(
  { dataset }: Member,
  files: Wanted[],
  found: Map<string, OnDisk>,
): Promise<Set<string>> {
  const candidates = files.flatMap(({ path, url, key: wanted }) => {
    const key = found.get(path)?.key;
    return key && (wanted ?? key) === key ? [{ path, url, log: keyLogPath(key, '.log.web') }] : [];
  });
  const logs = await readBranchFiles(
    dataset,
    candidates.map(({ log }) => log),
  );
  const known = candidates.filter(({ url, log }) =>
    parsePresenceLog(logs.get(log)).some((other) => other.replace(/^:/, '') === url),
  );
  return new Set(known.map(({ path }) => path));
}

/**
 * Finishes files that an interrupted import made and did not save. git-annex links a file before it stages it, and even
 * before it moves the content in.
 */
async function finishUnsaved(
  { dataset }: Member,
  made: Wanted[],
  found: Map<string, OnDisk>,
  { fast, dropAfter, jobs }: FillOptions,
): Promise<Map<string, Outcome>> {
  await stagePaths(
    dataset,
    made.map(({ path }) => path).filter((path) => !found.get(path)?.staged),
  );
  if (made.length === 0 || fast || dropAfter) return new Map();
  const staged = await stagedPaths(dataset);
  const keyOf = ({ path }: Wanted): string => found.get(path)?.key ?? '';
  const empty = made.filter(
    (file) => !file.key && staged.has(file.path) && !objectPath(dataset, keyOf(file)),
  );
  if (empty.length === 0) return new Map();
  const keys = [...new Set(empty.map(keyOf))];
  task().expect({ bytes: totalSize(keys), items: keys.length });
  const errors = await getKeys(dataset, keys, jobs);
  return new Map(empty.map((file) => [file.path, errors.get(keyOf(file)) ?? 'done']));
}

/** An outcome for each file that the import takes as its own; existing files that it skips have none. */
async function place(member: Member, files: Wanted[], options: FillOptions): Promise<Map<string, Outcome>> {
  const { dataset } = member;
  const paths = files.map(({ path }) => path);
  await clearIncoming(dataset, paths);
  const found = await filesOnDisk(dataset, paths);
  const overwrite = options.ifExists === 'overwrite';
  const before = overwrite ? new Set<string>() : await importedBefore(member, files, found);
  const made = files.filter(({ path }) => before.has(path));
  const finished = await finishUnsaved(member, made, found, options);
  const fresh = files.filter(({ path }) => !found.has(path));
  const existing = files.flatMap((file) => {
    const old = found.get(file.path);
    return old && !before.has(file.path) && options.ifExists !== 'skip' ? [{ ...file, old }] : [];
  });
  task().advance({ items: files.length - fresh.length - existing.length });
  const errors = await download(dataset, fresh, options);
  return new Map<string, Outcome>([
    ...[...before].map((path) => [path, finished.get(path) ?? 'skipped'] as const),
    ...fresh.map(({ path }) => [path, errors.get(path) ?? 'done'] as const),
    ...(await settleExisting(dataset, existing, options, overwrite)),
  ]);
}

/** Adds files to one dataset, whose lock the caller holds. Their paths are relative to it. Returns the paths to commit. */
export async function fillDataset(
  member: Member,
  files: Wanted[],
  options: FillOptions,
  tally: Tally,
): Promise<string[]> {
  const { dataset, prefix } = member;
  if (!(await ensureAnnex(dataset)))
    throw new LadingError(
      'no-annex',
      'This dataset has no annex, so it cannot record where files come from.',
    );
  const staged: string[][] = [];
  const step = options.dropAfter ? FILES_BEFORE_A_DROP : files.length;
  for (let first = 0; first < files.length; first += step) {
    const some = files.slice(first, first + step);
    const outcomes = await place(member, some, options);
    for (const { path } of some) {
      const outcome = outcomes.get(path) ?? 'skipped';
      if (typeof outcome === 'string') tally[outcome]++;
      else tally.fail(joinPath(prefix, path), outcome);
    }
    const placed = some.filter(({ path }) => typeof outcomes.get(path) === 'string');
    const paths = placed.map(({ path }) => path);
    const found = await filesOnDisk(
      dataset,
      placed.filter(({ metadata }) => metadata.size > 0).map(({ path }) => path),
    );
    const additions = placed.flatMap(({ path, metadata }): [string, Metadata][] => {
      const key = found.get(path)?.key;
      return key ? [[key, metadata]] : [];
    });
    await tally.attempt(prefix, () => addMetadata(dataset, additions));
    if (options.dropAfter) {
      await tally.attempt(prefix, async () => {
        const { present } = await contentOf({ dataset, prefix, paths });
        for (const [{ path }, reason] of await dropFrom(dataset, present))
          tally.fail(joinPath(prefix, path), reason);
      });
    }
    staged.push(paths);
  }
  return staged.flat();
}
