import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { ctElements, dicomFile, NOTEBOOK, packed, pdfFile } from '../../../../e2e/support/documents';
import { lading } from '../../../../e2e/support/engine';
import { previewing } from '../../../../e2e/support/previewing';
import { git } from '../../../../e2e/support/tools';

const ask = previewing();

test('the strongest frequency is that with the most energy, at any size of the picture', async () => {
  const [rate, length] = [16_000, 300_000];
  const wav = Buffer.alloc(44 + 2 * length);
  wav.write('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data', 'latin1');
  wav.writeUInt32LE(rate, 24);
  // A quiet hum all through, and loud chirps that have less energy.
  for (let at = 0; at < length; at++) {
    const tone = (hertz) => Math.sin((2 * Math.PI * hertz * at) / rate);
    wav.writeInt16LE(
      Math.round(5000 * tone(1000) + (at % 30_000 < 600 ? 20_000 * tone(5000) : 0)),
      44 + 2 * at,
    );
  }
  for (const [width, window] of [
    [1, 512],
    [8, 128],
    [480, 512],
    [1400, 2048],
  ]) {
    const params = { start: 0, end: length, width, window };
    expect((await ask('spectrogram', { 'hum.wav': wav }, params)).channels[0].strongestHz).toBe(1000);
  }
});

test('a voxel keeps all its digits, and one that is scaled says so', async () => {
  const nifti = (slope, value) => {
    const bytes = Buffer.alloc(360);
    bytes.writeInt32LE(348);
    for (const [at, number] of [
      [40, 3],
      [42, 1],
      [44, 1],
      [46, 1],
      [70, 1024],
      [72, 64],
    ])
      bytes.writeInt16LE(number, at);
    bytes.writeFloatLE(352, 108);
    bytes.writeFloatLE(slope, 112);
    bytes.write('n+1', 344);
    bytes.writeBigInt64LE(value, 352);
    return bytes;
  };
  expect((await ask('slices', { 'id.nii': nifti(1, 9007199254740993n) })).value).toBe('9007199254740993');
  expect(await ask('slices', { 'half.nii': nifti(0.5, 7n) })).toMatchObject({
    value: '3.5',
    scaled: { stored: '7', slope: 0.5, intercept: 0 },
  });
});

test('a link to an annexed file that is not here says so, locked or not', async () => {
  const source = await makeDataset({ 'data/open.dat': 'open', 'data/shut.dat': 'shut' });
  await git(source, 'annex', 'unlock', '-q', 'data/open.dat');
  await git(source, 'commit', '-qm', 'Unlock');
  const dataset = await gitClone(source);
  const links = { open: 'data/open.dat', shut: './data/shut.dat', folder: 'data', far: 'folder/../open' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(dataset, name));
  for (const [path, text] of [
    ['open', 'open'],
    ['shut', 'shut'],
    ['far', 'open'],
  ]) {
    await expect(lading('preview.text', { dataset, path })).rejects.toMatchObject({
      code: 'not-here',
      fix: { params: { paths: [`data/${text}.dat`] } },
    });
    expect((await lading('preview.text', { dataset, path, stream: true })).text).toBe(text);
  }
  await git(dataset, 'annex', 'get', '-q', 'data');
  expect((await lading('preview.text', { dataset, path: 'far' })).text).toBe('open');
});

test('documents are the same here, at a revision and without downloading', async () => {
  const source = await makeDataset({
    'a.pdf': pdfFile(['One']),
    'a.ipynb': JSON.stringify(NOTEBOOK),
    'a.html': '<h1>Summary</h1><img src="a.svg">',
    IM1: dicomFile(ctElements()),
  });
  const calls = [
    ['bytes', { path: 'a.pdf', offset: 9, length: 100 }],
    ['notebook', { path: 'a.ipynb' }],
    ['report', { path: 'a.html' }],
    ['dicom', { path: 'IM1' }],
    ['frame', { path: 'IM1', frame: 1 }],
  ] as const;
  const all = (more) =>
    Promise.all(calls.map(([what, params]) => lading(`preview.${what}`, { ...params, ...more })));
  const here = await all({ dataset: source });
  const streamed = expect.objectContaining({ verified: false });
  const far = here.map((result) => ({ ...result, streamed }));
  const dataset = await gitClone(source);
  expect(await all({ dataset, stream: true })).toEqual(far);
  for (const one of [source, dataset]) {
    await git(one, 'rm', '-q', 'a.pdf', 'a.ipynb', 'a.html', 'IM1');
    await git(one, 'commit', '-qm', 'Remove');
  }
  expect(await all({ dataset: source, revision: 'HEAD~' })).toEqual(here);
  expect(await all({ dataset, revision: 'HEAD~', stream: true })).toEqual(far);
});

test('DICOM whose header describes no image is not called damaged', async () => {
  const file = dicomFile(ctElements().filter(([tag]) => tag >>> 16 !== 0x28));
  await expect(ask('frame', { IM2: file })).rejects.toMatchObject({ code: 'unsupported-file' });
});

test('table.preview filters beyond the rows that it gives', async () => {
  const rows = Array.from({ length: 3000 }, (_, at) => `s${at}\t${at}\n`);
  const dataset = await makeDataset({ 't.tsv': `id\tn\n${rows.join('')}` });
  const where = [{ column: 'n', op: '>', value: '2997' }];
  expect(await lading('table.preview', { dataset, path: 't.tsv', where, limit: 1 })).toEqual({
    columns: ['id', 'n'],
    rows: [['s2998', '2998']],
    complete: false,
    notes: [],
    filtered: { matched: 2, searched: 3000, whole: true, numbers: [2999] },
  });
});

test.each([false, true])('a MAT-file of version 4 is named, and not called damaged', async (isBig) => {
  const file = Buffer.concat([
    packed([isBig ? 1000 : 0, 1, 1, 0, 2], 4, isBig),
    Buffer.from('x\0'),
    Buffer.alloc(8),
  ]);
  await expect(ask('variables', { 'old.mat': file })).rejects.toThrow(
    'cannot preview MAT-files of version 4.',
  );
});

test('a web page is read in the code page that it names', async () => {
  const page = Buffer.from('<meta charset="ISO-8859-2"><title>\xa3\xf3d\xbc</title>', 'latin1');
  expect(await ask('report', { 'old.html': page })).toMatchObject({ title: 'Łódź', notes: [] });
});
