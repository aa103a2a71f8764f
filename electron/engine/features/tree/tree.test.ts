import { copyFileSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  gitClone,
  makeDataset,
  makeHierarchy,
  ODD_NAMES,
  publicDatasets,
  saveFiles,
  skipPublicDatasets,
} from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading, succeed } from '../../../../e2e/support/engine';
import { keyFor, makeLargeDataset, numberedPaths, objectOf } from '../../../../e2e/support/large';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

async function list(dataset, path?) {
  const { entries } = await lading('tree.list', { dataset, path });
  const shown = entries.filter(({ name }) => !name.startsWith('.'));
  return Object.fromEntries(
    shown.map((e) => [
      e.name,
      e.kind === 'file' ? `${e.content} ${e.size}` : `${e.kind} ${e.installed ?? ''}`.trim(),
    ]),
  );
}

describe('a hierarchy', () => {
  let source;
  beforeAll(async () => {
    source = await makeHierarchy();
  });

  test('lists and sums across subdataset boundaries through bin/lading', async () => {
    expect(await list(source)).toEqual({ 'README.md': 'git 8', raw: 'subdataset true', 'top.dat': 'here 3' });
    const listed = await ladingCli('tree.list', { dataset: source, path: 'raw/deep' });
    expect(listed.result.entries.at(-1)).toMatchObject({
      name: 'c.dat',
      kind: 'file',
      size: 6,
      content: 'here',
    });
    expect(await ladingCli('dataset.summary', { dataset: source, recursive: true })).toMatchObject({
      code: 0,
      result: {
        annexed: { files: 4, bytes: 18 },
        here: { files: 4, bytes: 18 },
        subdatasets: { total: 2, installed: 2 },
      },
    });
    expect(await lading('dataset.summary', { dataset: source })).toMatchObject({
      annexed: { files: 1 },
      subdatasets: { total: 1 },
    });
    expect((await lading('dataset.summary', { dataset: source, path: 'raw/a.dat' })).annexed).toEqual({
      files: 1,
      bytes: 4,
    });
    const { total, children } = await lading('tree.rollups', { dataset: source });
    expect([total.annexed.bytes, children.find(({ name }) => name === 'raw').annexed.bytes]).toEqual([
      18, 15,
    ]);
  });

  test('a fresh clone is browsed with git alone, and nothing is written', async () => {
    const dataset = await gitClone(source);
    const onlyGit = scratch();
    symlinkSync(await exec('/', 'sh', ['-c', 'command -v git']), join(onlyGit, 'git'));
    const before = await snapshot(dataset);
    const call = async (method, params = {}) =>
      (await ladingCli(method, { dataset, ...params }, { PATH: onlyGit })).result;
    expect((await call('tree.list')).entries).toContainEqual({
      name: 'raw',
      kind: 'subdataset',
      installed: false,
    });
    expect(await call('dataset.summary')).toMatchObject({
      here: { files: 0 },
      subdatasets: { total: 1, installed: 0 },
    });
    expect((await call('content.whereis', { path: 'top.dat' })).copies).toMatchObject([
      { name: 'origin', here: false },
    ]);
    expect((await call('tree.list', { path: 'raw' })).error.code).toBe('not-installed');
    expect(await snapshot(dataset)).toBe(before);
    expect((await call('content.get', { paths: ['top.dat'] })).failures).toMatchObject([
      { code: 'missing-tool', message: /install git-annex/ },
    ]);
  });

  test('bad input is named', async () => {
    const dataset = await gitClone(source);
    symlinkSync('/etc', join(dataset, 'out'));
    const codeOf = (params) => lading('tree.list', { dataset, ...params }).catch(({ code }) => code);
    expect(await codeOf({ dataset: scratch() })).toBe('not-a-dataset');
    expect(await codeOf({ dataset: join(dataset, 'raw') })).toBe('not-a-dataset');
    expect(await codeOf({ dataset: join(dataset, 'gone') })).toBe('not-found');
    expect(await codeOf({ path: 'nope' })).toBe('not-found');
    for (const path of ['README.md', 'out']) expect(await codeOf({ path })).toBe('not-a-folder');
    for (const path of ['..', '.git', 'out/ssh']) expect(await codeOf({ path })).toBe('bad-path');
    expect(await codeOf({ paths: [] })).toBe('bad-params');
    symlinkSync('/etc/passwd', join(dataset, 'secret'));
    await expect(lading('tree.file', { dataset, path: 'secret', needContent: true })).rejects.toMatchObject({
      code: 'bad-path',
    });
    expect(await ladingCli('no.such', {})).toMatchObject({
      code: 1,
      result: { error: { code: 'unknown-method' } },
    });
  });
});

