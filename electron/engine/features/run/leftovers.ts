import { rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import * as z from 'zod';
import { recordableCommit } from '../../git/refs';
import { type Dataset, openDataset } from '../../model/dataset';
import { unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { discardChanges } from '../../operations/discard/discard';
import { type Leftovers, noteFile, stampAt, VERSION } from '../../operations/run/leftovers';
import { saveRun } from '../../operations/run/save-run';
import { readTextIfPresent } from '../../system/files';

/** What a run that failed or was cancelled left in the work tree, with the record that it would have had. */
const note = z.object({
  version: z.literal(VERSION),
  head: z.string().nullable(),
  message: z.string(),
  fields: z.record(z.string(), z.unknown()),
  files: z.array(z.object({ path: z.string(), stamp: z.string() })),
});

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
