// npm run faults                         the seeded trials, numbered from 0
// npm run faults -- 37 [80]              one of them, or a range
// npm run faults -- import 'disk full'   one operation and fault, at evenly spread points
// It mounts a small disk, so it needs root.
import pMap from 'p-map';
import { randomFrom } from '../../electron/engine/features/app/demo/recordings';
import { removeSandbox } from '../support/sandbox';
import { OPERATIONS } from './operations';
import { FAULTS, startHarness } from './trial';

const PAIRS = Object.keys(OPERATIONS)
  .flatMap((name) => FAULTS.map((fault) => [name, fault]))
  // A save uses no connection.
  .filter(([name, fault]) => name !== 'save' || fault !== 'connection cut');

const SEEDS_PER_PAIR = 6;
const SWEPT_POINTS = 40;

function seeded(first = 0, last = process.argv[2] ? first : PAIRS.length * SEEDS_PER_PAIR - 1) {
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const seed = first + index;
    const [name, fault] = PAIRS[seed % PAIRS.length];
    const random = randomFrom(seed);
    return { label: `Trial ${seed}`, name, fault, share: [random(), random(), random()].at(-1) };
  });
}

function swept(name, fault) {
  if (!PAIRS.some((pair) => pair[0] === name && pair[1] === fault))
    throw new Error(`Name one of ${Object.keys(OPERATIONS).join(', ')}, and one of ${FAULTS.join(', ')}.`);
  return Array.from({ length: SWEPT_POINTS }, (_, index) => ({
    label: `Point ${index}`,
    name,
    fault,
    share: index / SWEPT_POINTS,
  }));
}

const words = process.argv.slice(2);
const trials = words.every((word) => /^\d+$/.test(word)) ? seeded(...words.map(Number)) : swept(...words);
const run = await startHarness();
const totals = { passed: 0, 'of which the fault struck': 0, failed: 0 };

async function trial({ label, name, fault, share }) {
  const title = `${label}: ${name}, ${fault} at ${Math.round(share * 100)}%`;
  try {
    const struck = await run(name, fault, share);
    if (struck) totals['of which the fault struck']++;
    totals.passed++;
    console.log(`${title}: passed${struck ? '' : ', but it ended before the fault'}`);
  } catch (error) {
    totals.failed++;
    console.log(`${title}: FAILED: ${error.message.slice(0, 2000)}`);
  }
}

await pMap(trials, trial, { concurrency: 2 });
removeSandbox();
console.log(totals);
process.exitCode = totals.failed > 0 ? 1 : 0;
