import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { quote } from '@shared/shell';
import { openDataset } from '../../model/dataset';
import { attemptOf } from '../../operations/batch/formats';
import { onSite } from '../../operations/batch/site';
import { TELLING_LINES } from '../../operations/batch/slurm';
import { isActive, refresh } from '../../operations/batch/status';
import { attemptsOf, readBatch, withBatch } from '../../operations/batch/store';
import { deleteBatch, ownFolder } from '../../operations/batch/submit';
import { removeTree } from '../../system/files';

const LOG_BYTES = 200_000;

export async function readJobLog({ dataset, id, job }: Parsed<'batch.log'>): Promise<Result<'batch.log'>> {
  const batch = await readBatch(openDataset(dataset), id);
  const attempt = attemptsOf(batch).get(job);
  if (!attempt) return { text: '' };
  const name = attemptOf(attempt.round.name, attempt.index);
  // The scheduler's file repeats the command's output, so it is shown whole only if Lading never started.
  const script = `cd ${quote(batch.folder)}/logs
if [ -e ${name}.log ]; then
  tail -c ${LOG_BYTES} ${name}.log
  grep -a -E ${quote(TELLING_LINES)} ${name}.out || :
else tail -c ${LOG_BYTES} ${name}.out || :
fi`;
  return { text: await onSite(batch.cluster, script) };
}

export function removeBatch(params: Parsed<'batch.remove'>): Promise<Result<'batch.remove'>> {
  const dataset = openDataset(params.dataset);
  return withBatch(dataset, params.id, async (batch) => {
    if (!params.discard) await refresh(dataset, batch);
    if (batch.jobs.some(isActive))
      throw new LadingError('batch-running', 'This batch still has jobs to do. Cancel them first.');
    const unmerged = batch.jobs.filter(({ state }) => state === 'finished' || state === 'conflict').length;
    if (unmerged > 0 && !params.discard) {
      throw new LadingError(
        'unmerged-results',
        `The results of ${plural(unmerged, 'job')} are not merged, so the batch was kept.`,
      );
    }
    await deleteBatch(dataset, batch);
    await removeTree(ownFolder(dataset, batch.id));
    return { done: 1, skipped: 0, failures: [] };
  });
}
