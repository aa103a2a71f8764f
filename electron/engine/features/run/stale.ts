import type { Parsed, Result } from '@shared/contract';
import { nameOf } from '../../model/lineage/model';
import { loadVerdicts, planUpdate, presentOutputs } from '../../model/lineage/stale';

export async function listStale(params: Parsed<'run.stale'>): Promise<Result<'run.stale'>> {
  const verdicts = await loadVerdicts(params.dataset);
  const plan = planUpdate(verdicts, params.paths).map((step) => ({
    step,
    reasons: verdicts.reasons.get(step) ?? [],
  }));
  const files = plan
    .flatMap(({ step, reasons }) => presentOutputs(step).map(({ path }) => ({ path, reasons })))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .filter(({ path }, index, all) => path !== all[index - 1]?.path);
  return {
    stale: files.map(({ path }) => path),
    reasons: files.flatMap(({ reasons }) => reasons.slice(0, 1)),
    plan: plan.map(({ step, reasons }) => ({ ...nameOf(step), reasons })),
    ...(verdicts.unreadable && { unreadable: verdicts.unreadable }),
  };
}
