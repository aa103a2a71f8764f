import type { Parsed, Result } from '@shared/contract';
import { cleanPath } from '@shared/paths';
import { loadModel, nameOf } from '../../model/lineage/model';
import { loadVerdicts } from '../../model/lineage/stale';
import { liveSteps, readersOf } from '../../model/lineage/trace';

const USES_NAMED = 5;

export async function describeFile(params: Parsed<'lineage.file'>): Promise<Result<'lineage.file'>> {
  const path = cleanPath(params.path);
  const model = await loadModel(params.dataset);
  const versions = model.versions.get(path) ?? [];
  const maker = versions.find(({ current }) => current)?.makers.at(-1);
  const lastMaker =
    maker ?? model.steps.findLast(({ outputs }) => outputs.some((made) => made.path === path));
  const readers = readersOf(liveSteps(model), path).reverse();
  return {
    madeBy: lastMaker ? nameOf(lastMaker) : null,
    editedSince: !maker && !!lastMaker,
    reasons: (maker && (await loadVerdicts(params.dataset)).reasons.get(maker)) || [],
    usedBy: readers.slice(0, USES_NAMED).map(nameOf),
    uses: readers.length,
  };
}
