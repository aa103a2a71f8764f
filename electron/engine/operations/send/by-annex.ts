import { LadingError } from '@shared/errors';
import { type AnnexRecord, recordText } from '../../annex/records';
import { copyKeysTo, totalSize } from '../../annex/transfer';
import type { Dataset } from '../../model/dataset';
import { logRetry, pause, pauseAfter } from '../../runtime/retry';
import { task } from '../../runtime/task';
import { explainFailure, knownCause } from '../../system/tool-errors';
import type { Sent } from './sent';

/** Why git-annex did not send something. */
export function copyFailure(record: AnnexRecord | undefined, stderr: string): LadingError {
  const said = record ? recordText(record) : '';
  const detail = `${said}\n${stderr}`.trim();
  const reason = said.replace(/^(to |checking ).*\.\.\.$/gm, '').trim() || stderr;
  const [, folder] = /directory (.+?) is not accessible/.exec(detail) ?? [];
  if (folder)
    return new LadingError('transfer-failed', `Its folder ${folder} is not there, or cannot be opened.`, {
      detail,
    });
  const cause = knownCause(detail) ?? explainFailure(reason || 'the sibling did not take it');
  return new LadingError(cause.code === 'tool-failed' ? 'transfer-failed' : cause.code, cause.message, {
    detail,
  });
}

/** Keys that failed for a passing reason get further rounds. A round in which some arrive earns the rest new tries. */
export async function sendByAnnex(
  dataset: Dataset,
  to: string,
  keys: string[],
  jobs: number | undefined,
  { moved, failed }: Sent,
): Promise<void> {
  let wasSending = false;
  for (let [open, failures] = [keys, 0]; open.length > 0; failures++) {
    const { records, stderr } = await copyKeysTo(dataset, to, open, jobs);
    const movedBefore = moved.size;
    for (const key of open) {
      const record = records.get(key);
      failed.delete(key);
      if (!record?.success) failed.set(key, copyFailure(record, stderr));
      else if (/^to /m.test(record.note ?? '')) moved.add(key);
    }
    if (moved.size > movedBefore) [failures, wasSending] = [0, true];
    open = open.filter((key) => pauseAfter(failed.get(key), failures, wasSending) !== null);
    const error = failed.get(open[0] ?? '');
    if (!error) return;
    const ms = pauseAfter(error, failures, wasSending) ?? 0;
    logRetry(error, ms);
    task().expect({ bytes: totalSize(open), items: open.length });
    await pause(ms);
  }
}
