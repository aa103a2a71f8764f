import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { git } from '../../../../e2e/support/tools';
import { parseMetadataLog } from '../../annex/metadata';
import { parseQuery, wordsOf } from './query';

let dataset;
beforeAll(async () => {
  dataset = await makeDataset({ 'calls/a.wav': 'a', 'all calls.md': 'text', 'Mu\u0308ller [1].csv': 'm' });
  const raw = await addSubdataset(dataset, 'raw', { 'calls.WAV': 'x'.repeat(2000), 'd/b.wav': 'bb' });
  await git(raw, 'annex', 'metadata', '-s', 'Site=north wood/2', '-s', 'day=9', '-t', 'loud', 'calls.WAV');
  await git(raw, 'annex', 'metadata', '-s', 'day=40', 'd/b.wav');
  await git(dataset, 'annex', 'drop', '--force', 'calls/a.wav');
});
const find = async (text, root = dataset) =>
  (await lading('search.files', { dataset: root, text })).hits.map(({ path }) => path);

test.each([
  ['calls', ['raw/calls.WAV', 'all calls.md', 'calls/a.wav']],
  ['raw wav', ['raw/calls.WAV', 'raw/d/b.wav']],
  ['"müller [1]"', ['Mu\u0308ller [1].csv']],
  ['?.wav', ['calls/a.wav', 'raw/d/b.wav']],
  ['raw/*.wav', ['raw/calls.WAV']],
  ['is:absent', ['calls/a.wav']],
  ['calls is:git', ['all calls.md']],
  ['*.wav is:here size<2kB', ['raw/d/b.wav']],
  ['size>=2kB', ['raw/calls.WAV']],
  ['meta:site="North wood/2"', ['raw/calls.WAV']],
  ['meta:site=n* tag:loud', ['raw/calls.WAV']],
  ['meta:day>10', ['raw/d/b.wav']],
  ['meta:nothing', []],
  ['calls -raw', ['all calls.md', 'calls/a.wav']],
  ['calls -*.wav', ['all calls.md']],
  ['calls -"all calls" -is:absent -', ['raw/calls.WAV']],
  ['*.wav -tag:loud', ['calls/a.wav', 'raw/d/b.wav']],
  ['"-raw"', []],
  ['size > 1.5 kB', ['raw/calls.WAV']],
  ['wav size <= 2 bytes raw', ['raw/d/b.wav']],
  ['size > 1 b.wav', ['raw/d/b.wav']],
  ['meta:day > 10', ['raw/d/b.wav']],
  ['meta:day = 9', ['raw/calls.WAV']],
  ['aw/d/b.', ['raw/d/b.wav']],
])('a search for %s finds %j', async (text, expected) => {
  expect(await find(text)).toEqual(expected);
});

test('results follow a drop and a change of metadata, which git-annex reads back', async () => {
  const path = 'Mu\u0308ller [1].csv';
  expect([await find('csv is:here'), await find('meta:by')]).toEqual([[path], []]);
  await succeed('metadata.set', { dataset, path, fields: { by: ['!Zoë M', '-x'], old: ['1'] } });
  await succeed('metadata.set', { dataset, path, fields: { old: [] } });
  await git(dataset, 'annex', 'drop', '--force', path);
  expect([await find('csv is:here'), await find('meta:by')]).toEqual([[], [path]]);
  expect(await lading('metadata.read', { dataset, path })).toEqual({ fields: { by: ['!Zoë M', '-x'] } });
  expect(await git(dataset, 'annex', 'metadata', '-g', 'by', path)).toBe('!Zoë M\n-x');
  await expect(lading('metadata.set', { dataset, path, fields: { 'a b': ['1'] } })).rejects.toMatchObject({
    code: 'bad-field',
  });
});

test('a search reads metadata in a fresh clone without touching it, and counts what it could not look into', async () => {
  const clone = await gitClone(join(dataset, 'raw'));
  expect(await find('tag:loud is:absent', clone)).toEqual(['calls.WAV']);
  expect(existsSync(join(clone, '.git/annex'))).toBe(false);
  const params = { dataset: await gitClone(dataset), text: 'calls', limit: 1 };
  expect(await lading('search.files', params)).toMatchObject({
    hits: [{ content: 'git' }],
    total: 2,
    bytes: 5,
    notInstalled: 1,
  });
});

test('the best file is found in a subdataset, though the top has enough that are worse', async () => {
  const { hits } = await lading('search.files', { dataset, text: 'calls', limit: 1 });
  expect(hits.map(({ path }) => path)).toEqual(['raw/calls.WAV']);
});

test('folders and subdatasets are found by their own names, installed or not', async () => {
  const folders = async (root, text) =>
    (await lading('search.files', { dataset: root, text, folders: 5 })).folders;
  expect(await folders(dataset, 'RAW')).toEqual([{ path: 'raw', kind: 'subdataset', installed: true }]);
  expect(await folders(dataset, 'raw/d/')).toEqual([{ path: 'raw/d', kind: 'folder' }]);
  expect((await folders(dataset, 'd')).map(({ path }) => path)).toEqual([
    'raw/d',
    '.datalad',
    'raw/.datalad',
  ]);
  expect(await folders(dataset, 'raw is:here')).toEqual([]);
  expect(await folders(await gitClone(dataset), 'ra')).toEqual([
    { path: 'raw', kind: 'subdataset', installed: false },
  ]);
});

test('any text is a search, or is refused with a reason', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'a1 "*?[]{}(),.\\/<>=!-^', 'is:', 'size', 'meta:', 'tag:', '..'),
  });
  const check = fc.property(text, (typed) => {
    try {
      expect(wordsOf(parseQuery(typed)).join('')).not.toContain('"');
    } catch (error) {
      expect(error.code, error.message).toMatch(/^bad-(query|glob)$/);
    }
  });
  fc.assert(check, { seed: 6, numRuns: 3000 });
});

test('the newest line of a metadata log decides about each value, whatever the order of the lines', () => {
  const change = fc.tuple(fc.boolean(), fc.constantFrom('a', 'b c', '!é'));
  const check = fc.property(fc.array(change), (changes) => {
    const lines = changes.map(
      ([add, value], at) =>
        `1.${String(at).padStart(9, '0')}s f ${add ? '+' : '-'}!${Buffer.from(value).toString('base64')}`,
    );
    const last = new Map(changes.map(([add, value]) => [value, add]));
    const expected = [...last].flatMap(([value, add]) => (add ? [value] : [])).sort();
    expect(parseMetadataLog(lines.reverse().join('\n')).get('f') ?? []).toEqual(expected);
  });
  fc.assert(check, { seed: 6 });
});
