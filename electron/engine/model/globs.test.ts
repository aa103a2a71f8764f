import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, recordSubdataset } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { stage } from '../../../e2e/support/stages';
import { datalad, ladingCli } from '../../../e2e/support/tools';
import { Globs } from './globs';

test.each([
  ['*.wav', 'a.wav', true],
  ['*.wav', 'd/a.wav', false],
  ['*.wav', '.a.wav', false],
  ['**/*.wav', 'a.wav', true],
  ['**/*.wav', 'd\ne/f/a.wav', true],
  ['* (1).wav', 'a (1).wav', true],
  ['* (1).wav', 'a 1.wav', false],
  ['a+b|"c"*', 'a+b|"c".txt', true],
  ['sub-{08..11}/x', 'sub-10/x', true],
  ['sub-{08..11}/x', 'sub-12/x', false],
  ['{a/b,c}/?', 'a/b/x', true],
  ['[!a]', 'b', true],
  ['[!a]', 'a', false],
  ['!a*', 'b', false],
  ['./d/[1]', 'd/[1]', true],
])('whether %j matches %j is %s', (glob, path, expected) => {
  expect(new Globs([glob]).matches(path)).toBe(expected);
});

test('no folder above a match is ruled out', () => {
  const name = fc.constantFrom('a', 'b', 'ab', '.a');
  const part = fc.constantFrom(
    'a',
    'b',
    '*',
    '**',
    'a*',
    '?',
    '{a,b}',
    '{a/b,ab}',
    '{a/**,b}',
    '{a/{a,b/*},b/a}',
    '{a/b}',
    '[ab]',
    '.*',
  );
  const parts = { minLength: 1, maxLength: 4 };
  const check = fc.property(fc.array(part, parts), fc.array(name, parts), (glob, names) => {
    const globs = new Globs([glob.join('/')]);
    if (!globs.matches(names.join('/'))) return;
    for (let end = 1; end < names.length; end++)
      expect(globs.canMatchBelow(names.slice(0, end).join('/'))).toBe(true);
  });
  fc.assert(check, { seed: 6, numRuns: 3000 });
});

test('braces that span folders lead only into those that they name', () => {
  const globs = new Globs(['{a/x,b/{y,z/1}}/*']);
  const folders = ['a', 'a/x', 'a/y', 'a/x/sub', 'b', 'b/x', 'b/y', 'b/z/1', 'b/z/2', 'c'];
  expect(folders.filter((folder) => globs.canMatchBelow(folder))).toEqual(['a', 'a/x', 'b', 'b/y', 'b/z/1']);
  // Too many to spell out, so that anything may match.
  expect(new Globs(['{a/b,c}'.repeat(12)]).canMatchBelow('d')).toBe(true);
});

test('a pattern that leaves the dataset, or would take for ever, is refused', () => {
  expect(() => new Globs(['../*'])).toThrow(/leads out/);
  expect(() => new Globs([`${'*a'.repeat(30)}b`])).toThrow(/too many stars/);
});

const globs = ['HCP/*/T1w/ribbon.nii.gz'];

const published = stage(async () => {
  const source = await makeDataset({ 'top.dat': 'top' });
  for (const id of ['1', '2']) {
    const files = id === '2' ? { 'T1w/ribbon.nii.gz': 'ribbon 2', 'T1w/big.nii.gz': 'big' } : {};
    const subject = await addSubdataset(source, `HCP/${id}`, files);
    if (id === '1') await addSubdataset(subject, 'T1w', { 'ribbon.nii.gz': 'ribbon 1' });
    else await addSubdataset(subject, 'MNI', { 'ribbon.nii.gz': 'other' });
    await recordSubdataset(source, `HCP/${id}`);
  }
  return source;
});

test('a pattern installs only the subdatasets that can match', async () => {
  const dataset = await gitClone(await published());
  expect(await lading('content.plan', { dataset, globs })).toMatchObject({ notInstalled: 2 });
  expect(await succeed('content.installMatching', { dataset, globs })).toMatchObject({ done: 3 });
  expect(await lading('content.plan', { dataset, globs })).toMatchObject({
    notInstalled: 0,
    missing: { files: 2, bytes: 16 },
    matches: { first: ['HCP/1/T1w/ribbon.nii.gz', 'HCP/2/T1w/ribbon.nii.gz'] },
  });
});

const gotByPattern = stage(async () => {
  const fresh = await gitClone(await published());
  const { code, result } = await ladingCli('content.get', {
    dataset: fresh,
    globs: [...globs, 'HCP/*/T1W/*'],
  });
  return { fresh, code, result };
});

test('a get by pattern gets only the matches, and names a pattern that has none', async () => {
  const { fresh, code, result } = await gotByPattern();
  expect([code, result.done]).toEqual([1, 2]);
  expect(result.failures).toMatchObject([{ path: 'HCP/*/T1W/*', code: 'no-match' }]);
  expect(readFileSync(join(fresh, 'HCP/1/T1w/ribbon.nii.gz'), 'utf8')).toBe('ribbon 1');
  for (const path of ['HCP/2/MNI/.git', 'HCP/2/T1w/big.nii.gz', 'top.dat'])
    expect(existsSync(join(fresh, path))).toBe(false);
  expect(await succeed('content.get', { dataset: fresh, globs: [] })).toMatchObject({ done: 0 });
  expect(await succeed('content.get', { dataset: fresh, globs: ['HCP/2/T*'] })).toMatchObject({
    done: 1,
    skipped: 1,
  });
});

test('DataLad gets what a pattern left out', { tags: ['datalad'] }, async () => {
  const { fresh } = await gotByPattern();
  await datalad(fresh, 'get', 'HCP/2/MNI/ribbon.nii.gz');
  expect(readFileSync(join(fresh, 'HCP/2/MNI/ribbon.nii.gz'), 'utf8')).toBe('other');
});