test('unlocked files, adjusted branches and checkouts without symlinks show presence and size, never pointer text', async () => {
  const source = await makeDataset({ 'locked.dat': 'x'.repeat(500), 'open.dat': 'y'.repeat(300) });
  await git(source, 'annex', 'unlock', 'open.dat');
  await git(source, 'commit', '-qm', 'Unlock');
  const noLinks = join(scratch(), 'clone');
  await git('/', 'clone', '-q', '-c', 'core.symlinks=false', source, noLinks);
  const adjusted = await gitClone(source);
  await git(adjusted, 'annex', 'adjust', '--unlock');
  for (const dataset of [await gitClone(source), noLinks, adjusted]) {
    expect(await list(dataset)).toEqual({ 'locked.dat': 'absent 500', 'open.dat': 'absent 300' });
    await expect(lading('tree.file', { dataset, path: 'open.dat', needContent: true })).rejects.toMatchObject(
      { code: 'not-here' },
    );
  }
  await succeed('content.get', { dataset: adjusted });
  expect(await list(adjusted)).toEqual({ 'locked.dat': 'here 500', 'open.dat': 'here 300' });
  expect((await lading('dataset.summary', { dataset: adjusted })).here).toEqual({ files: 2, bytes: 800 });
  expect(await lading('dataset.info', { dataset: adjusted })).toMatchObject({
    branch: 'main',
    adjusted: true,
  });
  expect(await git(adjusted, 'status', '--porcelain')).toBe('');
});

test('a plain git repository lists staged, untracked and linked files, even before its first commit', async () => {
  const dataset = scratch();
  await git(dataset, 'init', '-q');
  writeFiles(dataset, { 'staged.txt': 'abc', 'new.txt': 'a', 'folder/x': '' });
  symlinkSync('new.txt', join(dataset, 'link'));
  await git(dataset, 'add', 'staged.txt');
  expect(await list(dataset)).toEqual({
    'staged.txt': 'git 3',
    'new.txt': 'untracked 1',
    folder: 'folder',
    link: 'symlink',
  });
  expect(await lading('dataset.info', { dataset })).toMatchObject({ id: null, annex: false });
  expect(await lading('content.get', { dataset })).toMatchObject({ done: 0, failures: [] });
});

test('odd names are listed as they are', async () => {
  const dataset = await makeDataset(Object.fromEntries(ODD_NAMES.map((name) => [name, name])));
  const names = [
    ...Object.keys(await list(dataset)),
    ...Object.keys(await list(dataset, 'd')).map((name) => `d/${name}`),
  ];
  expect(names.sort()).toEqual([...ODD_NAMES, 'd'].sort());
});

