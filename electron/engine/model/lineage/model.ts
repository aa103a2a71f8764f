import type { RunName } from '@shared/contract/lineage';
import { joinPath, relativeTo } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { uncancellable } from '../../runtime/task';
import { openDataset } from '../dataset';
import { isRun } from '../runs/list';
import { runSettings, substitutionsIn } from '../runs/settings';
import { patternsOf } from '../runs/step';
import { type RecordedMember, recordedMembers } from './members';
import { literalSegments, recordedSegments } from './patterns';
import { type Step, type Version, Versions } from './versions';

export interface Model {
  /** Oldest first within each dataset. */
  steps: Step[];
  /** Every version that a run read or wrote, or would read now. */
  versions: ReadonlyMap<string, Version[]>;
}

export const commandOf = ({ run }: Step): string => (isRun(run) ? run.record.cmd : '');

export function nameOf(step: Step): RunName {
  const { commit, message, date } = step.run;
  const cmd = commandOf(step);
  return { commit, subdataset: step.home.prefix, title: message.split('\n', 1)[0] || cmd, cmd, date };
}

/** The run that made the version as `reader` saw it. */
export function makerFor({ makers }: Version, reader: Step): Step | undefined {
  return (
    makers.findLast((maker) =>
      maker.home === reader.home ? maker.order < reader.order : maker.run.date <= reader.run.date,
    ) ?? makers.find((maker) => maker.home !== reader.home)
  );
}

/** Computes something once for each array of versions, however many runs share it. */
export function oncePerArray<T>(compute: (versions: Version[]) => T): (versions: Version[]) => T {
  const known = new WeakMap<Version[], T>();
  return (versions) => {
    if (!known.has(versions)) known.set(versions, compute(versions));
    return known.get(versions) as T;
  };
}

/** A rerun commits only what came out differently, yet it made the identical files just as well. */
async function inherit(step: Step, earlier: Step, versions: Versions): Promise<void> {
  for (const version of earlier.outputs) {
    if (version.makers.includes(step) || (step.left.has(version.path) && !version.closed)) continue;
    const path = literalSegments(relativeTo(version.path, step.home.prefix));
    const kept = version.closed || (await versions.match(step.home, path, step.run)).includes(version);
    if (kept && !step.outputs.includes(version)) step.outputs.push(version);
  }
}

async function readSteps(
  home: RecordedMember,
  versions: Versions,
  echoes: Map<string, string>,
): Promise<Step[]> {
  const [timeline, settings] = await Promise.all([versions.timeline(home), runSettings(home.dataset)]);
  const substitutions = substitutionsIn(settings);
  const steps: Step[] = [];
  const latest = new Map<string, Step>();
  for (const run of home.recorded.runs) {
    // A run that writes into a subdataset leaves a copy of its record there.
    if (echoes.get(run.commit) === run.message) continue;
    const step: Step = {
      run,
      home,
      order: steps.length,
      inputs: [],
      outputs: [],
      left: new Map(),
      parents: new Set(),
    };
    steps.push(step);
    for (const commit of await versions.credit(step, home, timeline.changesOf(run.commit))) {
      echoes.set(commit, run.message);
    }
    if (isRun(run)) {
      const { cmd, pwd, inputs, outputs, chain } = run.record;
      const recipe = JSON.stringify([cmd, pwd, inputs, outputs]);
      const earlier = latest.get(recipe) ?? latest.get(chain.at(-1) ?? '');
      if (earlier) await inherit(step, earlier, versions);
      latest.set(recipe, step).set(run.commit, step);
      const plain = patternsOf(run.record, 'inputs', substitutions);
      for (const [index, typed] of [
        ...plain,
        ...patternsOf(run.record, 'extraInputs', substitutions),
      ].entries()) {
        const segments = recordedSegments(typed, pwd, home.dataset.root);
        if (!segments) continue;
        step.inputs.push({
          pattern: joinPath(home.prefix, ...segments.map(({ text }) => text)),
          image: index === plain.length,
          seen: await versions.match(home, segments, { commit: run.parents[0] }),
          now: [],
          segments,
        });
      }
    }
    for (const version of step.outputs) version.makers.push(step);
  }
  for (const { inputs } of steps) {
    for (const input of inputs) input.now = await versions.match(home, input.segments, 'now');
  }
  return steps;
}

async function buildModel(members: RecordedMember[]): Promise<Model> {
  const versions = new Versions(members);
  const echoes = new Map<string, string>();
  let steps: Step[] = [];
  for (const member of members) {
    if (member.recorded.runs.length > 0) steps = steps.concat(await readSteps(member, versions, echoes));
  }
  versions.markCurrent();
  const made = oncePerArray((seen) => seen.filter(({ makers }) => makers.length > 0));
  for (const step of steps) {
    for (const version of step.inputs.flatMap(({ seen }) => made(seen))) {
      const maker = makerFor(version, step);
      if (maker) step.parents.add(maker);
    }
  }
  return { steps, versions: versions.byPath };
}

const models = new LRUCache<string, { members: RecordedMember[]; model: Promise<Model> }>({ max: 3 });

/** The runs of a dataset and its installed subdatasets, joined by the files between them. */
export async function loadModel(dataset: string, known?: RecordedMember[]): Promise<Model> {
  const top = openDataset(dataset);
  const members = known ?? (await recordedMembers(top));
  const cached = models.get(top.root);
  const unchanged =
    cached?.members.length === members.length &&
    cached.members.every(({ recorded }, index) => recorded === members[index]?.recorded);
  if (unchanged) return cached.model;
  const model = uncancellable(() => buildModel(members));
  models.set(top.root, { members, model });
  model.catch(() => models.delete(top.root));
  return model;
}

/** The starts and all that `next` leads to, nearest first. */
export function reach(starts: Iterable<Step>, next: (step: Step) => Iterable<Step>): Set<Step> {
  const found = new Set(starts);
  for (const step of found) for (const other of next(step)) found.add(other);
  return found;
}

/** Each step after those that `before` names for it. It does not recurse: a chain may be thousands long. */
export function inOrder(steps: Set<Step>, before: (step: Step) => Iterable<Step>): Step[] {
  const ordered = new Set<Step>();
  const opened = new Set<Step>();
  const stack = [...steps].sort((a, b) => b.run.date - a.run.date || b.order - a.order);
  for (let step = stack.at(-1); step; step = stack.at(-1)) {
    if (opened.has(step)) {
      ordered.add(step);
      stack.pop();
      continue;
    }
    opened.add(step);
    for (const other of before(step)) if (steps.has(other) && !opened.has(other)) stack.push(other);
  }
  return [...ordered];
}

/** Turns "is needed by" round. */
export function followersOf(steps: Step[], before: (step: Step) => Iterable<Step>): (step: Step) => Step[] {
  const followers = new Map(steps.map((step): [Step, Step[]] => [step, []]));
  for (const step of steps) for (const other of before(step)) followers.get(other)?.push(step);
  return (step) => followers.get(step) ?? [];
}
