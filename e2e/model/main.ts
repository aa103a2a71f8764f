// npm run model -- [--steps N] [--seed S] [--jobs J] [--checkout DIR] [--no-shrink] [--out DIR]
// Sequences take the seeds from S on until they have N steps. `--seed S` without `--steps` replays one, and prints it.
import { type ChildProcess, fork } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import setUpFolder from '../../scripts/test-folder.mjs';
import type { Failure, Played } from './sequence';
import { LEAST_SUCCESS, successOfJobs, tally } from './tally';

const { values: options } = parseArgs({
  options: {
    steps: { type: 'string' },
    seed: { type: 'string' },
    jobs: { type: 'string', default: '1' },
    checkout: { type: 'string', default: '.' },
    out: { type: 'string', default: 'test-results/model' },
    'no-shrink': { type: 'boolean' },
  },
});

/** Each job is a process of its own, since an engine takes its environment from the process. */
async function serve(): Promise<void> {
  const [{ World }, { play }, { shrink }] = await Promise.all([
    import('./world'),
    import('./sequence'),
    import('./shrink'),
  ]);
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

async function search(workers: ChildProcess[]): Promise<boolean> {
  const [{ lengthOf }, { lineOf, scriptOf }] = await Promise.all([import('./sequence'), import('./script')]);
  const isReplay = options.seed !== undefined && options.steps === undefined;
  const seeds = [Number(options.seed ?? Math.floor(Date.now() / 1000))];
  while (!isReplay && seeds.reduce((sum, seed) => sum + lengthOf(seed), 0) < Number(options.steps ?? 300))
    seeds.push(seeds.at(-1) + 1);
  console.log(`Seeds ${seeds[0]} to ${seeds.at(-1)}, against ${resolve(options.checkout)}.`);

  function save(failure: Failure): string {
    const path = join(options.out, `${failure.kind.replace(/\W+/g, '-')}.sh`);
    mkdirSync(options.out, { recursive: true });
    writeFileSync(path, scriptOf(failure), { mode: 0o755 });
    return path;
  }

  const [taken, failures, start]: [Played['taken'], Failure[], number] = [[], [], Date.now()];
  await shareOut<Played>(
    workers,
    seeds.map((seed) => ({ seed })),
    (played) => {
      taken.push(...played.taken);
      failures.push(...played.failures);
      for (const { step, refusal } of isReplay ? played.taken : [])
        console.log(lineOf(step) + (refusal ? ` # ${refusal}` : ''));
      for (const { seed, steps, kind, detail } of played.failures)
        console.log(`Seed ${seed}, step ${steps.length}: ${kind}: ${detail.slice(0, 200)}`);
    },
  );
  const success = successOfJobs(taken);
  console.log(`\n${tally(taken)}\n`);
  console.log(
    `${taken.length} steps took ${Math.round((Date.now() - start) / 1000)} s. ${Math.round(success * 100)}% of Lading's jobs succeeded.`,
  );
  if (success < LEAST_SUCCESS) console.log('That is too few for the run to show anything.');

  const kinds = [...new Set(failures.map(({ kind }) => kind))].sort();
  const ofKind = (kind: string) =>
    failures.filter((one) => one.kind === kind).sort((a, b) => a.steps.length - b.steps.length);
  const report = (failure: Failure) =>
    console.log(
      `${failure.kind} (seeds ${ofKind(failure.kind)
        .map(({ seed }) => seed)
        .join(' ')}): ${failure.steps.length} steps in ${save(failure)}`,
    );
  const shortest = kinds.map((kind) => ofKind(kind)[0]);
  console.log(`Kinds of failure: ${kinds.length}.`);
  if (options['no-shrink']) shortest.forEach(report);
  else
    await shareOut(
      workers,
      shortest.map((failure) => ({ failure })),
      report,
    );
  return kinds.length === 0 && success >= LEAST_SUCCESS;
}

if (process.send) await serve();
else {
  const removeFolder = setUpFolder();
  const workers = Array.from({ length: Number(options.jobs) }, () =>
    fork(process.argv[1], process.argv.slice(2)),
  );
  try {
    await Promise.all(workers.map(answerOf));
    process.exitCode = (await search(workers)) ? 0 : 1;
  } finally {
    for (const worker of workers) worker.removeAllListeners('exit').kill();
    removeFolder();
  }
}
