// @module-tag python

import { createReadStream, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { gitClone } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading } from '../../../../e2e/support/engine';
import { keyFor, makeWebDataset, serveCounted } from '../../../../e2e/support/far-files';
import { writePreviewFiles } from '../../../../e2e/support/preview-files';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const LARGE = ['probe.nwb', 'rest.nii', 'rest.nii.gz', 'night.wav', 'calls.csv'];
const SMALL = ['calls.csv.gz', 'pup.flac', 'abr.mat', 'v73.mat', 'session.nwb', 'figure.png', 'bold.nii.gz'];

let folder;
let server;
let source;
let expected;
beforeAll(async () => {
  folder = scratch();
  await git(folder, 'init', '-q');
  await writePreviewFiles(folder, 'large', 'audio', 'matlab', 'hdf5', 'nifti', 'image');
  expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
  const calls = `call,f0\n${Array.from({ length: 200_000 }, (_, at) => `${at},${(at * 7919) % 90_001}\n`).join('')}`;
  const night = readFileSync(join(folder, 'pup.wav'));
  night.writeUInt32LE(3e9, 40);
  writeFiles(folder, { 'calls.csv': calls, 'calls.csv.gz': gzipSync(calls), 'night.wav': night });
  for (const name of ['calls.csv', 'night.wav']) truncateSync(join(folder, name), 3e9 + 44);
  writeFileSync(join(folder, 'poster.png'), readFileSync(join(folder, 'figure.png')));
  truncateSync(join(folder, 'poster.png'), 11e6);
  server = await serveCounted(folder);
  source = await makeWebDataset(folder, [...LARGE, ...SMALL, 'poster.png'], server.url);
});
afterAll(() => server.stop());

// Each test has a clone in which git-annex has never run, and for which the engine has kept nothing.
let dataset;
let sentBefore;
beforeEach(async () => {
  dataset = await gitClone(source);
  server.options.answer = undefined;
  sentBefore = server.sent();
});

const sent = () => server.sent() - sentBefore;
const far = (method, path, more = {}) => lading(method, { dataset, path, stream: true, ...more });
const numbers = ({ values }) => values.rows.map((row) => row.map(Number));

describe('a file of several GB', () => {
  test('shows its tree and the values that h5py reads for under 20 MB, and nothing is written', async () => {
    expect(statSync(join(folder, 'probe.nwb')).size).toBeGreaterThan(6e9);
    const before = await snapshot(dataset);
    expect(await far('preview.facts', 'probe.nwb')).toMatchObject({
      kind: 'variables',
      streamed: { source: 'web', verified: false },
    });
    const top = await far('preview.variables', 'probe.nwb');
    expect(top.format).toBe('NWB 2.6.0');
    expect(top.children.map(({ name }) => name)).toEqual([
      'acquisition',
      'session_description',
      'sweeps',
      'units',
    ]);
    expect(top.children[1].summary).toBe('“Mouse 7, second insertion”');
    expect((await far('preview.variables', 'probe.nwb', { at: [0, 1] })).children).toMatchObject([
      { name: 'data', shape: [6_000_000, 384], type: 'int16' },
    ]);
    const probe = await far('preview.values', 'probe.nwb', { at: [0, 1, 0], row: 5e6, column: 100 });
    expect([probe.attributes, numbers(probe)]).toEqual([[['unit', 'volts']], expected.probe]);
    const spikes = await far('preview.values', 'probe.nwb', { at: [3, 0], row: 49_990 });
    expect(numbers(spikes).flat()).toEqual(expected.spikes);

    const film = await far('preview.values', 'probe.nwb', { at: [0, 0], row: 2000, layer: 7 });
    expect(film.values.page).toEqual({ rows: 64, columns: 50 });
    expect(numbers(film)).toEqual(expected.film);
    const sweeps = await far('preview.variables', 'probe.nwb', { at: [2] });
    expect(sweeps.count).toBe(300);
    expect(sweeps.children[0]).toMatchObject({ name: '000', summary: '1, 0, 0, 0, 0, 0 …' });

    expect(sent()).toBeLessThan(20e6);
    const { bytes } = await lading('preview.fetched', { dataset, path: 'probe.nwb' });
    expect(bytes / sent()).toBeCloseTo(1, 1);
    expect(await snapshot(dataset)).toBe(before);
    await expect(lading('preview.facts', { dataset, path: 'probe.nwb' })).rejects.toMatchObject({
      code: 'not-here',
    });
  });

  test.each(['rest.nii', 'rest.nii.gz'])('%s shows the first volume that NiBabel reads', async (path) => {
    const before = await snapshot(dataset);
    const { result } = await ladingCli('preview.slices', { dataset, path, stream: true, at: [10, 20, 30] });
    expect(result).toMatchObject({ shape: [96, 96, 60, 3000], value: String(expected[path]) });
    expect(sent()).toBeLessThan(3e6);
    expect(await snapshot(dataset)).toBe(before);
  });

  test('gives its last volume alone, and refuses at once where that lies deep in gzip', async () => {
    expect(await far('preview.slices', 'rest.nii', { volume: 2999 })).toMatchObject({ value: '0' });
    await expect(far('preview.slices', 'rest.nii.gz', { volume: 2999 })).rejects.toMatchObject({
      code: 'too-large',
      message: expect.stringContaining('100 MB'),
    });
    expect(sent()).toBeLessThan(3e6);
  });

  test('gives the first rows and lines of a table, and fetches nothing twice', async () => {
    const table = await far('table.preview', 'calls.csv', { limit: 2 });
    expect(table).toMatchObject({ columns: ['call', 'f0'], complete: false });
    expect(table.rows.join(' ')).toBe('0,0 1,7919');
    expect(await far('preview.text', 'calls.csv', { limit: 7 })).toMatchObject({
      text: 'call,f0',
      streamed: { source: 'web', bytes: 0 },
    });
    expect(sent()).toBeLessThan(300e3);
  });

  test('of sound gives samples, and an outline of all of it', async () => {
    const { length } = await far('preview.recording', 'night.wav');
    expect(length).toBe(5e8);
    const part = { start: 300_000, count: 20_000 };
    expect((await far('preview.samples', 'night.wav', part)).samples).toBe(
      (await lading('preview.samples', { dataset: folder, path: 'pup.wav', ...part })).samples,
    );
    const picture = await far('preview.spectrogram', 'night.wav', { start: 0, end: length, width: 1400 });
    expect([picture.sampled, picture.channels[0].strongestHz]).toEqual([true, 90_000]);
    expect(sent()).toBeLessThan(5e6);
  });
});

