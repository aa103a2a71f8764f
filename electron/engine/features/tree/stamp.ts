import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { entryAt, namesIn, stampOf } from '../../system/files';

/** An edit in place does not touch its folder, so the children of folders up to this size are looked at too. */
const FOLDER_BYTES = 32_768;
/** Windows gives every folder the size 0. */
const FOLDER_NAMES = 2000;
const OWN_STATE = ['HEAD', 'index', 'logs/HEAD', 'FETCH_HEAD', 'MERGE_HEAD'];
const COMMON_STATE = [
  'config',
  'packed-refs',
  'reftable',
  'refs/heads',
  'refs/tags',
  'refs/remotes',
  'annex/journal',
  'annex/objects',
];

async function datasetStamps({ gitDir, commonDir }: Dataset): Promise<string[]> {
  const remotes = (await namesIn(join(commonDir, 'refs/remotes'))).map((name) => `refs/remotes/${name}`);
  return [
    ...OWN_STATE.map((name) => join(gitDir, name)),
    ...[...COMMON_STATE, ...remotes].map((name) => join(commonDir, name)),
  ].map(stampOf);
}

/**
 * The window polls this rather than holding watchers: polling works on the network file systems of clusters,
 * costs only what is on screen, and cannot run out of handles.
 */
export async function stampTree(params: Parsed<'tree.stamp'>): Promise<Result<'tree.stamp'>> {
  const top = openDataset(params.dataset);
  const hash = createHash('sha1');
  const datasets = new Map([[top.root, top]]);
  for (const path of params.paths) {
    const at = await locate(top, path).catch(() => null);
    if (!at) continue;
    datasets.set(at.dataset.root, at.dataset);
    const folder = join(at.dataset.root, at.path);
    hash.update(`${stampOf(folder)}\n`);
    if ((entryAt(folder)?.size ?? 0) > FOLDER_BYTES) continue;
    const names = await namesIn(folder);
    for (const name of names.length > FOLDER_NAMES ? [] : names)
      if (name !== '.git') hash.update(`${stampOf(join(folder, name))}\n`);
  }
  for (const dataset of datasets.values()) hash.update((await datasetStamps(dataset)).join('\n'));
  return { stamp: hash.digest('hex') };
}
