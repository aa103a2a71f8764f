import { existsSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { baseName } from '@shared/paths';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { cacheFolder } from '../../system/folders';
import { Catalogue } from './catalogue';
import { ListingWriter, readFiles, readListing } from './listing';
import { matchFiles } from './match';
import { fold, parseQuery } from './query';

const letters = (...more) => fc.constantFrom(...'abB.É😀', 'e\u0301', ...more);
const name = fc
  .string({ unit: letters('\udcff', '\n'), minLength: 1, maxLength: 3 })
  .map((text) => `${text}a`);
const file = fc.record({
  path: fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')),
  key: fc.option(fc.constantFrom('MD5E-s1--a.é', 'URL--\udcfe')),
  size: fc.option(fc.maxSafeNat()),
});
const batches = fc.array(fc.array(file), { maxLength: 3 });

function bytesOf(parts) {
  const writer = new ListingWriter();
  return writer.join(
    parts.map((files) => writer.part(files)),
    [],
  );
}
const rangesOf = (bytes) => (from, to) => bytes.subarray(from, to);

test('a listing gives back the files that it was made from, and none once it is damaged or cut', () => {
  const check = fc.property(batches, fc.nat(), (parts, at) => {
    const bytes = bytesOf(parts);
    const listing = readListing(rangesOf(bytes));
    const all = [...parts.flat().keys()];
    expect(readFiles(listing, all, rangesOf(bytes))).toEqual(parts.flat());
    const cut = rangesOf(bytes.subarray(0, at % bytes.length));
    expect(readListing(cut) && readFiles(listing, all, cut)).toBeNull();
    bytes[at % listing.detailsAt] ^= 1;
    expect(readListing(rangesOf(bytes))).toBeNull();
  });
  fc.assert(check, { seed: 16, numRuns: 300 });
});

test('a catalogue matches the files that testing each whole path would', async () => {
  const term = fc.string({
    unit: letters(...'aa//**?-', '**/', '{a,b}', '[ab]'),
    minLength: 1,
    maxLength: 4,
  });
  const terms = fc.array(term, { minLength: 1, maxLength: 2 });
  const check = fc.asyncProperty(batches, terms, fc.constantFrom('', 'Ab'), async (parts, typed, prefix) => {
    const query = parseQuery(typed.join(' '));
    const catalogue = new Catalogue({ prefix }, { listing: readListing(rangesOf(bytesOf(parts))) });
    const holds = (path, { word, glob, expression, excluded }) =>
      (glob ? expression.test(glob.includes('/') ? path : baseName(path)) : path.includes(word)) !== excluded;
    const expected = parts
      .flat()
      .map(({ path }) => fold(prefix ? `${prefix}/${path}` : path))
      .flatMap((path, index) => (query.every((one) => holds(path, one)) ? index : []));
    expect([...(await matchFiles(catalogue, query))]).toEqual(expected);
  });
  await fc.assert(check, { seed: 16, numRuns: 3000 });
});

const find = async (dataset, text) => (await lading('search.paths', { dataset, text })).paths;
const storedFor = async (dataset) =>
  join(cacheFolder(), 'search', await git(dataset, 'rev-parse', 'HEAD^{tree}'));

test('the index on disk is named by its tree, serves every clone, and follows what is staged and saved', async () => {
  const dataset = await makePlain({ 'one.txt': '1' });
  expect(await find(dataset, 'txt')).toEqual(['one.txt']);
  const first = await storedFor(dataset);
  const { ino } = statSync(first);
  const clone = await gitClone(dataset);
  expect([await find(clone, 'txt'), statSync(first).ino]).toEqual([['one.txt'], ino]);
  writeFiles(dataset, { 'two.txt': '2' });
  await git(dataset, 'add', '.');
  expect(await find(dataset, 'txt')).toEqual(['one.txt', 'two.txt']);
  await git(dataset, 'commit', '-qm', 'Two');
  expect(await find(dataset, 'two')).toEqual(['two.txt']);
  expect([existsSync(first), existsSync(await storedFor(dataset))]).toEqual([false, true]);
  expect(await find(clone, 'txt')).toEqual(['one.txt']);
});

test('a cache that is cut, emptied or cannot be written changes no answer', async () => {
  const dataset = await makePlain({ 'a/cut.txt': '1' });
  await find(dataset, 'cut');
  const stored = await storedFor(dataset);
  const whole = readFileSync(stored);
  truncateSync(stored, whole.length - 3);
  expect([await find(dataset, 'cut'), readFileSync(stored)]).toEqual([['a/cut.txt'], whole]);
  rmSync(join(stored, '..'), { recursive: true });
  writeFileSync(join(stored, '..'), 'in the way');
  expect(await find(dataset, 'cut')).toEqual(['a/cut.txt']);
  rmSync(join(stored, '..'));
});

test('a subdataset that cannot be read is named, and the others are searched', async () => {
  const dataset = await makeDataset({ 'top.md': 'text' });
  writeFileSync(join(await addSubdataset(dataset, 'broken', { 'in.md': 'text' }), '.git/index'), 'nonsense');
  expect(await lading('search.files', { dataset, text: '*.md' })).toMatchObject({
    total: 1,
    notInstalled: 1,
    unreadable: [{ path: 'broken', code: 'damaged-index' }],
  });
});
