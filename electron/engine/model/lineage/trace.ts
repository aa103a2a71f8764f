import type { GraphView } from '@shared/contract/lineage';
import { cleanPath, isWithin } from '@shared/paths';
import { followersOf, type Model, oncePerArray, reach } from './model';
import { presentOutputs } from './stale';
import type { Step, Version } from './versions';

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

export function stepsBehind({ steps }: Model, path: string): Set<Step> {
  return reach(
    steps.filter((step) => presentOutputs(step).some((version) => isAt(version, path))),
    parentsOf,
  );
}

export function readersOf(steps: Iterable<Step>, path: string): Step[] {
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
