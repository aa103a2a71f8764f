import { appendFileSync, chmodSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, saveFiles } from '../../../e2e/support/datasets';
import { lading } from '../../../e2e/support/engine';
import { checkout, scratch } from '../../../e2e/support/sandbox';
import { attempt, git, writeFiles } from '../../../e2e/support/tools';
import { branchTips } from '../annex/branch';
import { describeFiles } from '../annex/tracked-files';
import { openDataset } from '../model/dataset';
import { readConfig, readConfigBlob } from './config';
import { isAncestor } from './merge-base';
import { entryIn, folderEntries, readObjects, treeEntries } from './objects';
import { listRefs, readHead, resolveCommit } from './refs';
import { gitStatus } from './status';

// "I could not look" is never "nothing is there". Each fault here is one that git passes over or calls absence.

const UNKNOWN = '1234567890'.repeat(4);
const damaged = { code: 'damaged-history' };

async function repository() {
  const root = scratch();
  await git(root, 'init', '-q', '--initial-branch=main');
  writeFiles(root, { 'folder/file': 'one', top: 'two' });
  await git(root, 'add', '.');
  await git(root, 'commit', '-qm', 'Files');
  return openDataset(root);
}

/** Replaces the loose object that a revision names by `bytes`, or deletes it. */
async function spoil(root, revision, bytes?) {
  const id = await git(root, 'rev-parse', revision);
  const file = join(root, '.git/objects', id.slice(0, 2), id.slice(2));
  rmSync(file);
  if (bytes !== undefined) writeFileSync(file, bytes);
  return id;
}

test('what is truly absent reads as absent', async () => {
  const dataset = await repository();
  for (const revision of ['nope', UNKNOWN, 'HEAD^', 'HEAD@{9}', '@{u}', 'x@{u}', 'HEAD:top', 'HEAD^{tree}'])
    expect(await resolveCommit(dataset, revision), revision).toBeNull();
  for (const folder of ['nope', 'top', 'folder/file/below'])
    expect(await folderEntries(dataset, 'HEAD', folder), folder).toEqual([]);
  expect(await entryIn(dataset, 'HEAD^', 'top')).toBeNull();
  expect(await readObjects(dataset, ['HEAD:nope', UNKNOWN])).toEqual([null, null]);
  expect(await isAncestor(dataset, UNKNOWN, 'HEAD')).toBe(false);
  expect((await readConfigBlob(dataset, 'HEAD:nope')).keys()).toEqual([]);
  await git(dataset.root, 'symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/gone');
  expect([...(await listRefs(dataset)).keys()]).toEqual(['refs/heads/main']);
});

test('a branch with no commit yet is no damage', async () => {
  const dataset = await repository();
  await git(dataset.root, 'switch', '-q', '--orphan', 'new');
  expect(await resolveCommit(dataset, 'HEAD')).toBeNull();
  expect(await folderEntries(dataset, 'HEAD', '')).toEqual([]);
  expect(await gitStatus(dataset)).toEqual([]);
  expect(await lading('run.list', { dataset: dataset.root })).toMatchObject({ runs: [] });
});

test.each([
  ['garbage', 'garbage'],
  ['empty', ''],
])('a blob whose file is %s is named as damaged', async (_, bytes) => {
  const dataset = await repository();
  const id = await spoil(dataset.root, 'HEAD:top', bytes);
  await expect(readObjects(dataset, ['HEAD:top'])).rejects.toMatchObject({
    ...damaged,
    message: expect.stringContaining(id.slice(2)),
  });
});

test.each([
  ['garbage', 'garbage'],
  ['gone', undefined],
])('a folder whose tree is %s is not an empty folder', async (_, bytes) => {
  const dataset = await repository();
  await spoil(dataset.root, 'HEAD:folder', bytes);
  await expect(folderEntries(dataset, 'HEAD', 'folder')).rejects.toMatchObject(damaged);
  await expect(entryIn(dataset, 'HEAD', 'folder/file')).rejects.toMatchObject(damaged);
  await expect(treeEntries(dataset, 'HEAD')).rejects.toMatchObject(damaged);
});

test.each([
  ['is garbage', ({ gitDir }) => writeFileSync(join(gitDir, 'refs/heads/main'), 'garbage\n')],
  ['is an empty file', ({ gitDir }) => writeFileSync(join(gitDir, 'refs/heads/main'), '')],
  ['has lost its commit', ({ root }) => spoil(root, 'HEAD')],
  ['has a corrupt commit', ({ root }) => spoil(root, 'HEAD', 'garbage')],
])('a branch that %s is not one without commits', async (_, harm) => {
  const dataset = await repository();
  await harm(dataset);
  for (const revision of ['HEAD', 'main'])
    await expect(resolveCommit(dataset, revision), revision).rejects.toMatchObject(damaged);
  for (const method of ['history.log', 'history.refs', 'run.list', 'changes.list', 'tree.list'])
    await expect(lading(method, { dataset: dataset.root }), method).rejects.toMatchObject(damaged);
});

