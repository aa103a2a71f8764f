import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { cleanPath } from '@shared/paths';
import { openDataset } from '../../model/dataset';
import { loadModel, makerFor, nameOf } from '../../model/lineage/model';
import { stepsBehind } from '../../model/lineage/trace';
import { locate, noSuchPath, notInstalled } from '../../model/locate';
import { entryAt } from '../../system/files';

export async function traceLineage(params: Parsed<'run.lineage'>): Promise<Result<'run.lineage'>> {
  const top = openDataset(params.dataset);
  const at = await locate(top, params.path);
  if (!at.missing && !entryAt(join(at.dataset.root, at.path))) throw noSuchPath(params.path);
  const steps = stepsBehind(await loadModel(params.dataset), cleanPath(params.path));
  if (at.missing && steps.size === 0) throw notInstalled(top, cleanPath(`./${at.prefix}/${at.missing.path}`));
  const sources = new Set<string>();
  for (const step of steps) {
    for (const { seen, image, pattern } of step.inputs) {
      for (const version of seen) if (!makerFor(version, step)) sources.add(image ? pattern : version.path);
    }
  }
  return { runs: [...steps].map(nameOf), sources: [...sources].sort() };
}
