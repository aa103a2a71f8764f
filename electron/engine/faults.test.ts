// @module-tag slow
// @module-tag linux

import { beforeAll, expect, test } from 'vitest';
import { startHarness } from '../../e2e/faults/trial';

// A slice of `npm run faults`.

let run;
beforeAll(async () => {
  run = await startHarness();
});

test.for([
  ['clone', 'engine killed', 0.05],
  ['clone', 'disk full', 0.25],
  ['get', 'git-annex killed', 0.6],
  ['download', 'engine killed', 0.8],
  ['download', 'connection cut', 0.5],
  ['store', 'connection cut', 0.5],
  ['save', 'engine killed', 0.6],
  ['push', 'disk full', 0.4],
  ['drop', 'second Lading', 0.3],
  ['drop', 'disk full', 0.16],
  ['run', 'engine killed', 0.83],
  ['import', 'connection cut', 0.5],
  ['import', 'disk full', 0.68],
])('%s, %s: nothing is lost, and repeating it completes it', async ([operation, fault, share], { skip }) => {
  skip(fault === 'disk full' && process.getuid() !== 0, 'Mounting a small disk needs root.');
  expect(await run(operation, fault, share)).toBe(true);
});
