import type { Failure } from '@shared/contract/common';
import type { Reason } from '@shared/contract/lineage';
import { cleanPath, isWithin, joinPath } from '@shared/paths';
import { inParallel } from '../../runtime/parallel';
import { openDataset } from '../dataset';
import { scanDataset } from '../status/scan';
import { type RecordedMember, recordedMembers } from './members';
import { followersOf, inOrder, loadModel, type Model, makerFor, oncePerArray, reach } from './model';
import type { Input, Step, Version } from './versions';

const REASONS_KEPT = 5;

export interface Verdicts {
  /** Has the stale runs only. */
  reasons: Map<Step, Reason[]>;
  /** For each run, the runs whose staleness it shares, with the file between them. */
  needs: Map<Step, Map<Step, string>>;
}

interface Difference {
  path: string;
  seen?: Version;
  now?: Version;
}

function differences({ seen, now }: Input): Difference[] {
  if (seen === now) return [];
  const before = new Map(seen.map((version) => [version.path, version]));
  const after = new Map(now.map((version) => [version.path, version]));
  // Where the version that the run saw cannot be read, the files there now are not news.
  const unreadable = seen.flatMap(({ closed }) => (closed?.installed ? [closed.path] : []));
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((path) => ({ path, seen: before.get(path), now: after.get(path) }))
    .filter(
      ({ path, seen, now }) => seen !== now && (seen || !unreadable.some((sub) => isWithin(path, sub))),
    );
}

/** A run that edits its input, or whose input folder later receives what was made from it, is not stale for that. */
function isOwnDoing(step: Step, { path, now }: Difference): boolean {
  if (step.left.has(path) && step.left.get(path) === (now?.content ?? null)) return true;
  if (now?.closed && step.left.get(now.closed.path) === now.content) return true;
  const maker = now?.makers.at(-1);
  return !!maker && (maker.parents.has(step) || reach([maker], ({ parents }) => parents).has(step));
}

function reasonFor(input: Input, { path, seen, now }: Difference): Reason {
  if (input.image) return { what: 'image', path: input.pattern };
  const closed = (seen ?? now)?.closed;
  if (closed) return { what: 'subdataset', path: closed.path };
  return { what: !seen ? 'added' : now ? 'changed' : 'removed', path };
}

export function judge({ steps }: Model, unsaved: ReadonlySet<string>): Verdicts {
  const reasons = new Map<Step, Reason[]>();
  const needs: Verdicts['needs'] = new Map();
  const blame = (step: Step, reason: Reason): void => {
    const known = reasons.get(step) ?? [];
    if (known.length < REASONS_KEPT && !known.some(({ path }) => path === reason.path)) known.push(reason);
    reasons.set(step, known);
  };
  const compared = new WeakMap<Version[], Difference[]>();
  const made = oncePerArray((versions) => versions.filter(({ makers }) => makers.length > 0));
  const edited = oncePerArray((versions) => versions.filter(({ path }) => unsaved.has(path)));
  for (const step of steps) {
    const needed = new Map<Step, string>();
    needs.set(step, needed);
    const need = (maker: Step | undefined, path: string): unknown =>
      maker && maker !== step && needed.set(maker, path);
    for (const input of step.inputs) {
      const changes = compared.get(input.seen) ?? differences(input);
      compared.set(input.seen, changes);
      for (const change of changes) {
        if (isOwnDoing(step, change)) need(change.seen && makerFor(change.seen, step), change.path);
        else {
          blame(step, reasonFor(input, change));
          need(change.now?.makers.at(-1), change.path);
        }
      }
      for (const { current, makers, path } of made(input.seen)) if (current) need(makers.at(-1), path);
      for (const { path } of edited(input.now))
        if (!step.left.has(path)) blame(step, { what: 'unsaved', path });
    }
  }
  const stale = reach(
    reasons.keys(),
    followersOf(steps, (step) => needs.get(step)?.keys() ?? []),
  );
  for (const step of stale) {
    for (const [maker, path] of needs.get(step) ?? [])
      if (stale.has(maker)) blame(step, { what: 'upstream', path });
  }
  return { reasons, needs };
}

/** Only the datasets that hold an input are asked. */
async function unsavedInputs({ steps }: Model, scan: typeof scanDataset): Promise<Set<string>> {
  const homes = new Set<RecordedMember>();
  for (const now of new Set(steps.flatMap(({ inputs }) => inputs.map((input) => input.now)))) {
    for (const { home, closed } of now) if (!closed) homes.add(home);
  }
  const found = await inParallel(homes, async ({ dataset, prefix }) =>
    (await scan(dataset)).map(({ path }) => joinPath(prefix, path)),
  );
  return new Set(found.flat());
}

export async function loadVerdicts(dataset: string): Promise<Model & Verdicts & { unreadable?: Failure[] }> {
  const top = openDataset(dataset);
  const unreadable: Failure[] = [];
  const members = await recordedMembers(top, unreadable);
  // Runs mostly read from their own dataset, so git can look at that while the model is built.
  const early = members[0]?.recorded.runs.length ? scanDataset(top) : undefined;
  const [model] = await Promise.all([loadModel(dataset, members), early]);
  const scan: typeof scanDataset = (one) => (one.root === top.root && early) || scanDataset(one);
  return {
    ...model,
    ...judge(model, await unsavedInputs(model, scan)),
    ...(unreadable.length > 0 && { unreadable }),
  };
}

/** The files whose present content is this run's work. */
export function presentOutputs(step: Step): Version[] {
  return step.outputs.filter(({ current, makers }) => current && makers.at(-1) === step);
}

/** The stale runs that the stale files under `paths` need, each after those that it depends on. */
export function planUpdate({ reasons, needs }: Verdicts, paths = ['']): Step[] {
  const folders = paths.map(cleanPath);
  const wanted = [...reasons.keys()].filter((step) =>
    presentOutputs(step).some(({ path }) => folders.some((folder) => isWithin(path, folder))),
  );
  const staleNeeds = (step: Step): Step[] =>
    [...(needs.get(step)?.keys() ?? [])].filter((other) => reasons.has(other));
  return inOrder(reach(wanted, staleNeeds), staleNeeds);
}
