import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { GraphView } from '@shared/contract/lineage';
import { cleanPath, isWithin } from '@shared/paths';
import { openDataset } from '../datasets/dataset';
import { locate, noSuchPath, notInstalled } from '../datasets/locate';
import { entryAt } from '../system/files';
import { followersOf, loadModel, type Model, makerFor, nameOf, oncePerArray, reach } from './model';
import { loadVerdicts, presentOutputs } from './stale';
import type { Step, Version } from './versions';

const USES_NAMED = 5;

const parentsOf = ({ parents }: Step): Set<Step> => parents;

/** The runs behind any present file. */
export function liveSteps({ steps }: Model): Set<Step> {
  return reach(
    steps.filter((step) => presentOutputs(step).length > 0),
    parentsOf,
  );
}

/** Whether a version is the file at `path`, lies in that folder, or stands for the closed subdataset that holds it. */
export function isAt(version: Version, path: string): boolean {
  return (
    isWithin(version.path, path) || (version.closed?.path === version.path && isWithin(path, version.path))
  );
}

function stepsBehind({ steps }: Model, path: string): Set<Step> {
  return reach(
    steps.filter((step) => presentOutputs(step).some((version) => isAt(version, path))),
    parentsOf,
  );
}

function readersOf(steps: Iterable<Step>, path: string): Step[] {
  const holds = oncePerArray((versions) => versions.some((version) => isAt(version, path)));
  return [...steps].filter(({ inputs }) => inputs.some(({ seen }) => holds(seen)));
}

/** The runs that a view of the graph shows. */
export function selectSteps(model: Model, { path, direction, superseded }: GraphView): Set<Step> {
  const all = superseded ? new Set(model.steps) : liveSteps(model);
  if (path === undefined) return all;
  const focus = cleanPath(path);
  if (direction === 'down') return reach(readersOf(all, focus), followersOf([...all], parentsOf));
  if (!superseded) return stepsBehind(model, focus);
  return reach(
    model.steps.filter(({ outputs }) => outputs.some((version) => isAt(version, focus))),
    parentsOf,
  );
}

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
