import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import * as z from 'zod';
import { discardChanges } from '../changes/discard';
import { type Dataset, openDataset } from '../datasets/dataset';
import { withWriteLock } from '../datasets/write-lock';
import { recordableCommit } from '../git/refs';
import { entryAt, readTextIfPresent, writeAtomically } from '../system/files';
import { unsavedPaths } from './clean';
import { formatRunMessage, type RecordFields } from './record';
import { saveRun } from './save-run';

const VERSION = 1;

/** What a run that failed or was cancelled left in the work tree, with the record that it would have had. */
const note = z.object({
  version: z.literal(VERSION),
  head: z.string().nullable(),
  message: z.string(),
  fields: z.record(z.string(), z.unknown()),
  files: z.array(z.object({ path: z.string(), stamp: z.string() })),
});

interface Leftovers {
  message: string;
  fields: RecordFields;
  paths: string[];
}

const noteFile = (dataset: Dataset): string => join(dataset.gitDir, 'lading', 'failed-run.json');

function stampAt(dataset: Dataset, path: string): string {
  const entry = entryAt(join(dataset.root, path));
  return entry ? `${entry.size}:${entry.mtimeMs}` : '';
}

export async function rememberLeftovers(
  dataset: Dataset,
  { message, fields, paths }: Leftovers,
): Promise<void> {
  if (paths.length === 0) return;
  // A folder among the changes is a subdataset, whose files are listed too.
  const files = paths
    .filter((path) => !entryAt(join(dataset.root, path))?.isDirectory())
    .map((path) => ({ path, stamp: stampAt(dataset, path) }));
  const head = await recordableCommit(dataset);
  await writeAtomically(
    noteFile(dataset),
    JSON.stringify({ version: VERSION, head, message, fields, files }),
  );
  // Where DataLad leaves it, for `datalad save -F`.
  await writeFile(join(dataset.gitDir, 'COMMIT_EDITMSG'), formatRunMessage(message, fields));
}

/** A file that was edited since is the user's work, and no longer the run's. */
async function readLeftovers(dataset: Dataset): Promise<Leftovers | null> {
  const text = await readTextIfPresent(noteFile(dataset));
  const stored = await Promise.resolve(text)
    .then((json) => note.parse(JSON.parse(json ?? '')))
    .catch(() => null);
  if (!stored || stored.head !== (await recordableCommit(dataset))) return null;
  const unsaved = new Set(await unsavedPaths(dataset));
  const paths = stored.files.flatMap(({ path, stamp }) =>
    unsaved.has(path) && stampAt(dataset, path) === stamp ? [path] : [],
  );
  return paths.length > 0 ? { message: stored.message, fields: stored.fields, paths } : null;
}

export async function showLeftovers(params: Parsed<'run.leftovers'>): Promise<Result<'run.leftovers'>> {
  const left = await readLeftovers(openDataset(params.dataset));
  return { leftovers: left && { message: left.message, exit: Number(left.fields.exit), paths: left.paths } };
}

function settle<T>(typed: string, work: (dataset: Dataset, left: Leftovers) => Promise<T>): Promise<T> {
  const dataset = openDataset(typed);
  return withWriteLock(dataset, async () => {
    const left = await readLeftovers(dataset);
    if (!left) throw new LadingError('not-found', 'No failed run has left anything here.');
    const result = await work(dataset, left);
    if (!(await readLeftovers(dataset))) await rm(noteFile(dataset), { force: true });
    return result;
  });
}

export function keepLeftovers(params: Parsed<'run.keep'>): Promise<Result<'run.keep'>> {
  return settle(params.dataset, async (dataset, left) => {
    await saveRun(dataset, left);
    return { done: left.paths.length, skipped: 0, failures: [] };
  });
}

export function discardLeftovers(params: Parsed<'run.discard'>): Promise<Result<'run.discard'>> {
  return settle(params.dataset, ({ root }, { paths }) => discardChanges({ dataset: root, paths }));
}
