// @module-tag python

import { appendFileSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { lading } from '../../../../e2e/support/engine';
import { writePreviewFiles } from '../../../../e2e/support/preview-files';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git, ladingCapped, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { sampleFiles } from '../app/demo/samples';

let dataset;
beforeAll(async () => {
  dataset = scratch();
  await git(dataset, 'init', '-q');
  await writePreviewFiles(dataset, 'audio', 'codings', 'matlab', 'hdf5', 'nifti', 'hostile');
});

const ask = (what, path, more = {}) => lading(`preview.${what}`, { dataset, path, ...more });
const bytesOf = (path) => readFileSync(join(dataset, path));
const samplesOf = async (path, more) =>
  (await ask('samples', path, { start: 0, count: 500_000, ...more })).samples;
const floats = (base64) => [...new Float32Array(new Uint8Array(Buffer.from(base64, 'base64')).buffer)];
const lines = ({ children }) =>
  children.map(({ name, shape, type, summary }) => `${name} ${shape?.join('x') ?? ''} ${type}: ${summary}`);
const cells = async (path, at, more = {}) => (await ask('values', path, { at, ...more })).values.rows;

describe('audio', () => {
  test.each([1, 2, 3, 4])(
    'FLAC of %i bytes a sample decodes to the samples of its WAV, from any start',
    async (width) => {
      for (const channel of [0, 1]) {
        for (const part of [{}, { start: 31_234, count: 5000 }, { start: 53_990, count: 100 }]) {
          const [flac, wav] = await Promise.all(
            ['flac', 'wav'].map((ending) => samplesOf(`mix${width}.${ending}`, { channel, ...part })),
          );
          expect(flac.length).toBeGreaterThan(0);
          expect(flac === wav).toBe(true);
        }
      }
      expect(floats(await samplesOf(`mix${width}.flac`, { channel: 1, start: 30_000, count: 1 }))).toEqual([
        0.25,
      ]);
    },
  );

  test('floating-point WAV keeps its values', async () => {
    expect(floats(await samplesOf('float.wav'))).toEqual([0.5, -0.25, 0.125]);
  });

  test.each(['big-endian.wav', 'pcm64.wav'])('%s keeps its values', async (path) => {
    expect(floats(await samplesOf(path))).toEqual([0.5, -0.25, 0.125]);
  });

  test('a tone of 90 kHz shows at its frequency and level', async () => {
    const { channels, bins } = await ask('spectrogram', 'pup.flac', { start: 0, end: 190_000, width: 50 });
    expect(channels.map(({ strongestHz }) => strongestHz)).toEqual([90_000, 45_000]);
    const level = Buffer.from(channels[0].spectrogram, 'base64')[10 * bins + 240];
    expect((level / 255 - 1) * 140).toBeCloseTo(-6, 0);
  });

  test('a FLAC file that was cut off shows what is left, and says so', async () => {
    writeFiles(dataset, { 'cut.flac': bytesOf('pup.flac').subarray(0, 300_000) });
    const { length, notes } = await ask('recording', 'cut.flac');
    expect(notes).toEqual([expect.stringContaining('the end is missing')]);
    const end = { start: length - 100, count: 100 };
    expect(await samplesOf('cut.flac', end)).toBe(await samplesOf('pup.wav', end));
  });

  test('an hour of WAV is sampled, not read whole', async () => {
    const header = Buffer.from(bytesOf('pup.wav').subarray(0, 44));
    header.writeUInt32LE(3600 * 192_000 * 6, 40);
    writeFiles(dataset, { 'hour.wav': Buffer.concat([header, bytesOf('pup.wav').subarray(44)]) });
    truncateSync(join(dataset, 'hour.wav'), 44 + 3600 * 192_000 * 6);
    const { sampled, channels } = await ask('spectrogram', 'hour.wav', {
      start: 0,
      end: 3600 * 192_000,
      width: 100,
    });
    expect([sampled, channels[1].strongestHz]).toEqual([true, 45_000]);
  });
});

describe('variables', () => {
  test.each(['abr.mat', 'plain.mat'])('%s gives the shapes and values that scipy wrote', async (path) => {
    expect(lines(await ask('variables', path))).toEqual([
      'dates 2x8 char: “20170208”, “20170315”',
      'bats 1x2 cell: ',
      'allCONFI 1x2 struct: frequencies, levels, confidences',
      'setup 1x1 struct: rate, gain, deaf, none',
      'cube 2x3x4 int16: 0, 4, 8; 12, 16, 20 …',
      'wave 1x2 complex double: 1+2i, 3-4i',
      'big 1x1 uint64: 18446744073709551615',
      'few 3x4 sparse: 2 not zero',
    ]);
    expect(lines(await ask('variables', path, { at: [1] }))).toEqual([
      '{1} 1x2 char: “b2”',
      '{2} 1x6 char: “Müller”',
    ]);
    expect(lines(await ask('variables', path, { at: [3] }))).toEqual([
      'rate 1x1 int32: 192000',
      'gain 1x1 single: 0.1',
      'deaf 1x2 logical: true, false',
      'none 0x0 double: ',
    ]);
    expect(await cells(path, [2, 1, 2])).toEqual([
      ['0.125', '0.95', '3'],
      ['NaN', '0.5', '4'],
    ]);
    expect(await cells(path, [4], { layer: 3, column: 1 })).toEqual([
      ['7', '11'],
      ['19', '23'],
    ]);
    expect(await cells(path, [7])).toEqual([
      ['3', '2', '7.5'],
      ['1', '4', '8.5'],
    ]);
  });

  test('version 7.3 shows as MATLAB means it, not as HDF5 stores it', async () => {
    expect(lines(await ask('variables', 'v73.mat'))).toEqual([
      'bats 1x2 cell: ',
      'levels 2x3 double: 1, 2, 3; 4, 5, 6',
      'result 1x2 struct: thresholds',
    ]);
    expect(await cells('v73.mat', [0, 1])).toEqual([['b3']]);
    expect(await cells('v73.mat', [2, 1, 0])).toEqual([['55'], ['NaN']]);
  });

  test('HDF5 gives text, booleans, records and either byte order, and a loop of links ends', async () => {
    expect(lines(await ask('variables', 'session.nwb'))).toEqual([
      'acquisition  group: ',
      'description  string: “Pup b3, día 40”',
      'endless  group: ',
      'flags 2 bool: true, false',
      'swapped 2 int32: 1, 258',
      'trials 2 compound: 1, 0.5, hit; 2, 1.5, miss',
    ]);
    expect(await cells('session.nwb', [0, 0, 0], { row: 999 })).toEqual([['299.7', '299.8', '299.9']]);
  });

  test('an HDF5 file cannot show the content of other files', async () => {
    const found = lines(await ask('variables', 'outside.h5'));
    expect(found).toHaveLength(3);
    expect(found.join()).not.toContain('123, 123');
    expect(found[1]).toContain('in another file');
    expect(found[2]).toContain('in other files');
  });
});

describe('NIfTI', () => {
  test('a voxel has the value and position that nibabel gave it', async () => {
    expect(await ask('slices', 'bold.nii.gz', { at: [2, 5, 7], volume: 1 })).toMatchObject({
      orientation: 'LAS',
      voxel: [17, 5, 7],
      value: '13617',
      world: [-14, -14, -3],
      volumes: 2,
    });
  });

  test.each(['qform.nii', 'two.nii', 'two-qform.nii', 'scaled.nii'])(
    '%s, stored along other axes, shows the same head',
    async (path) => {
      const [usual, turned] = await Promise.all(
        ['bold.nii.gz', path].map((name) => ask('slices', name, { at: [2, 5, 7] })),
      );
      expect(turned.size).toEqual([20, 24, 16]);
      expect(Number(turned.value)).toBeCloseTo(3617, 0);
      for (const [axis, place] of [-14, -14, -3].entries()) expect(turned.world[axis]).toBeCloseTo(place, 2);
      if (path !== 'scaled.nii') expect(turned.slices).toEqual(usual.slices);
    },
  );
});

describe('under a memory cap', { tags: ['linux'] }, () => {
  const capped = (method, path, more = {}) => ladingCapped(method, { dataset, path, ...more });

  test('a table of 1 GB gives its first rows', async () => {
    writeFiles(dataset, { 'huge.csv': `id,f0\n${'7,17.25\n'.repeat(200_000)}` });
    truncateSync(join(dataset, 'huge.csv'), 1e9);
    const { columns, rows, complete } = await capped('table.preview', 'huge.csv');
    expect([columns, rows.length, rows[999], complete]).toEqual([['id', 'f0'], 1000, ['7', '17.25'], false]);
  });

  test('the last value of a 32 GB HDF5 file is read', async () => {
    expect((await capped('preview.values', 'huge.h5', { at: [0], row: 4e9 - 1 })).values.rows).toEqual([
      ['42.5'],
    ]);
  });

  test('the start of a compression bomb is shown', async () => {
    expect(lines(await capped('preview.variables', 'bomb.mat'))).toEqual([
      'x 400000000x1 double: 0, 0, 0, 0, 0, 0 …',
    ]);
  });

  test.each([
    ['preview.values', 'bomb.mat', { at: [0], row: 399_000_000 }, 'more than 1 GB deep'],
    ['preview.variables', 'deep.mat', { at: Array(65).fill(0) }, 'more than 64 levels'],
    ['preview.slices', 'bomb.nii.gz', {}, '4000 × 4000 × 4000 voxels'],
    ['preview.values', 'bomb.h5', { at: [0] }, 'chunks of more than 128 MB'],
  ])('%s refuses %s', async (method, path, more, message) => {
    expect((await capped(method, path, more)).error).toMatchObject({
      code: 'too-large',
      message: expect.stringContaining(message),
    });
  });
});

test.each([
  ['mix2.wav', 'spectrogram', { start: 0, end: 3000, width: 4 }],
  ['mix2.flac', 'spectrogram', { start: 2000, end: 3000, width: 4 }],
  ['plain.mat', 'variables', {}],
  ['abr.mat', 'variables', {}],
  ['qform.nii', 'slices', {}],
  ['session.nwb', 'variables', {}],
  ['v73.mat', 'variables', {}],
])('any damage to %s gives a preview or a named error', async (path, what, more) => {
  // HDF5 has its headers all through the file, refuses any that is cut off, and takes a process for each try.
  const isHdf5 = bytesOf(path).includes('\x89HDF', 0, 'latin1');
  const place = isHdf5 ? fc.nat(bytesOf(path).length - 1) : fc.oneof(fc.nat(60), fc.nat(400), fc.nat(2500));
  const changes = fc.array(fc.tuple(place, fc.nat(255)), {
    minLength: isHdf5 ? 20 : 1,
    maxLength: isHdf5 ? 40 : 6,
  });
  const ending = isHdf5 ? fc.constant(null) : fc.option(fc.nat(3000), { freq: 2 });
  const property = fc.asyncProperty(changes, ending, async (edits, cut) => {
    const bytes = bytesOf(path);
    for (const [at, value] of edits) bytes[at] = value;
    writeFileSync(join(dataset, `damaged-${path}`), bytes.subarray(0, cut ?? undefined));
    await ask(what, `damaged-${path}`, more).catch((error) => {
      if (!(error instanceof LadingError)) throw error;
    });
  });
  await fc.assert(property, { seed: 6, numRuns: isHdf5 ? 15 : 150 });
});

test('table.preview works from the command line, and names a bad row', async () => {
  writeFiles(dataset, { 'calls.csv': '\ufeffbat;f0\r\nb2;17,25\r\n' });
  expect(await ladingCli('table.preview', { dataset, path: 'calls.csv' })).toMatchObject({
    code: 0,
    result: { columns: ['bat', 'f0'], rows: [['b2', '17.25']] },
  });
  appendFileSync(join(dataset, 'calls.csv'), 'b3;1;2\r\n');
  await expect(lading('table.preview', { dataset, path: 'calls.csv' })).rejects.toThrow(
    'Line 3 of calls.csv has 3 cells',
  );
});

test('a link out of the dataset is not previewed', async () => {
  const outside = scratch();
  writeFiles(outside, { 'private.txt': 'private' });
  symlinkSync(join(outside, 'private.txt'), join(dataset, 'README'));
  await expect(ask('text', (await ask('readme', '')).path)).rejects.toMatchObject({ code: 'bad-path' });
});

test("the demo's samples open in their formats' own tools", async () => {
  writeFiles(dataset, sampleFiles());
  await exec(dataset, 'flac', ['-st', 'hearing/playback-calls.flac']);
  expect(await exec(join(dataset, 'hearing'), '/usr/bin/python3', ['best_frequency.py'])).toContain(
    'birch: 30 kHz',
  );
  const shape = 'import nibabel; print(nibabel.load("anatomy/ash-head.nii.gz").get_fdata().shape)';
  expect(await exec(dataset, '/usr/bin/python3', ['-c', shape])).toBe('(64, 80, 56)');
  expect(await cells('hearing/thresholds.mat', [0, 1])).toEqual([['birch']]);
});
