// @module-tag datalad
// @module-tag sshd
// @module-tag archivers

import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { addSubdataset, makeDataset, makeHierarchy, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { filesUnder, folderIn, idOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli } from '../../../../e2e/support/tools';

const read = (...parts) => readFileSync(join(...parts), 'utf8');
let sshd;
beforeAll(async () => {
  sshd = await startSshd();
});
afterAll(() => sshd.stop());

const written = stage(async () => {
  const top = await makeHierarchy();
  const store = join(scratch(), 'store');
  const url = `ria+${sshd.url(store)}`;
  const params = { dataset: top, name: 'lab', url, newStoreOk: true, alias: 'study', recursive: true };
  const created = await ladingCli('sibling.createRia', params);
  const connections = sshd.connections();
  await succeed('sibling.push', { dataset: top, to: 'lab', recursive: true });
  const packed = await succeed('ria.pack', { dataset: join(top, 'raw'), sibling: 'lab', removeLoose: true });
  return { top, store, url, created, connections, packed };
});

test('Lading writes and packs a hierarchy over SSH', async () => {
  const { top, store, created, connections, packed } = await written();
  expect(created).toMatchObject({ code: 0, result: { done: 3 } });
  expect(connections).toBe(1);
  expect(packed.done).toBe(2);
  expect(filesUnder(join(await folderIn(store, join(top, 'raw')), 'annex'))).toEqual([]);
});

test('DataLad reads that store by file', async () => {
  const { store } = await written();

  const byFile = join(scratch(), 'clone');
  await datalad('/', 'clone', `ria+file://${store}#~study`, byFile);
  await datalad(byFile, 'get', 'top.dat', 'raw/a.dat');
  expect([read(byFile, 'top.dat'), read(byFile, 'raw/a.dat')]).toEqual(['top', 'aaaa']);
});

test('DataLad reads that store by SSH', async () => {
  const { top, url } = await written();

  const bySsh = join(scratch(), 'clone');
  await datalad('/', 'clone', `${url}#${await idOf(join(top, 'raw/deep'))}`, bySsh);
  await datalad(bySsh, 'get', 'c.dat');
  expect(read(bySsh, 'c.dat')).toBe('cccccc');
});

test('a push to a store that has gone names that, and makes no new one', async () => {
  const { top, store } = await written();

  renameSync(store, `${store} unplugged`);
  await saveFiles(top, { 'late.dat': 'late' });
  const { failures } = await lading('sibling.push', { dataset: top, to: 'lab-storage', paths: ['late.dat'] });
  expect(failures[0]).toMatchObject({
    code: 'no-store',
    message: expect.stringMatching(/^[^[]*no RIA store/),
  });
  expect(existsSync(store)).toBe(false);
});

const writtenByDatalad = stage(async () => {
  const top = await makeDataset({ 'top.dat': 'top' });
  const raw = await addSubdataset(top, 'raw', { 'a.dat': 'aaaa', 'b.dat': 'bbbbb' });
  const first = join(scratch(), 'store');
  const options = ['--new-store-ok', '--post-update-hook', '--alias=study', '-r'];
  await datalad(top, 'create-sibling-ria', '-s', 'lab', ...options, `ria+file://${first}`);
  await datalad(top, 'push', '-r', '--to', 'lab');
  // The address in the git-annex branch now leads nowhere.
  const store = `${first} moved`;
  renameSync(first, store);
  return { top, raw, store };
});

async function cloneFrom(url) {
  const destination = join(scratch(), 'clone');
  await succeed('dataset.clone', { source: `ria+${url}#~study`, destination, recursive: true });
  return destination;
}

const clonedByFile = stage(async () => cloneFrom(`file://${(await writtenByDatalad()).store}`));
const clonedBySsh = stage(async () => cloneFrom(sshd.url((await writtenByDatalad()).store)));

async function clonedByHttp() {
  const web = await serveFiles((await writtenByDatalad()).store);
  onTestFinished(web.stop);
  return cloneFrom(web.url);
}

test.each([
  ['SSH', clonedBySsh],
  ['HTTP', clonedByHttp],
])('Lading reads by %s a store that DataLad wrote', async (_, cloned) => {
  const clone = await cloned();
  await succeed('content.get', { dataset: clone, paths: ['raw/a.dat'] });
  expect(read(clone, 'raw/a.dat')).toBe('aaaa');
});

test('Lading reads by file a store that DataLad wrote', async () => {
  const local = await clonedByFile();
  await succeed('content.get', { dataset: local, paths: ['top.dat'] });
  expect(read(local, 'top.dat')).toBe('top');
});

test('DataLad gets content in a subdataset in which git-annex has not run yet', async () => {
  const local = await clonedByFile();
  const deferred = join(local, 'raw');
  expect(existsSync(join(deferred, '.git/annex'))).toBe(false);
  await datalad(local, 'get', 'raw/a.dat');
  expect(read(deferred, 'a.dat')).toBe('aaaa');
});

test("git-annex gets content in a clone of the dataset's folder in the store", async () => {
  const { top, store } = await writtenByDatalad();
  const plain = join(scratch(), 'clone');
  await succeed('dataset.clone', { source: await folderIn(store, top), destination: plain, recursive: true });
  await git(join(plain, 'raw'), 'annex', 'get', 'b.dat');
  expect(read(plain, 'raw/b.dat')).toBe('bbbbb');
});

test("what Lading pushes from its clone, DataLad's remote finds", async () => {
  const [{ raw }, local, remote] = [await writtenByDatalad(), await clonedByFile(), await clonedBySsh()];
  const deferred = join(local, 'raw');
  await saveFiles(join(remote, 'raw'), { 'new.dat': 'new' });
  await succeed('sibling.push', { dataset: join(remote, 'raw'), to: 'origin' });
  await git(deferred, 'pull', '-q');
  await git(deferred, 'annex', 'get', 'new.dat');
  expect(read(deferred, 'new.dat')).toBe('new');
  const { copies } = await lading('content.whereis', { dataset: local, path: 'raw/b.dat' });
  expect(copies.map(({ uuid }) => uuid)).toContain(await git(raw, 'config', 'remote.lab-storage.annex-uuid'));
});
