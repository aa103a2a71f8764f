import { hasCode, toProblem } from '@shared/errors';
import { readChecks, recordChecks } from '../../model/copies/checks';
import { diskOf } from '../../model/copies/store-look';
import type { Dataset } from '../../model/dataset';
import { folderOf, type GitAddress } from '../../model/siblings/address';
import { throwIfCancelled } from '../../runtime/task';

/** A folder is looked into by every query, so for one only its disk has to be kept, and roughly when it was last there. */
const FOLDER_NOTED_EVERY_MS = 60_000;

/** Runs an exchange with a git sibling, and keeps when it was, or why it failed. */
export async function notingContact<T>(
  dataset: Dataset,
  address: GitAddress,
  exchange: () => Promise<T>,
): Promise<T> {
  const subject = { url: address.url };
  const folder = folderOf(address);
  const at = Date.now();
  const result = await exchange().catch(async (error) => {
    throwIfCancelled();
    const state = hasCode(error, 'source-not-found') ? 'gone' : 'unchecked';
    if (!folder)
      await recordChecks(dataset, subject, { trouble: { state, reason: toProblem(error).message } });
    throw error;
  });
  const disk = folder ? diskOf(folder) : undefined;
  const before = await readChecks(dataset, subject);
  if (!disk || disk !== before.disk || at - (before.at ?? 0) > FOLDER_NOTED_EVERY_MS)
    await recordChecks(dataset, subject, { at, disk });
  return result;
}
