import { chooseLayers, type Layer } from './layers';
import { Random } from './random';
import type { Outcome, Step } from './step';
import { ANNEX_STEPS, MODE_STEPS } from './steps/annex';
import { FILE_STEPS } from './steps/files';
import { GIT_STEPS } from './steps/git';
import { LADING_STEPS } from './steps/lading';
import { SIBLING_STEPS } from './steps/siblings';
import { type Focus, type Kind, Situation } from './steps/situation';
import type { World } from './world';

const KINDS: Record<string, Kind> = {
  ...LADING_STEPS,
  ...FILE_STEPS,
  ...GIT_STEPS,
  ...ANNEX_STEPS,
  ...SIBLING_STEPS,
};

/** The last of its steps breaks a promise. */
export interface Failure {
  seed: number;
  kind: string;
  detail: string;
  layers: Layer[];
  steps: Step[];
}

export interface Played {
  seed: number;
  /** Each step, with the first reason for its refusal. */
  taken: { step: Step; refusal?: Outcome['problems'][number] }[];
  /** The first of each kind. */
  failures: Failure[];
}

export const lengthOf = (seed: number): number => new Random(-seed).between(25, 40);

/** Chooses steps, each by what the last left, and judges them. It goes on after a failure. */
export async function play(world: World, seed: number): Promise<Played> {
  const random = new Random(seed);
  const layers = chooseLayers(random);
  const names = Object.keys(KINDS).filter((name) => !KINDS[name].rare || random.chance(0.4));
  const opening = Object.keys(MODE_STEPS).filter(() => random.chance(0.2));
  const focus: Focus = {};
  const { taken, failures }: Played = { seed, taken: [], failures: [] };
  let likely: string[] = [];
  await world.reset(layers);
  while (taken.length < lengthOf(seed)) {
    const follows = likely.length > 0 && random.chance(0.7);
    const name =
      opening.shift() ??
      (follows ? random.among(likely) : random.weighted(names, (one) => KINDS[one].weight));
    const actions = [
      KINDS[name].make(new Situation(world.survey, random, focus, taken.length + 1)) || [],
    ].flat();
    if (actions.length > 0) likely = KINDS[name].next ?? [];
    for (const action of actions) {
      const step = { ...action, kind: name };
      const { outcome, findings } = await world.judge(step);
      taken.push({ step, refusal: outcome.problems[0] });
      for (const [kind, detail] of findings)
        if (!failures.some((failure) => failure.kind === kind))
          failures.push({ seed, kind, detail, layers, steps: taken.map((one) => one.step) });
    }
  }
  return { seed, taken, failures };
}
