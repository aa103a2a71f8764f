// npm run model -- [--steps N] [--seed S] [--jobs J] [--checkout DIR] [--no-shrink] [--examples N] [--out DIR]
// Sequences take the seeds from S on until they have N steps. `--seed S` without `--steps` replays one, and prints it.
import { type ChildProcess, fork } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import setUpFolder from '../../scripts/test-folder.mjs';
import { scriptOf, transcriptOf } from './script';
import { type Failure, lengthOf, type Played, play } from './sequence';
import { shrink } from './shrink';
import { LEAST_SUCCESS, successOfJobs, tally } from './tally';

const { values: options } = parseArgs({
  options: {
    steps: { type: 'string' },
    seed: { type: 'string' },
    jobs: { type: 'string', default: '1' },
    checkout: { type: 'string', default: '.' },
    'no-shrink': { type: 'boolean' },
    examples: { type: 'string', default: '1' },
    out: { type: 'string', default: 'test-results/model' },
  },
});
const isReplay = options.seed !== undefined && options.steps === undefined;

/** Each job is a process of its own, since an engine takes its environment from the process. */
async function serve(): Promise<void> {
  // Importing this changes the home folder and the PATH, which the jobs must not inherit.
  const { World } = await import('./world');
  const world = await World.start(resolve(options.checkout));
  process.on('message', async ({ seed, failure }) =>
    process.send(await (failure ? shrink(world, failure) : play(world, seed))),
  );
  process.on('disconnect', () => process.exit());
  process.send('ready');
}

const answerOf = <T>(worker: ChildProcess): Promise<T> =>
  new Promise((answer, fail) => {
    worker.removeAllListeners('exit');
    worker.once('message', answer).once('exit', () => fail(new Error('A job of the model test died.')));
  });

async function shareOut<T>(
  workers: ChildProcess[],
  requests: object[],
  handle: (answer: T) => void,
): Promise<void> {
  const work = async (worker: ChildProcess) => {
    while (requests.length > 0) {
      worker.send(requests.shift());
      handle(await answerOf<T>(worker));
    }
  };
  await Promise.all(workers.map(work));
}

function chooseSeeds(): number[] {
  const seeds = [Number(options.seed ?? Math.floor(Date.now() / 1000))];
  while (!isReplay && seeds.reduce((sum, seed) => sum + lengthOf(seed), 0) < Number(options.steps ?? 300))
    seeds.push(seeds.at(-1) + 1);
  return seeds;
}

async function search(workers: ChildProcess[]): Promise<Played[]> {
  const [seeds, sequences, log] = [chooseSeeds(), [], join(options.out, 'steps.log')];
  console.log(
    `Seeds ${seeds[0]} to ${seeds.at(-1)}, against ${resolve(options.checkout)}. The steps are in ${log}.`,
  );
  mkdirSync(options.out, { recursive: true });
  writeFileSync(log, '');
  await shareOut<Played>(
    workers,
    seeds.map((seed) => ({ seed })),
    (played) => {
      sequences.push(played);
      appendFileSync(log, transcriptOf(played));
      if (isReplay) console.log(transcriptOf(played));
      for (const { seed, steps, kind, detail } of played.failures)
        console.log(`Seed ${seed}, step ${steps.length}: ${kind}: ${detail.slice(0, 200)}`);
    },
  );
  return sequences;
}

async function report(workers: ChildProcess[], failures: Failure[]): Promise<void> {
  const kinds = [...new Set(failures.map(({ kind }) => kind))].sort();
  const groups = kinds.map((kind) =>
    failures.filter((one) => one.kind === kind).sort((a, b) => a.steps.length - b.steps.length),
  );
  console.log(`Kinds of failure: ${kinds.length}.`);
  for (const group of groups)
    console.log(`  ${group[0].kind}: seeds ${group.map(({ seed }) => seed).join(', ')}`);

  function save(failure: Failure): void {
    const path = join(options.out, `${failure.kind.replace(/\W+/g, '-')}-${failure.seed}.sh`);
    writeFileSync(path, scriptOf(failure), { mode: 0o755 });
    console.log(`${path}: ${failure.steps.map(({ kind }) => kind).join(', ')}`);
  }
  const examples = groups.flatMap((group) => group.slice(0, Number(options.examples)));
  if (options['no-shrink']) examples.forEach(save);
  else
    await shareOut(
      workers,
      examples.map((failure) => ({ failure })),
      save,
    );
}

async function run(workers: ChildProcess[]): Promise<boolean> {
  await Promise.all(workers.map(answerOf));
  const start = Date.now();
  const sequences = await search(workers);
  const taken = sequences.flatMap((played) => played.taken);
  const failures = sequences.flatMap((played) => played.failures);
  const [seconds, success] = [Math.round((Date.now() - start) / 1000), successOfJobs(taken)];
  console.log(`\n${tally(taken)}\n`);
  console.log(
    `${taken.length} steps took ${seconds} s. ${Math.round(success * 100)}% of Lading's jobs succeeded.`,
  );
  if (success < LEAST_SUCCESS) console.log('That is too few for the run to show anything.');
  await report(workers, failures);
  return failures.length === 0 && success >= LEAST_SUCCESS;
}

if (process.send) await serve();
else {
  const removeFolder = setUpFolder();
  const workers = Array.from({ length: Number(options.jobs) }, () =>
    fork(process.argv[1], process.argv.slice(2)),
  );
  // The jobs' end makes the run fail, and so clears its folder.
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => workers.map((worker) => worker.kill()));
  try {
    process.exitCode = (await run(workers)) ? 0 : 1;
  } finally {
    for (const worker of workers) worker.removeAllListeners('exit').kill();
    removeFolder();
  }
}
