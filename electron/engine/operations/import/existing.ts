import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { haveSameBytes } from '../../annex/checksums';
import { objectPath } from '../../annex/objects';
import type { KeyUrl } from '../../annex/urls';
import { unregisterUrls } from '../../annex/urls';
import { stagedPaths } from '../../git/trees';
import { stagePaths, unstagePaths } from '../../git/update-index';
import type { Dataset } from '../../model/dataset';
import { filesOnDisk, type OnDisk } from '../../model/on-disk';
import { uncancellable } from '../../runtime/task';
import { entryAt } from '../../system/files';
import { renamePatiently } from '../../system/rename';
import { findUnsaved } from '../checkout/guard';
import { type Download, download, type Manner } from './download';

// An existing file is never touched before its replacement has arrived beside it. git-annex itself would
// record the URL for any file of the same size, and a later drop would then trust a copy that is not one.

export type Outcome = 'done' | 'skipped' | LadingError;

/** The same folder and ending give it the same link depth, attributes and key. */
const asideOf = (path: string): string => joinPath(parentPath(path), `lading-incoming-${baseName(path)}`);

function bytesOf(dataset: Dataset, path: string, { key }: OnDisk): string | null {
  const file = key ? objectPath(dataset, key) : join(dataset.root, path);
  return file && entryAt(file)?.isFile() ? file : null;
}

/** `null` if the keys differ and a content is not here to look at. */
async function isSame(
  dataset: Dataset,
  path: string,
  old: OnDisk,
  incoming: OnDisk,
): Promise<boolean | null> {
  if (old.key && old.key === incoming.key) return true;
  const [before, now] = [bytesOf(dataset, path, old), bytesOf(dataset, asideOf(path), incoming)];
  return before && now ? haveSameBytes(before, now) : null;
}

/** Clears away the incoming files for these paths, also those that a killed import left. */
export async function clearIncoming(dataset: Dataset, paths: string[], always = false): Promise<void> {
  const asides = paths.map(asideOf).filter((path) => always || entryAt(join(dataset.root, path)));
  if (asides.length === 0) return;
  await unstagePaths(dataset, asides);
  for (const path of asides) await rm(join(dataset.root, path), { force: true });
}

/** Fetches what the URLs hold now, and keeps, replaces or refuses each file that is in its place. */
export async function settleExisting(
  dataset: Dataset,
  files: (Download & { old: OnDisk })[],
  manner: Manner,
  overwrite: boolean,
): Promise<Map<string, Outcome>> {
  const outcomes = new Map<string, Outcome>();
  if (files.length === 0) return outcomes;
  const unsaved = await stagedPaths(dataset);
  for (const { path } of await findUnsaved(
    dataset,
    overwrite ? files.map(({ path }) => ({ path, after: null })) : [],
  ))
    unsaved.add(path);
  const replaced: string[] = [];
  const outdated: KeyUrl[] = [];
  const otherKey: Download[] = [];
  try {
    const errors = await download(
      dataset,
      files.map((file) => ({ ...file, path: asideOf(file.path) })),
      manner,
    );
    const arrived = await filesOnDisk(
      dataset,
      files.map(({ path }) => asideOf(path)),
    );
    for (const { path, url, old } of files) {
      const incoming = arrived.get(asideOf(path));
      const error = errors.get(asideOf(path));
      if (error || !incoming) {
        outcomes.set(path, error ?? new LadingError('download-failed', `Nothing arrived from ${url}.`));
        continue;
      }
      const same = await isSame(dataset, path, old, incoming);
      const saved = old.staged && !unsaved.has(path);
      if (same && old.staged) {
        if (old.key && old.key !== incoming.key) otherKey.push({ url, path });
        outcomes.set(path, saved ? 'skipped' : 'done');
      } else if (same || (overwrite && saved)) {
        await renamePatiently(join(dataset.root, asideOf(path)), join(dataset.root, path));
        replaced.push(path);
        if (same === false && old.key) outdated.push({ key: old.key, url });
        outcomes.set(path, 'done');
      } else {
        const how = same === null ? 'cannot be compared with' : 'differs from';
        const advice = saved
          ? 'Choose to skip or to overwrite existing files.'
          : 'It has unsaved changes: save or move it first.';
        outcomes.set(
          path,
          new LadingError('exists', `A file with this name exists, and it ${how} ${url}. ${advice}`),
        );
      }
    }
  } finally {
    await uncancellable(async () => {
      await clearIncoming(
        dataset,
        files.map(({ path }) => path),
        true,
      );
      await stagePaths(dataset, replaced);
    });
  }
  for (const [path, error] of await download(dataset, otherKey, manner)) outcomes.set(path, error);
  // The URL holds something else now, so it is no copy of the old version.
  await unregisterUrls(dataset, outdated);
  return outcomes;
}
