import type { Parsed, Result } from '@shared/contract';
import { annex, ensureAnnex } from '../annex/annex';
import { openDataset } from '../datasets/dataset';
import { withWriteLock } from '../datasets/write-lock';

export function enableRemote(
  params: Parsed<'content.enableRemote'>,
): Promise<Result<'content.enableRemote'>> {
  const dataset = openDataset(params.dataset);
  return withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    await annex(dataset, ['enableremote', '--', params.name]);
    return { done: 1, skipped: 0, failures: [], notes: [`Enabled ${params.name}.`] };
  });
}
