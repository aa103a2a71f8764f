import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/sandbox';
import { git, datalad as oracle, writeFiles } from '../support/tools';
import { copyOf, manyFiles, twentySubdatasets } from './fixtures';
import { datalad, inTurn, lading, medianSeconds, peak, printHeader, printRow, repeat } from './measure';

export const header = () =>
  printHeader('Work', 'DataLad', 'Lading', 'Faster by', 'Target', 'Peak memory, DataLad', 'Lading');

/** Prints pairs of [DataLad's sample, Lading's sample]. */
export function compare(work, target, pairs) {
  const [theirs, ours] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  const ratio = medianSeconds(theirs) / medianSeconds(ours);
  const times = [theirs, ours].map((samples) => `${medianSeconds(samples).toFixed(2)} s`);
  const memory = [theirs, ours].map((samples) => `${peak(samples, 'megabytes')} MB`);
  printRow(
    work,
    ...times,
    `${ratio.toFixed(1)}×`,
    `${target}×${ratio < target ? ', **missed**' : ''}`,
    ...memory,
  );
}

const status = (dataset, ...more) =>
  datalad(dataset, '-f', 'json', 'status', '--annex', 'availability', ...more);

function totalsIn({ stdout }) {
  const annexed = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ key }) => key);
  const amount = (files) => ({
    files: files.length,
    bytes: files.reduce((sum, { bytesize }) => sum + bytesize, 0),
  });
  return { annexed: amount(annexed), here: amount(annexed.filter((file) => file.has_content)) };
}

function agree(theirs, ours) {
  const { annexed, here } = JSON.parse(ours.stdout);
  assert.deepEqual({ annexed, here }, totalsIn(theirs));
  return [theirs, ours];
}

export async function files() {
  const dataset = await manyFiles(100_000);
  header();
  const cache = scratch();
  await lading('dataset.summary', { dataset }, cache);
  const rounds = await repeat(async () => {
    const theirs = await status(dataset);
    return [
      agree(theirs, await lading('dataset.summary', { dataset })),
      agree(theirs, await lading('dataset.summary', { dataset }, cache)),
    ];
  });
  compare(
    'totals of 100,000 annexed files',
    10,
    rounds.map(([cold]) => cold),
  );
  compare(
    'the same, warm cache',
    50,
    rounds.map(([, warm]) => warm),
  );
  const folder = await repeat(async () => {
    const pair = [await status(dataset, 'd050'), await lading('tree.list', { dataset, path: 'd050' })];
    assert.equal(
      JSON.parse(pair[1].stdout).entries.reduce((sum, { size }) => sum + size, 0),
      totalsIn(pair[0]).annexed.bytes,
    );
    return pair;
  });
  compare('one 1,000-file folder of it', 4, folder);
}

export async function totals() {
  const dataset = await twentySubdatasets();
  const pairs = await repeat(async () =>
    agree(await status(dataset, '-r'), await lading('dataset.summary', { dataset, recursive: true })),
  );
  header();
  compare('totals over 20 installed subdatasets', 10, pairs);
}

const heads = (dataset) => git(dataset, 'submodule', 'status');

export async function subdatasets() {
  const source = await twentySubdatasets();
  const id = await git(source, 'config', '-f', '.datalad/config', 'datalad.dataset.id');
  const rows = await repeat(async () => {
    const [theirs, ours] = [await copyOf(source), await copyOf(source)];
    const [theirStore, ourStore] = [0, 1].map(() => `ria+file://${join(scratch(), 'store')}`);
    const push = { dataset: ours, to: 'store', recursive: true };
    const publish = [
      inTurn(
        await datalad(theirs, 'create-sibling-ria', '-r', '-s', 'store', '--new-store-ok', theirStore),
        await datalad(theirs, 'push', '-r', '--to', 'store'),
      ),
      inTurn(
        await lading('sibling.createRia', {
          dataset: ours,
          name: 'store',
          url: ourStore,
          newStoreOk: true,
          recursive: true,
        }),
        await lading('sibling.push', push),
      ),
    ];
    const again = [await datalad(theirs, 'push', '-r', '--to', 'store'), await lading('sibling.push', push)];

    for (const root of [theirs, ours]) writeFiles(root, { 'sub-7/new.dat': 'new' });
    const save = [
      await datalad(theirs, 'save', '-r', '-m', 'New'),
      await lading('dataset.save', { dataset: ours, message: 'New', recursive: true }),
    ];
    for (const root of [theirs, ours]) assert.equal(await git(root, 'status', '--porcelain'), '');
    assert.equal(
      await git(join(ours, 'sub-7'), 'rev-parse', 'HEAD^{tree}'),
      await git(join(theirs, 'sub-7'), 'rev-parse', 'HEAD^{tree}'),
    );

    // Each reads the store that the other wrote.
    const clones = async () => {
      const [a, b] = [0, 1].map(() => join(scratch(), 'clone'));
      await oracle('/', 'clone', `${ourStore}#${id}`, a);
      await lading('dataset.clone', { source: `${theirStore}#${id}`, destination: b });
      return [a, b];
    };
    const [a, b] = await clones();
    const install = [
      await datalad(a, 'get', '-n', '-r', '.'),
      await lading('dataset.install', { dataset: b, recursive: true }),
    ];
    assert.equal(await heads(b), await heads(a));
    const [c, d] = await clones();
    const get = [
      await datalad(c, 'get', '-r', '-J2', '.'),
      await lading('content.get', { dataset: d, recursive: true }),
    ];
    for (let n = 0; n < 100; n++) {
      for (const root of [c, d])
        assert.equal(
          readFileSync(join(root, `sub-${n % 20}/f${Math.floor(n / 20)}.dat`), 'utf8'),
          `${n % 20} ${Math.floor(n / 20)}\n`,
        );
    }
    return { install, get, publish, again, save };
  });
  header();
  for (const [name, work, target] of [
    ['install', 'install 20 subdatasets', 10],
    ['get', 'install them and get everything', 2],
    ['publish', 'create RIA siblings for them and push', 2],
    ['again', 'push again with nothing new', 10],
    ['save', 'save one new file in one of them', 3],
  ]) {
    compare(
      work,
      target,
      rows.map((row) => row[name]),
    );
  }
}
