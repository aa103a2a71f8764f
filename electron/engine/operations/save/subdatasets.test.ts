// @module-tag slow

import { cpSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeHierarchy, recordSubdataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { datalad, exec, git, writeFiles } from '../../../../e2e/support/tools';

const codes = ({ failures }) => Object.fromEntries(failures.map(({ path, code }) => [path, code]));
const save = (dataset, more = {}) =>
  lading('dataset.save', { dataset, message: 'Save', recursive: true, ...more });

/** The saved subdatasets with their addresses. git must accept a clone's registrations. */
async function registered(dataset) {
  const clone = await gitClone(dataset);
  const paths = (await git(clone, 'submodule', 'status')).split('\n').map((line) => line.split(' ')[1]);
  const lines = (await git(clone, 'config', '-f', '.gitmodules', '--list')).split('\n');
  const settings = Object.fromEntries(lines.map((line) => line.split('=')));
  const described = Object.keys(settings).filter((key) => key.endsWith('.path'));
  expect(described.map((key) => settings[key]).sort()).toEqual(paths);
  return Object.fromEntries(described.map((key) => [settings[key], settings[key.replace(/path$/, 'url')]]));
}

/** A dataset without an annex, with a subdataset of that kind at `in/sub`. */
async function plainPair() {
  const dataset = await makePlain({ file: 'text' });
  await makePlain({ inner: 'text' }, {}, join(dataset, 'in/sub'));
  expect(codes(await save(dataset))).toEqual({});
  return dataset;
}

test('git mv of a file into a subdataset saves the file there, with its content', async () => {
  const dataset = await makeHierarchy();
  // What git does, or did before it learnt to refuse this.
  const link = await git(dataset, 'rev-parse', ':top.dat');
  renameSync(join(dataset, 'top.dat'), join(dataset, 'raw/top.dat'));
  await git(dataset, 'update-index', '--force-remove', 'top.dat', 'raw');
  await git(dataset, 'update-index', '--add', '--cacheinfo', `120000,${link},raw/top.dat`);
  expect(codes(await save(dataset))).toEqual({});
  expect(await registered(dataset)).toEqual({ raw: './raw' });
  expect(readFileSync(join(dataset, 'raw/top.dat'), 'utf8')).toBe('top');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('a file staged in the place of a subdataset that is not installed is refused, and later named', async () => {
  const dataset = await gitClone(await plainPair());
  renameSync(join(dataset, 'file'), join(dataset, 'in/sub/file'));
  await git(dataset, 'update-index', '--force-remove', 'in/sub');
  await git(dataset, 'add', '--all');
  expect(codes(await save(dataset))).toEqual({ 'in/sub/file': 'not-installed' });
  expect(await registered(dataset)).toEqual({ 'in/sub': './in/sub' });
  expect((await save(dataset)).notes[0]).toMatch(/^Not saved.*not installed, in\/sub/);
});

test('a moved subdataset keeps its settings, installed or not', async () => {
  const dataset = await plainPair();
  await git(dataset, 'config', '-f', '.gitmodules', 'submodule.in/sub.datalad-url', 'ria+file:///store');
  await save(dataset);
  for (const root of [await gitClone(dataset), dataset]) {
    renameSync(join(root, 'in'), join(root, 'out'));
    expect(codes(await save(root))).toEqual({});
    expect(await registered(root)).toEqual({ 'out/sub': './out/sub' });
    expect(await git(root, 'show', 'HEAD:.gitmodules')).toContain('ria+file:///store');
    expect(await git(root, 'status', '--porcelain')).toBe('');
  }
});

test('half of a git mv is saved with the other half', async () => {
  const dataset = await plainPair();
  await git(dataset, 'mv', 'in/sub', 'sub');
  expect(codes(await save(dataset, { paths: ['sub'], recursive: false }))).toEqual({});
  expect(await registered(dataset)).toEqual({ sub: './sub' });
});

async function reusedName() {
  const dataset = await plainPair();
  await git(dataset, 'mv', 'in/sub', 'old');
  await git(dataset, 'commit', '-m', 'Move');
  await succeed('dataset.create', { path: join(dataset, 'in/sub'), into: dataset, setup: 'no-annex' });
  return dataset;
}

test('a new subdataset does not take the name that a moved one still has', async () => {
  expect(Object.keys(await registered(await reusedName())).sort()).toEqual(['in/sub', 'old']);
});

test('DataLad lists both', { tags: ['datalad'] }, async () => {
  expect(await datalad(await reusedName(), 'subdatasets')).toMatch(/in\/sub[\s\S]*old|old[\s\S]*in\/sub/);
});

test('a copied, a merely added and a replaced subdataset are each described truly, and a deleted one is named', async () => {
  const dataset = await plainPair();
  cpSync(join(dataset, 'in/sub'), join(dataset, 'copy'), { recursive: true });
  mkdirSync(join(dataset, 'bare'));
  await git(
    dataset,
    'update-index',
    '--add',
    '--cacheinfo',
    `160000,${await git(dataset, 'rev-parse', 'HEAD')},bare`,
  );
  rmSync(join(dataset, 'in/sub'), { recursive: true });
  const other = await makePlain({}, {}, join(dataset, 'in/sub'));
  expect(codes(await save(dataset))).toEqual({});
  expect(await registered(dataset)).toEqual({ bare: './bare', copy: './copy', 'in/sub': './in/sub' });
  expect(await git(dataset, 'config', '--blob=HEAD:.gitmodules', 'submodule.in/sub.datalad-id')).toBe(
    await git(other, 'config', '-f', '.datalad/config', 'datalad.dataset.id'),
  );
  rmSync(join(dataset, 'copy'), { recursive: true });
  expect((await save(dataset)).notes[0]).toMatch(/^copy is no longer a subdataset/);
});

test('a subdataset whose history lies in the parent is neither dissolved nor doubled by a file manager', async () => {
  const dataset = await plainPair();
  await git(dataset, 'submodule', 'absorbgitdirs');
  cpSync(join(dataset, 'in/sub'), join(dataset, 'in/copy'), { recursive: true });
  expect(codes(await save(dataset))).toEqual({ 'in/copy': 'bad-path' });
  rmSync(join(dataset, 'in/copy'), { recursive: true });
  renameSync(join(dataset, 'in/sub'), join(dataset, 'sub'));
  expect(codes(await save(dataset, { recursive: false }))).toEqual({ sub: 'not-a-dataset' });
  expect(await registered(dataset)).toEqual({ 'in/sub': './in/sub' });
});

test('a .gitmodules that has lost a subdataset is not saved', async () => {
  const dataset = await plainPair();
  writeFiles(dataset, { '.gitmodules': '' });
  const report = await save(dataset);
  expect(codes(report)).toEqual({ '.': 'broken-record' });
  const { method, params } = report.failures[0].fix;
  await succeed(method, params);
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('a save describes a subdataset that git add recorded, and gives a copy its own annex uuid', async () => {
  const dataset = await makeHierarchy();
  await makePlain({}, {}, join(dataset, 'added'));
  await recordSubdataset(dataset, 'added');
  await exec(dataset, 'cp', ['-a', 'raw', 'copy']);
  expect(await save(dataset)).toMatchObject({
    failures: [],
    notes: [
      expect.stringMatching(/^copy is a copy of raw/),
      expect.stringMatching(/^copy.deep is a copy of raw.deep/),
      'Saved 1 change.',
    ],
  });
  const uuidOf = (path) => git(join(dataset, path), 'config', 'annex.uuid');
  expect(await uuidOf('copy')).not.toBe(await uuidOf('raw'));
  const inCopy = (...args) => git(join(dataset, 'copy'), 'annex', 'find', ...args);
  expect(await inCopy('--copies=2')).toBe(await inCopy());
  expect(await registered(dataset)).toEqual({ added: './added', copy: './copy', raw: './raw' });
});
