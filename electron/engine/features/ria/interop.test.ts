import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { addSubdataset, makeDataset, makeHierarchy, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { filesUnder, folderIn, idOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { datalad, git, ladingCli } from '../../../../e2e/support/tools';

const read = (...parts) => readFileSync(join(...parts), 'utf8');
let sshd;
beforeAll(async () => {
  sshd = await startSshd();
});
afterAll(() => sshd.stop());

test('DataLad reads, by file and by SSH, a hierarchy that Lading wrote and packed over SSH', async () => {
  const top = await makeHierarchy();
  const store = join(scratch(), 'store');
  const url = `ria+${sshd.url(store)}`;
  const params = { dataset: top, name: 'lab', url, newStoreOk: true, alias: 'study', recursive: true };
  expect(await ladingCli('sibling.createRia', params)).toMatchObject({ code: 0, result: { done: 3 } });
  expect(sshd.connections()).toBe(1);
  await succeed('sibling.push', { dataset: top, to: 'lab', recursive: true });
  const packed = await succeed('ria.pack', { dataset: join(top, 'raw'), sibling: 'lab', removeLoose: true });
  expect(packed.done).toBe(2);
  expect(filesUnder(join(await folderIn(store, join(top, 'raw')), 'annex'))).toEqual([]);

  const byFile = join(scratch(), 'clone');
  await datalad('/', 'clone', `ria+file://${store}#~study`, byFile);
  await datalad(byFile, 'get', 'top.dat', 'raw/a.dat');
  expect([read(byFile, 'top.dat'), read(byFile, 'raw/a.dat')]).toEqual(['top', 'aaaa']);

  const bySsh = join(scratch(), 'clone');
  await datalad('/', 'clone', `${url}#${await idOf(join(top, 'raw/deep'))}`, bySsh);
  await datalad(bySsh, 'get', 'c.dat');
  expect(read(bySsh, 'c.dat')).toBe('cccccc');

  renameSync(store, `${store} unplugged`);
  await saveFiles(top, { 'late.dat': 'late' });
  const { failures } = await lading('sibling.push', { dataset: top, to: 'lab-storage', paths: ['late.dat'] });
  expect(failures[0]).toMatchObject({
    code: 'no-store',
    message: expect.stringMatching(/^[^[]*no RIA store/),
  });
  expect(existsSync(store)).toBe(false);
});

test('Lading reads a store that DataLad wrote, by file, SSH and HTTP, and other tools work in its clones', async () => {
  const top = await makeDataset({ 'top.dat': 'top' });
  const raw = await addSubdataset(top, 'raw', { 'a.dat': 'aaaa', 'b.dat': 'bbbbb' });
  const first = join(scratch(), 'store');
  const options = ['--new-store-ok', '--post-update-hook', '--alias=study', '-r'];
  await datalad(top, 'create-sibling-ria', '-s', 'lab', ...options, `ria+file://${first}`);
  await datalad(top, 'push', '-r', '--to', 'lab');
  // The address in the git-annex branch now leads nowhere.
  const store = `${first} moved`;
  renameSync(first, store);
  const web = await serveFiles(store);
  onTestFinished(web.stop);

  const clones = [];
  for (const url of [`file://${store}`, sshd.url(store), web.url]) {
    const destination = join(scratch(), 'clone');
    await succeed('dataset.clone', { source: `ria+${url}#~study`, destination, recursive: true });
    clones.push(destination);
  }
  for (const clone of clones.slice(1)) {
    await succeed('content.get', { dataset: clone, paths: ['raw/a.dat'] });
    expect(read(clone, 'raw/a.dat')).toBe('aaaa');
  }
  const [local, remote] = clones;
  await succeed('content.get', { dataset: local, paths: ['top.dat'] });
  expect(read(local, 'top.dat')).toBe('top');

  // git-annex has not run in this subdataset yet.
  const deferred = join(local, 'raw');
  expect(existsSync(join(deferred, '.git/annex'))).toBe(false);
  await datalad(local, 'get', 'raw/a.dat');
  expect(read(deferred, 'a.dat')).toBe('aaaa');
  const plain = join(scratch(), 'clone');
  await succeed('dataset.clone', { source: await folderIn(store, top), destination: plain, recursive: true });
  await git(join(plain, 'raw'), 'annex', 'get', 'b.dat');
  expect(read(plain, 'raw/b.dat')).toBe('bbbbb');

  // What Lading pushes from its clone, DataLad's remote finds.
  await saveFiles(join(remote, 'raw'), { 'new.dat': 'new' });
  await succeed('sibling.push', { dataset: join(remote, 'raw'), to: 'origin' });
  await git(deferred, 'pull', '-q');
  await git(deferred, 'annex', 'get', 'new.dat');
  expect(read(deferred, 'new.dat')).toBe('new');
  const { copies } = await lading('content.whereis', { dataset: local, path: 'raw/b.dat' });
  expect(copies.map(({ uuid }) => uuid)).toContain(await git(raw, 'config', 'remote.lab-storage.annex-uuid'));
});
