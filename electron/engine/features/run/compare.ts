import { readlinkSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Verdict } from '@shared/contract/run';
import { createPatch } from 'diff';
import { matchesKey } from '../../annex/checksums';
import { objectPath } from '../../annex/objects';
import { describeFiles } from '../../annex/tracked-files';
import { type GitEntry, requireObjects, SYMLINK } from '../../git/objects';
import { blobIdOf } from '../../git/work-tree';
import { contentFile } from '../../model/content-file';
import type { Dataset } from '../../model/dataset';
import { entryAt } from '../../system/files';

const DIFF_BYTES = 1_000_000;
const DIFF_EDITS = 2000;

/** What a run's commit holds at a path, and the user's own dataset that holds it. */
export interface Recorded extends GitEntry {
  dataset: Dataset;
}

function patchOf(before: Buffer, after: Buffer): Pick<Verdict, 'note' | 'patch'> {
  if (before.includes(0) || after.includes(0)) return { note: 'It is not text, so no difference is shown.' };
  const patch = createPatch('', before.toString(), after.toString(), '', '', { maxEditLength: DIFF_EDITS });
  return patch ? { patch } : { note: 'Too many lines differ to show them.' };
}

/** Compares a file of the throwaway clone with what the run recorded. */
export async function compare(
  clone: Dataset,
  recorded: Recorded,
  original: Dataset | null,
): Promise<Verdict> {
  const { path, dataset, id, mode } = recorded;
  const verdict = (same: boolean, more = {}): Verdict => ({
    path,
    state: same ? 'identical' : 'different',
    ...more,
  });
  const entry = entryAt(join(clone.root, path));
  if (!entry) return { path, state: 'missing' };
  const [{ key = null, size = null } = {}] = await describeFiles(dataset, [recorded]);
  const blob = async (): Promise<Buffer | undefined> => (await requireObjects(dataset, [id]))[0];
  if (mode === SYMLINK && entry.isSymbolicLink()) {
    const same = readlinkSync(join(clone.root, path)) === (await blob())?.toString();
    if (same || !key) return verdict(same);
  }
  const file = await contentFile(clone, path).catch(() => null);
  if (!file) return verdict(false, { note: 'It is not a file that can be read.' });
  const content = key && objectPath(original ?? dataset, key);
  const same = key ? await matchesKey(file, key, content) : (await blobIdOf(clone, file)) === id;
  if (same) return verdict(true);
  if (key && !content) {
    const purpose = same === null ? 'compare the two' : 'see the difference';
    return verdict(false, {
      note: `The recorded content is not here. Get it and verify again to ${purpose}.`,
    });
  }
  if (Math.max(size ?? 0, statSync(file).size, content ? statSync(content).size : 0) > DIFF_BYTES)
    return verdict(false, { note: 'It is too large to show the difference.' });
  const before = content ? await readFile(content) : await blob();
  return verdict(false, before && patchOf(before, await readFile(file)));
}