test('a damaged ref matters only to those who ask for it', async () => {
  const root = await makeDataset({ 'a.dat': 'a' });
  writeFileSync(join(root, '.git/refs/heads/other'), 'garbage\n');
  await expect(listRefs(openDataset(root))).rejects.toMatchObject({
    ...damaged,
    message: expect.stringContaining('refs/heads/other'),
  });
  expect(await lading('dataset.summary', { dataset: root })).toMatchObject({ here: { files: 1 } });
  expect(await branchTips(openDataset(root))).toEqual([await git(root, 'rev-parse', 'git-annex')]);
  expect((await lading('history.log', { dataset: root })).commits).not.toEqual([]);
});

test('a subdataset whose HEAD is garbage is not detached, and its superdataset does not answer for it', async () => {
  const root = await makeDataset();
  await addSubdataset(root, 'sub');
  const sub = openDataset(join(root, 'sub'));
  writeFileSync(join(sub.gitDir, 'HEAD'), 'garbage\n');
  await expect(readHead(sub)).rejects.toMatchObject(damaged);
  await expect(resolveCommit(sub, 'HEAD')).rejects.toMatchObject(damaged);
});

test('settings that git cannot parse are an error that gives the line', async () => {
  const dataset = await repository();
  appendFileSync(join(dataset.gitDir, 'config'), '[broken\n');
  const broken = { code: 'bad-setting', message: expect.stringMatching(/line \d+ in file .*config/) };
  await expect(readConfig(dataset)).rejects.toMatchObject(broken);
  await expect(resolveCommit(dataset, 'HEAD')).rejects.toMatchObject(broken);
  await expect(folderEntries(dataset, 'HEAD', '')).rejects.toMatchObject(broken);
  await expect(isAncestor(dataset, 'HEAD', 'main')).rejects.toMatchObject(broken);
});

test('content that only a lost blob refers to is not taken for unused', async () => {
  const root = await makeDataset({ 'a.dat': 'only copy' });
  await git(root, 'tag', 'kept');
  await git(root, 'rm', '-q', 'a.dat');
  await saveFiles(root, { 'b.dat': 'b' });
  const entry = await entryIn({ root }, 'kept', 'a.dat');
  await spoil(root, 'kept:a.dat');
  await expect(describeFiles({ root }, [entry])).rejects.toMatchObject(damaged);
  await expect(lading('housekeeping.unused', { dataset: root })).rejects.toMatchObject(damaged);
  expect(await lading('history.diff', { dataset: root, revision: 'HEAD', path: 'a.dat' })).toMatchObject({
    kind: 'not-here',
  });
});

/** Root reads any folder, unless it gives up the right to. */
async function callBoundByModes(method, params) {
  const lading = [process.execPath, join(checkout, 'bin/lading'), 'call', method, JSON.stringify(params)];
  const bound = ['setpriv', '--bounding-set=-dac_override,-dac_read_search'];
  const [program, ...args] = [...(process.getuid() === 0 ? bound : []), ...lading];
  const { stdout, stderr } = await attempt(checkout, program, args);
  return stdout + stderr;
}

test.runIf(process.platform === 'linux')(
  'a folder that cannot be read counts as unsaved, and keeps its subdataset from being uninstalled',
  async () => {
    const root = await makeDataset();
    await addSubdataset(root, 'sub');
    const folder = join(root, 'sub/private');
    mkdirSync(folder);
    writeFileSync(join(folder, 'notes'), 'only copy');
    chmodSync(folder, 0);
    try {
      expect(JSON.parse(await callBoundByModes('changes.summary', { dataset: root })).paths).toEqual([
        'sub/private',
      ]);
      expect(
        await callBoundByModes('dataset.save', { dataset: root, message: 'Save', recursive: true }),
      ).toMatch(/private cannot be read/);
      expect(await callBoundByModes('dataset.uninstall', { dataset: root, paths: ['sub'] })).toMatch(
        /private/,
      );
      const run = { dataset: root, cmd: 'true', inputs: ['sub/private/*'] };
      expect(await callBoundByModes('run.preview', run)).toMatch(/permission-denied/);
      expect(await callBoundByModes('dataset.info', { dataset: join(folder, 'inner') })).toMatch(
        /permission-denied/,
      );
    } finally {
      chmodSync(folder, 0o755);
    }
    expect(existsSync(join(folder, 'notes'))).toBe(true);
  },
);
