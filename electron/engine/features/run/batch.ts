import type { Parsed, Result } from '@shared/contract';
import { hasCode } from '@shared/errors';
import { cancelBatch } from '../../operations/batch/control';
import { startBatch } from '../../operations/batch/submit';
import { mergeBatch } from '../../operations/batch/wait';
import { uncancellable } from '../../runtime/task';

export async function runBatch(params: Parsed<'run.batch'>): Promise<Result<'run.batch'>> {
  const { dataset } = params;
  const { id } = await startBatch(params);
  try {
    return { ...(await mergeBatch({ dataset, id, wait: true })), id };
  } catch (error) {
    if (hasCode(error, 'cancelled')) await uncancellable(() => cancelBatch({ dataset, id }));
    throw error;
  }
}