test.each([
  ['preview.facts', 'calls.csv.gz', {}, { kind: 'table' }],
  ['table.preview', 'calls.csv.gz', { limit: 30_000 }, { columns: ['call', 'f0'], complete: false }],
  ['preview.samples', 'pup.flac', { start: 250_000, count: 9000 }, {}],
  ['preview.spectrogram', 'pup.flac', { start: 0, end: 190_000, width: 50 }, { sampled: false }],
  ['preview.variables', 'abr.mat', { at: [3] }, { count: 4 }],
  ['preview.values', 'v73.mat', { at: [1] }, { values: { size: [2, 3, 1] } }],
  ['preview.image', 'figure.png', {}, {}],
  ['preview.slices', 'bold.nii.gz', { at: [2, 5, 7], volume: 1 }, { value: '13617' }],
])('%s of %s is the same as when it is here', async (method, path, more, known) => {
  const { stamp: _, ...here } = await lading(method, { dataset: folder, path, stream: true, ...more });
  expect(here).toMatchObject(known);
  expect(here.streamed).toBeUndefined();
  expect(await far(method, path, more)).toMatchObject({ ...here, streamed: { verified: false } });
});

test('a large image is refused before it is fetched', async () => {
  await expect(far('preview.image', 'poster.png')).rejects.toMatchObject({ code: 'too-large' });
  expect(sent()).toBe(0);
});

describe('a server', () => {
  test('that ignores ranges is named, and its answer is not read', async () => {
    server.options.answer = (_, response) => {
      response.writeHead(200, { 'content-length': statSync(join(folder, 'probe.nwb')).size });
      const all = createReadStream(join(folder, 'probe.nwb'));
      all.pipe(response).on('close', () => all.destroy());
      return true;
    };
    await expect(far('preview.variables', 'probe.nwb')).rejects.toMatchObject({
      sources: [{ source: 'web' }],
    });
    expect(sent()).toBeLessThan(20e6);
  });

  test('that is busy for a moment is asked again', async () => {
    let refusals = 1;
    server.options.answer = (_, response) => refusals-- > 0 && !!response.writeHead(503).end();
    expect(await far('preview.facts', 'probe.nwb')).toMatchObject({ kind: 'variables' });
  });

  test('that fails in the middle is not taken for a damaged file', async () => {
    await far('preview.facts', 'probe.nwb');
    server.options.answer = (_, response) => !!response.writeHead(404).end();
    await expect(far('preview.values', 'probe.nwb', { at: [3, 0] })).rejects.toMatchObject({
      code: 'gone',
      sources: [{ source: 'web', code: 'gone' }],
    });
  });
});

test('a key without a size takes it from the server, and a copy of another size is refused', async () => {
  const keys = { 'session.nwb': 'URL--session', 'calls.csv': keyFor(folder, 'pup.wav') };
  dataset = await makeWebDataset(folder, Object.keys(keys), server.url, (name) => keys[name]);
  expect(await far('preview.variables', 'session.nwb')).toMatchObject({ count: 6 });
  await expect(far('table.preview', 'calls.csv')).rejects.toMatchObject({ code: 'damaged-content' });
});
