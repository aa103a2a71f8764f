import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { shortId } from '@shared/format';
import { commitIndex } from '../../git/commit';
import { type Dataset, openDataset } from '../../model/dataset';
import { nameOf } from '../../model/lineage/model';
import { loadVerdicts, planUpdate, presentOutputs } from '../../model/lineage/stale';
import type { Step } from '../../model/lineage/versions';
import { isRun, type Run } from '../../model/runs/list';
import { formatRunMessage } from '../../model/runs/record';
import { requireClean, unsavedPaths } from '../../model/status/clean';
import { withWriteLock } from '../../model/write-lock';
import { propagateAdjusted } from '../../operations/commit/commit';
import { recordUpwards } from '../../operations/commit/register';
import { rerunOne } from '../../operations/run/rerun';
import { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';

/** With no commit, nothing would say that the results hold for the new inputs, and they would stay stale. */
function recordSameResults(dataset: Dataset, { commit, message, record }: Run): Promise<void> {
  const text = formatRunMessage(message, { ...record.fields, chain: [...record.chain, commit] });
  return withWriteLock(dataset, async () => {
    await commitIndex(dataset, text, { messageOnly: true });
    await propagateAdjusted(dataset);
  });
}

async function isStillStale(top: Dataset, { run }: Step): Promise<boolean> {
  return [...(await loadVerdicts(top.root)).reasons.keys()].some((step) => step.run.commit === run.commit);
}

async function remake(top: Dataset, step: Step, run: Run, tally: Tally): Promise<string> {
  const { dataset } = step.home;
  const commit = await rerunOne(dataset, run, { tally });
  await uncancellable(async () => {
    if (!commit) await recordSameResults(dataset, run);
    await recordUpwards(top, dataset, `Bring ${step.home.prefix} up to date`);
  });
  return commit ? `saved as ${shortId(commit)}` : 'the results are the same';
}

export async function bringUpToDate(params: Parsed<'lineage.update'>): Promise<Result<'lineage.update'>> {
  const top = openDataset(params.dataset);
  const tally = new Tally();
  await withWriteLock(top, async () => {
    await requireClean(top);
    const verdicts = await loadVerdicts(top.root);
    for (const problem of verdicts.unreadable ?? []) tally.fail(problem.path, LadingError.from(problem));
    const plan = planUpdate(verdicts, params.paths);
    const agreed = params.agreed && new Set(params.agreed);
    if (agreed && plan.some(({ run }) => !agreed.has(run.commit))) {
      throw new LadingError(
        'plan-changed',
        'The dataset changed after the plan was shown, so nothing was run.',
      );
    }
    task().expect({ items: plan.length });
    const broken = new Set<Step>();
    for (const step of plan) {
      const { title } = nameOf(step);
      const onlyUpstream = verdicts.reasons.get(step)?.every(({ what }) => what === 'upstream');
      if ([...(verdicts.needs.get(step)?.keys() ?? [])].some((other) => broken.has(other))) {
        broken.add(step);
        tally.skipped++;
        tally.note(`${title}: not run, because a step before it failed.`);
      } else if (!isRun(step.run) || (onlyUpstream && !(await isStillStale(top, step)))) {
        tally.skipped++;
        tally.note(`${title}: its inputs came out the same, so it was not run.`);
      } else {
        try {
          tally.note(`${title}: ${await remake(top, step, step.run, tally)}.`);
          tally.done++;
        } catch (error) {
          broken.add(step);
          tally.fail(presentOutputs(step)[0]?.path ?? '', error);
          // What the failed command left would be taken for the next one's results.
          if ((await unsavedPaths(top)).length > 0) return tally.note('Stopped there.');
        }
      }
      task().advance({ items: 1 });
    }
    if (plan.length === 0 && !verdicts.unreadable) tally.note('Nothing is stale.');
  });
  return tally.report();
}
