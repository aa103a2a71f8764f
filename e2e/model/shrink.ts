import { canStack } from './layers';
import type { Failure } from './sequence';
import type { World } from './world';

/** How many steps one failure's shrinking may take in all. */
const EFFORT = 250;

/** The failure as it comes out now, if it does. Only the last step is judged. */
async function replay(world: World, failure: Failure): Promise<Failure | undefined> {
  await world.reset(failure.layers);
  for (const step of failure.steps.slice(0, -1)) await world.perform(step);
  const { findings } = await world.judge(failure.steps.at(-1));
  const found = findings.find(([kind]) => kind === failure.kind);
  return found && { ...failure, detail: found[1] };
}

/** Leaves out steps, in ever smaller runs, and then layers, while the last step still fails in the same way. */
export async function shrink(world: World, failure: Failure): Promise<Failure> {
  let [best, spent] = [failure, 0];
  async function improves(change: Partial<Failure>): Promise<boolean> {
    const candidate = { ...best, ...change };
    if (spent > EFFORT) return false;
    spent += candidate.steps.length;
    const found = await replay(world, candidate);
    best = found ?? best;
    return found !== undefined;
  }

  // Most failures come of the last few steps, and short sequences are cheap to try.
  for (const length of [2, 4, 8])
    if (length < best.steps.length) await improves({ steps: best.steps.slice(-length) });
  for (let run = Math.ceil(best.steps.length / 3); run >= 1; run = run === 1 ? 0 : Math.ceil(run / 2))
    for (let end = best.steps.length - 1; end > 0; end -= run)
      await improves({ steps: best.steps.filter((_, at) => at < end - run || at >= end) });
  for (const layer of failure.layers.toReversed()) {
    const layers = best.layers.filter((one) => one !== layer);
    if (canStack(layers)) await improves({ layers });
  }
  return best;
}
