// @module-tag slow

import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { scratch } from '../../../../e2e/support/sandbox';
import { codesOf, makeDirectoryRemote, makeSibling } from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, writeFiles } from '../../../../e2e/support/tools';

const safetyOf = async (dataset) => (await lading('storage.safety', { dataset })).datasets[0];
const codeOf = (call) => call.then(codesOf, ({ code }) => code);

/** A clone whose annex is a link to the dataset's, as an ephemeral one's is. */
async function linkedClone(dataset) {
  const clone = await gitClone(dataset);
  await git(clone, 'annex', 'init', '-q');
  symlinkSync(join(dataset, '.git/annex/objects'), join(clone, '.git/annex/objects'));
  await git(clone, 'annex', 'fsck', '--quiet', '--fast');
  return clone;
}

test.for(['in a folder', 'over SSH'])(
  'a sibling whose objects are a link to these is no copy, %s',
  { tags: ['sshd'] },
  async (where) => {
    const sshd = where === 'over SSH' ? await startSshd() : null;
    try {
      const dataset = await makeDataset({ 'a.dat': 'only one' });
      const clone = await linkedClone(dataset);
      await succeed('sibling.add', { dataset, name: 'linked', url: sshd ? `${sshd.host}:${clone}` : clone });
      const { failures } = await lading('storage.free', { dataset });
      expect(failures).toMatchObject([
        { message: 'Not dropped: the copy in linked is the same file by another route.' },
      ]);
      expect(codesOf(await lading('sibling.backUp', { dataset, to: 'linked' }))).toContain(
        'a.dat: same-files',
      );
      expect(await safetyOf(dataset)).toMatchObject({ onlyHere: { files: 1 }, freeable: { files: 0 } });
      expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('only one');
    } finally {
      await sshd?.stop();
    }
  },
);

test('one folder under two names is one copy, and a second real one then permits the drop', async () => {
  const dataset = await makeDataset({ 'a.dat': 'twice' });
  await git(dataset, 'annex', 'numcopies', '2');
  const folder = await makeDirectoryRemote(dataset, 'one');
  const link = join(scratch(), 'link');
  symlinkSync(folder, link);
  expect(
    await codeOf(lading('remote.add', { dataset, name: 'two', type: 'directory', location: link })),
  ).toBe('same-files');
  await git(dataset, 'annex', 'initremote', 'two', 'type=directory', 'encryption=none', `directory=${link}`);
  for (const to of ['one', 'two']) await git(dataset, 'annex', 'copy', '--to', to);
  expect((await lading('tree.copies', { dataset, paths: ['a.dat'] })).copies).toEqual([2]);
  expect((await lading('content.drop', { dataset })).failures[0].message).toMatch(
    /2 other copies are required, and only 1 .* two is the same file/,
  );
  await makeDirectoryRemote(dataset, 'three');
  await succeed('sibling.push', { dataset, to: 'three' });
  await succeed('content.drop', { dataset });
  expect(existsSync(join(dataset, 'a.dat'))).toBe(false);
});

test('a copy is only recorded until it is checked, a URL is named as such, and a server that is down leaves it in doubt', async () => {
  const served = scratch();
  writeFiles(served, { 'a.dat': 'from the web', 'b.dat': 'also there' });
  const server = await serveFiles(served);
  const dataset = await makeDataset({ '.gitignore': 'scratch/\n' });
  for (const name of ['a.dat', 'b.dat'])
    await git(dataset, 'annex', 'addurl', '--file', name, `${server.url}/${name}`);
  await saveFiles(dataset, { 'scratch/notes.txt': 'ignored', 'scratch/.DS_Store': '' });
  expect(await safetyOf(dataset)).toMatchObject({
    basis: 'recorded',
    urlOnly: { paths: ['a.dat', 'b.dat'] },
    ignored: { files: 1, examples: ['scratch/notes.txt'] },
    standings: [{ name: 'web', state: 'recorded' }],
  });
  const before = Date.now();
  writeFiles(served, { 'b.dat': 'now longer than it was' });
  expect(codesOf(await lading('sibling.fetch', { dataset, urls: true }))).toEqual(['.: copy-missing']);
  const checked = await safetyOf(dataset);
  expect(checked).toMatchObject({
    basis: 'checked',
    examples: ['b.dat'],
    standings: [{ state: 'checked', missing: 1 }],
  });
  expect(checked.checkedAt).toBeGreaterThanOrEqual(before);
  expect((await lading('content.whereis', { dataset, path: 'a.dat' })).copies[1].finding).toMatchObject({
    state: 'whole',
    by: 'size',
  });

  await server.stop();
  expect(codesOf(await lading('sibling.fetch', { dataset, urls: true }))).toContain('.: unreachable');
  expect(await safetyOf(dataset)).toMatchObject({
    onlyHere: { files: 2 },
    unchecked: { onlyHere: { files: 1 } },
    lost: { files: 0 },
  });
});

