import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { OPERATION_NAMES } from '@shared/unfinished';
import { requireIdentity } from '../../git/identity';
import { conflictedFiles } from '../../git/ls-files';
import { sameEntry } from '../../git/raw-diff';
import { stagedChanges } from '../../git/trees';
import {
  continueOperation,
  isAtCommit,
  stepsLeft,
  unfinishedError,
  unfinishedIn,
} from '../../git/unfinished';
import { type Dataset, openDataset } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { scanDataset } from '../../model/status/scan';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn } from '../../operations/checkout/aside';
import { guardUnseen, targetsOfCommits } from '../../operations/checkout/guard';
import { stageFiles } from '../../operations/save/stage';
import { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';

/** An edit to a file of the step belongs to the step. A rebase goes on only once no tracked file has any other. */
async function stageStep(dataset: Dataset, everyTracked: boolean): Promise<void> {
  const changes = await scanDataset(dataset);
  const conflicts = changes.filter(({ conflict }) => conflict).map(({ path }) => path);
  if (conflicts.length > 0)
    throw new LadingError('conflict', `Settle the conflicts in ${someNames(conflicts)} first.`);
  const edits = changes.filter(
    ({ subdataset, unstaged, head, index }) =>
      !subdataset && unstaged && index && (everyTracked || !sameEntry(head, index)),
  );
  for (const error of (await stageFiles(dataset, edits)).values()) throw error;
}

export function continueUnfinished(params: Parsed<'merge.continue'>): Promise<Result<'merge.continue'>> {
  const dataset = openDataset(params.dataset);
  const tally = new Tally();
  return withWriteLock(dataset, async () => {
    const operation = unfinishedIn(dataset);
    if (!operation) return { done: 0, skipped: 1, failures: [] };
    if (operation === 'merge' || operation === 'bisect') throw unfinishedError(dataset, operation);
    const name = OPERATION_NAMES[operation];
    const { commits, runsCommands } = await stepsLeft(dataset);
    if (runsCommands)
      throw new LadingError(
        'unfinished-operation',
        'This rebase is set to run commands, so Lading does not continue it. Run `git rebase --continue`, or abort it.',
      );
    await requireIdentity(dataset);
    await stageStep(dataset, operation === 'rebase' || operation === 'am');
    const isEmpty = (await stagedChanges(dataset)).length === 0;
    if (isEmpty && operation === 'am')
      throw new LadingError(
        'conflict',
        'Nothing of the present patch is applied. Make its changes in the files, or abort.',
      );
    await uncancellable(async () => {
      await guardUnseen(
        keepingIn(dataset, `Replaced by a ${name}`, tally),
        dataset,
        await targetsOfCommits(dataset, commits),
      );
      await continueOperation(dataset, operation, {
        skip: isEmpty && operation !== 'rebase' && isAtCommit(dataset),
      });
    });
    tally.done++;
    const conflicts = await conflictedFiles(dataset);
    if (unfinishedIn(dataset) !== operation) tally.note(`The ${name} is finished.`);
    else if (conflicts.length === 0) tally.note(`The ${name} went on, and has stopped at a later step.`);
    else
      tally.fail(
        '',
        new LadingError(
          'conflict',
          `The ${name} went on, and has stopped at conflicts in ${someNames(conflicts)}.`,
        ),
      );
    return tally.report();
  });
}