test('copies come from unmerged branches and the journal; dead ones are left out and untrusted ones do not count', async () => {
  const source = await makeDataset({ 'a.dat': 'a' });
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init');
  for (const name of ['dead', 'shaky', 'solid']) {
    await git(
      source,
      'annex',
      'initremote',
      name,
      'type=directory',
      `directory=${scratch()}`,
      'encryption=none',
    );
    await git(source, 'annex', 'copy', '--to', name);
  }
  await git(source, 'annex', 'dead', 'dead');
  await git(source, 'annex', 'untrust', 'shaky');
  const key = await git(source, 'annex', 'lookupkey', 'a.dat');
  await git(dataset, '-c', 'annex.alwayscommit=false', 'annex', 'registerurl', key, 'http://127.0.0.1/a_b');
  await git(dataset, 'fetch', '-q');
  const before = await snapshot(dataset);
  const { copies, urls } = (await ladingCli('content.whereis', { dataset, path: 'a.dat' })).result;
  expect(copies.map(({ name, trust, access }) => `${name} ${trust} ${access}`).sort()).toEqual([
    'origin semitrusted sibling',
    'shaky untrusted not-enabled',
    'solid semitrusted not-enabled',
    'web semitrusted sibling',
  ]);
  expect(urls).toEqual(['http://127.0.0.1/a_b']);
  expect((await lading('tree.copies', { dataset, paths: ['a.dat', '.gitattributes'] })).copies).toEqual([
    3,
    null,
  ]);
  expect(await snapshot(dataset)).toBe(before);
});

test('a folder lists without reading the rest: neither the index nor any other folder is needed', async () => {
  const dataset = await makeLargeDataset(join(scratch(), 'large'), numberedPaths(3, 1000), { logs: false });
  await saveFiles(dataset, { 'd001/.note': 'n' });
  writeFileSync(join(dataset, '.git/index'), 'damaged');
  for (const other of ['d000', 'd002']) rmSync(join(dataset, other), { recursive: true });
  const { entries } = await lading('tree.list', { dataset, path: 'd001' });
  expect(entries.filter(({ content, size }) => content === 'absent' && size === 15)).toHaveLength(1000);
});

test('no outside change is missed, by the caches or by the stamp that the window polls', async () => {
  const dataset = await makeLargeDataset(join(scratch(), 'large'), numberedPaths(20, 300), { logs: false });
  await git(dataset, 'annex', 'init');
  const object = join(dataset, objectOf(keyFor('d000/f00000.dat')));
  const index = join(dataset, '.git/index');
  copyFileSync(index, `${index}.first`);
  const placeObject = () => {
    mkdirSync(dirname(object), { recursive: true });
    writeFileSync(object, 'd000/f00000.dat');
  };
  const steps = [
    [() => {}, 6000, 0],
    [placeObject, 6000, 1],
    [() => saveFiles(dataset, { 'new.dat': 'new' }), 6001, 2],
    [() => git(dataset, 'rm', '-q', 'd001/f00000.dat'), 6000, 2],
    [() => rmSync(object), 6000, 1],
    [() => renameSync(`${index}.first`, index), 6000, 0],
  ];
  const stamps = new Set();
  for (const [change, annexed, here] of steps) {
    await change();
    const expected = { annexed: { files: annexed }, here: { files: here } };
    expect(await lading('dataset.summary', { dataset })).toMatchObject(expected);
    expect((await ladingCli('dataset.summary', { dataset })).result).toMatchObject(expected);
    stamps.add((await lading('tree.stamp', { dataset, paths: ['', 'd000'] })).stamp);
  }
  expect(stamps.size).toBe(steps.length);
});

test('a real dataset has its published counts', { tags: ['slow'] }, async ({ skip }) => {
  skip(skipPublicDatasets, 'The public datasets are not beside this checkout.');
  const dataset = await gitClone(join(publicDatasets, 'openneuro-ds000001.bundle'));
  expect((await lading('dataset.summary', { dataset })).annexed).toEqual({
    files: 80,
    bytes: 2_415_778_654,
  });
  const { copies } = await lading('content.whereis', { dataset, path: 'sub-01/anat/sub-01_T1w.nii.gz' });
  expect(copies.map(({ name }) => name)).toContain('s3-PUBLIC');
});