test('a folder that is missing, and was never seen by Lading, may be unplugged: its files are out of reach, not lost', async () => {
  const dataset = await makeDataset({ 'a.dat': 'moved there', 'b.dat': 'copied there' });
  const folder = await makeDirectoryRemote(dataset, 'usb');
  await git(dataset, 'annex', 'copy', '--to', 'usb');
  await git(dataset, 'annex', 'drop', 'a.dat');
  renameSync(folder, `${folder}-moved`);
  expect(await safetyOf(dataset)).toMatchObject({
    onlyHere: { files: 1 },
    freeable: { files: 0 },
    unchecked: { onlyHere: { files: 1 } },
    outOfReach: { paths: ['a.dat'] },
    lost: { files: 0 },
    standings: [{ state: 'unchecked' }],
  });

  const wrong = scratch();
  expect(await codeOf(lading('sibling.enable', { dataset, name: 'usb', directory: wrong }))).toBe(
    'wrong-folder',
  );
  expect(await git(dataset, 'config', 'remote.usb.annex-directory')).toBe(folder);
  const clone = await gitClone(dataset);
  const { fix } = await lading('remote.enable', { dataset: clone, name: 'usb', directory: wrong }).catch(
    (error) => error,
  );
  expect(await git(clone, 'remote')).toBe('origin');
  await succeed(fix.method, fix.params);
  await succeed('sibling.enable', { dataset, name: 'usb', directory: `${folder}-moved` });
  expect(await safetyOf(dataset)).toMatchObject({ onlyHere: { files: 0 }, outOfReach: { files: 0 } });
});

test('a sibling, store or storage that would go with the dataset is refused', async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const sub = await addSubdataset(dataset, 'sub');
  const [link, copy, tree] = ['link', 'copy', 'tree'].map((name) => join(scratch(), name));
  symlinkSync(dataset, link);
  cpSync(dataset, copy, { recursive: true, verbatimSymlinks: true });
  await git(dataset, 'worktree', 'add', '-q', '--detach', tree);
  mkdirSync(join(dataset, 'inside'));
  const name = 'x';
  const refusals = [
    ['sibling.add', { dataset, name, url: dataset }, 'bad-path'],
    ['sibling.add', { dataset, name, url: join(link, '.git') }, 'bad-path'],
    ['sibling.add', { dataset, name, url: tree }, 'bad-path'],
    ['sibling.add', { dataset, name, url: copy }, 'same-files'],
    ['sibling.create', { dataset: sub, name, url: join(link, 'inside') }, 'bad-path'],
    ['sibling.createRia', { dataset, name, url: join(link, 'store'), newStoreOk: true }, 'bad-path'],
    ['remote.add', { dataset, name, type: 'rsync', location: join(dataset, 'inside') }, 'bad-path'],
    ['remote.add', { dataset: sub, name, type: 'directory', location: join(dataset, 'inside') }, 'bad-path'],
  ];
  for (const [method, params, code] of refusals)
    expect([method, params, await codeOf(lading(method, params))]).toEqual([method, params, code]);
  expect([
    await git(dataset, 'remote'),
    await git(sub, 'remote'),
    await git(dataset, 'status', '--porcelain'),
  ]).toEqual(['', '', '']);
});

test('a card counts what its sibling holds itself, and an export is said to be no backup', async () => {
  const dataset = await makeDataset({ 'a.dat': 'first' });
  rmSync(join(dataset, 'a.dat'));
  await saveFiles(dataset, { 'a.dat': 'second' });
  await makeDirectoryRemote(dataset, 'export', 'exporttree=yes');
  const exported = await lading('sibling.backUp', { dataset, to: 'export' });
  expect(exported.failures).toMatchObject([
    { code: 'content-not-sent', message: expect.stringMatching(/^1 old version did not go/) },
  ]);
  expect(await safetyOf(dataset)).toMatchObject({ onlyHere: { files: 1 }, oldOnlyHere: { files: 1 } });

  await makeDirectoryRemote(dataset, 'storage');
  await makeSibling(dataset, 'hub', { dependsOn: ['storage'] });
  await succeed('sibling.push', { dataset, to: 'storage' });
  const { siblings } = await lading('sibling.list', { dataset });
  expect(Object.fromEntries(siblings.map(({ name, holds }) => [name, holds.files]))).toEqual({
    export: 1,
    storage: 1,
    hub: 0,
  });
});

test('commits that only another kind of ref holds are named, and can be given a branch', async () => {
  const dataset = await makeDataset();
  await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  const loose = await git(dataset, 'commit-tree', '-m', 'Replaced', 'HEAD^{tree}');
  await git(dataset, 'update-ref', 'refs/replaced/main', loose);
  expect(await safetyOf(dataset)).toMatchObject({
    looseRefs: ['refs/replaced/main'],
    unpushed: { commits: 0 },
  });
  await succeed('storage.keepStashes', { dataset, otherRefs: true });
  expect(await safetyOf(dataset)).toMatchObject({ looseRefs: [], unpushed: { commits: 1 } });
});

test('a drop names the unsaved files that it left, and the other files that lose their content', async () => {
  const dataset = await makeDataset({ 'd/a.dat': 'shared', 'twin.dat': 'shared', 'd/edited.dat': 'saved' });
  await makeDirectoryRemote(dataset, 'store');
  await git(dataset, 'annex', 'copy', '--to', 'store');
  rmSync(join(dataset, 'd/edited.dat'));
  writeFiles(dataset, { 'd/edited.dat': 'changed', 'd/new.dat': 'new' });
  expect(codesOf(await lading('content.drop', { dataset, paths: ['d/new.dat', 'd/edited.dat'] }))).toEqual([
    'd/edited.dat: unsaved-changes',
    'd/new.dat: unsaved-changes',
  ]);
  expect((await succeed('content.drop', { dataset, paths: ['d'] })).notes).toEqual([
    'Dropped 1 file and freed 6 B.',
    'Left 2 unsaved files in place: d/edited.dat, d/new.dat.',
    '1 other file has the same content, which is no longer here either: twin.dat.',
  ]);
  await succeed('storage.free', { dataset });
  expect(readFileSync(join(dataset, 'd/edited.dat'), 'utf8')).toBe('changed');
});
