// @module-tag datalad
// @module-tag linux

import { beforeAll, describe, expect, test } from 'vitest';
import { scriptOf } from '../../e2e/model/script';
import { play } from '../../e2e/model/sequence';
import { shrink } from '../../e2e/model/shrink';
import { call } from '../../e2e/model/step';
import { written } from '../../e2e/model/steps/files';
import { LEAST_SUCCESS, successOfJobs } from '../../e2e/model/tally';
import { World } from '../../e2e/model/world';
import { checkout } from '../../e2e/support/sandbox';

// The parts of `npm run model` that run in the second tier.

const LAYERS = ['top', 'backup', 'backedUp'];
const dataset = 'ds';

let world;
beforeAll(async () => {
  world = await World.start(checkout);
  return () => world.programs.stop();
});

test('six random sequences lose nothing, and say nothing false', { timeout: 900_000 }, async () => {
  const sequences = [];
  for (const seed of [1100, 1101, 1102, 1103, 1104, 1105]) sequences.push(await play(world, seed));
  expect(sequences.flatMap(({ failures }) => failures.map(scriptOf))).toEqual([]);
  expect(successOfJobs(sequences.flatMap(({ taken }) => taken))).toBeGreaterThanOrEqual(LEAST_SUCCESS);
});

describe('the oracle', () => {
  /** A world whose engine does something wrong after each real call. */
  function withFault(plant) {
    const lading = async (request) => {
      const outcome = await world.programs.lading(request);
      await plant(request.method, outcome);
      return outcome;
    };
    return new World(world.folder, { ...world.programs, lading });
  }

  async function kindsFound(faulty, ...actions) {
    await faulty.reset(LAYERS);
    const kinds = [];
    for (const action of actions) kinds.push(...(await faulty.judge(action)).findings.map(([kind]) => kind));
    return kinds;
  }

  const edit = { shell: written('ds/a.bin', 1) };
  const save = call('dataset.save', { dataset, message: 'Edit' });

  test('notices a planted loss, and shrinks it to the steps that matter', async () => {
    const faulty = withFault(
      (method) => method === 'changes.discard' && world.programs.shell('rm -r ds/.git/lading/discarded'),
    );
    const discard = call('changes.discard', { dataset });
    const steps = [
      { shell: written('ds/u.txt', 2) },
      save,
      edit,
      call('storage.safety', { dataset }),
      discard,
    ];
    expect(await kindsFound(world, ...steps)).toEqual([]);
    expect(await kindsFound(faulty, ...steps)).toEqual(['changes.discard loses bytes']);

    const shrunk = await shrink(faulty, {
      seed: 0,
      kind: 'changes.discard loses bytes',
      layers: LAYERS,
      steps,
    });
    expect(shrunk).toMatchObject({ layers: ['top'], steps: [edit, discard] });
    expect(scriptOf(shrunk)).toContain('# Wrong: changes.discard loses bytes: the bytes of ds/a.bin');
  });

  test('notices a planted false "safe" and a planted false "done"', async () => {
    const faulty = withFault(async (method, { result }) => {
      if (method === 'storage.safety') result.datasets[0].onlyHere.files = 0;
      if (method === 'sibling.push') await world.programs.shell('git -C backup reset -q --hard HEAD~');
    });
    const steps = [
      edit,
      save,
      call('storage.safety', { dataset }),
      call('sibling.push', { dataset, to: 'backup' }),
    ];
    expect(await kindsFound(world, ...steps)).toEqual([]);
    expect(new Set(await kindsFound(faulty, ...steps))).toEqual(
      new Set(['storage.safety counts a copy that is none', 'sibling.push leaves history behind']),
    );
  });
});
