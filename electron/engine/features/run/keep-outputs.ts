import { copyFile, mkdir, mkdtemp } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Verdict } from '@shared/contract/run';
import { initRepository } from '../../git/init';
import { contentFile } from '../../model/content-file';
import type { Dataset } from '../../model/dataset';
import { KEPT_OUTPUTS, verifyFolder } from '../../operations/run/throwaway-folder';
import { entryAt, removeTree } from '../../system/files';
import { withoutAskingAgain } from '../../system/guard';
import { native } from '../../system/raw-bytes';
import { scratchPrefix } from '../../system/scratch-folders';

const MOST_FILES = 1000;
const MOST_BYTES = 300e6;

/** By the run that was verified. */
const folders = new Map<string, string>();

/**
 * Copies the outputs that came out differently to a work tree of their own, which previews and comparisons can read
 * once the clone is gone, and marks their verdicts. It lasts until the run is verified again or the engine has ended.
 */
export async function keepOutputs(
  clone: Dataset,
  run: string,
  verdicts: Verdict[],
): Promise<string | undefined> {
  const earlier = folders.get(run);
  if (earlier) await removeTree(earlier);
  const wanted = verdicts
    .filter(({ state }) => state === 'different' || state === 'extra')
    .slice(0, MOST_FILES);
  if (wanted.length === 0) return undefined;
  const root = await mkdtemp(join(verifyFolder(), scratchPrefix(KEPT_OUTPUTS)));
  folders.set(run, root);
  await withoutAskingAgain(() => initRepository(root));
  let room = MOST_BYTES;
  for (const verdict of wanted) {
    const file = await contentFile(clone, verdict.path).catch(() => null);
    const size = file ? entryAt(file)?.size : undefined;
    if (!file || size === undefined || size > room) continue;
    room -= size;
    const copy = join(root, verdict.path);
    await mkdir(native(dirname(copy)), { recursive: true });
    await copyFile(native(file), native(copy));
    verdict.kept = true;
  }
  return root;
}
