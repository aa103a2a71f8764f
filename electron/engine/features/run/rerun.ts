import type { Parsed, Result } from '@shared/contract';
import { plural, shortId } from '@shared/format';
import { requireIdentity } from '../../git/identity';
import { requireFinished } from '../../git/unfinished';
import { forThisMachine } from '../../model/containers/runtimes';
import { type Dataset, openDataset } from '../../model/dataset';
import { commitsInRange, type Plan, planRerun } from '../../model/runs/rerun-plan';
import { requireClean, unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { keepingIn } from '../../operations/checkout/aside';
import { getSidecars, rerunOne } from '../../operations/run/rerun';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { moveTo, pick, Replay } from './replay';

async function carryOut(
  dataset: Dataset,
  plan: Plan,
  params: Parsed<'run.rerun'>,
  tally: Tally,
): Promise<void> {
  const { message, explicit } = params;
  const branch = params.branch || undefined;
  const keeping = keepingIn(dataset, 'Replaced by a rerun', tally);
  if (plan.onto || branch) await moveTo(keeping, plan.onto ?? 'HEAD', branch);
  const replay = plan.onto ? new Replay(keeping, plan.onto, branch) : null;
  task().expect({ items: plan.moves.filter(({ action }) => action === 'run').length });
  for (const move of plan.moves) {
    const run = async (): Promise<void> => {
      if (move.action !== 'run') return;
      // On an older base, a subdataset that was added later lies there untracked.
      const unsaved = replay || explicit ? await unsavedPaths(dataset) : [];
      const commit = await rerunOne(dataset, move.commit, { message, explicit, unsaved, tally });
      const outcome = commit ? `saved as ${shortId(commit)}` : 'the same results, so nothing to save';
      tally.note(`${move.commit.message.split('\n', 1)[0]}: ${outcome}.`);
      tally.done++;
      task().advance({ items: 1 });
    };
    try {
      if (replay) await replay.make(move, run);
      else await (move.action === 'pick' ? pick(keeping, move.commit) : run());
    } catch (error) {
      if (tally.done === 0 && !replay) throw error;
      tally.fail('', error);
      return tally.note(`Stopped at ${shortId(move.commit.commit)}.`);
    }
  }
}

export async function rerunRange(params: Parsed<'run.rerun'>): Promise<Result<'run.rerun'>> {
  const dataset = openDataset(params.dataset);
  const tally = new Tally();
  await withWriteLock(dataset, async () => {
    requireFinished(dataset);
    if (!params.explicit || params.onto !== undefined || params.branch) await requireClean(dataset);
    await requireIdentity(dataset);
    await getSidecars(dataset, await commitsInRange(dataset, params));
    const plan = await planRerun(dataset, params);
    // A missing runtime is named now, not after hours of earlier steps.
    for (const move of plan.moves) if (move.action === 'run') forThisMachine(move.commit.record.cmd);
    await carryOut(dataset, plan, params, tally);
    tally.skipped += plan.foreign;
    if (plan.foreign > 0) tally.note(`Left out ${plural(plan.foreign, 'run')} of another dataset.`);
    if (params.branch) tally.note(`The dataset is now on the branch ${params.branch}.`);
    else if (plan.onto) tally.note('The dataset is now on no branch. Make one to keep these results.');
  });
  return tally.report();
}
