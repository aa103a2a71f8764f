// BENCH_BASELINE=<another built checkout> npm run bench -- baseline
import assert from 'node:assert/strict';
import { join, resolve } from 'node:path';
import { checkout, scratch } from '../support/sandbox';
import { git, writeFiles } from '../support/tools';
import { copyOf, manyFiles, twentySubdatasets } from './fixtures';
import { inTurn, lading, medianSeconds, printHeader, printRow, REPEATS, repeat } from './measure';

/** Short calls vary most, and cost little. */
const SHORT_ROUNDS = REPEATS * 7;

async function reading(call) {
  const [many, twenty, cache] = [await manyFiles(100_000), await twentySubdatasets(), scratch()];
  return {
    'totals of 100,000 annexed files': await call('dataset.summary', { dataset: many }, cache),
    'the same, warm cache': await call('dataset.summary', { dataset: many }, cache),
    'one 1,000-file folder of it': await call('tree.list', { dataset: many, path: 'd050' }),
    'totals over 20 installed subdatasets': await call('dataset.summary', {
      dataset: twenty,
      recursive: true,
    }),
  };
}

async function changing(call) {
  const dataset = await copyOf(await twentySubdatasets());
  const id = await git(dataset, 'config', '-f', '.datalad/config', 'datalad.dataset.id');
  const url = `ria+file://${join(scratch(), 'store')}`;
  const push = () => call('sibling.push', { dataset, to: 'store', recursive: true });
  const create = await call('sibling.createRia', {
    dataset,
    name: 'store',
    url,
    newStoreOk: true,
    recursive: true,
  });
  const [first, again] = [await push(), await push()];
  writeFiles(dataset, { 'sub-7/new.dat': 'new' });
  const save = await call('dataset.save', { dataset, message: 'New', recursive: true });
  const inClone = async (method) => {
    const destination = join(scratch(), 'clone');
    await call('dataset.clone', { source: `${url}#${id}`, destination });
    return call(method, { dataset: destination, recursive: true });
  };
  return {
    'install 20 subdatasets': await inClone('dataset.install'),
    'install them and get everything': await inClone('content.get'),
    'create RIA siblings for them and push': inTurn(create, first),
    'push again with nothing new': again,
    'save one new file in one of them': save,
  };
}

/** The work of the parts `files`, `totals` and `subdatasets`, by this build and another in turn. */
export async function baseline() {
  assert(
    process.env.BENCH_BASELINE,
    'BENCH_BASELINE must name another checkout, built with `npm run setup`.',
  );
  const builds = [resolve(process.env.BENCH_BASELINE), checkout];
  printHeader('Work', 'Baseline', 'This build', 'Ratio');
  for (const [work, times] of [
    [reading, SHORT_ROUNDS],
    [changing, REPEATS],
  ]) {
    const rounds = await repeat(async (round) => {
      const pair = [];
      // Neither always goes first.
      for (const side of round % 2 ? [1, 0] : [0, 1])
        pair[side] = await work((method, params, cache) => lading(method, params, cache, builds[side]));
      return pair;
    }, times);
    for (const name of Object.keys(rounds[0][0])) {
      const [before, now] = [0, 1].map((side) => medianSeconds(rounds.map((pair) => pair[side][name])));
      printRow(name, `${before.toFixed(3)} s`, `${now.toFixed(3)} s`, (now / before).toFixed(2));
    }
  }
}
