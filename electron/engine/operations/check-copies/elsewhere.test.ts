import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { scratch } from '../../../../e2e/support/sandbox';
import { codesOf, damage, makeDirectoryRemote, objectsIn } from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { git } from '../../../../e2e/support/tools';

const safetyOf = async (dataset) => (await lading('storage.safety', { dataset })).datasets[0];
const slow = { tags: ['slow'] };

test(
  'freed content on the same disk is at risk, and is found again after its loss was accepted',
  slow,
  async () => {
    const dataset = await makeDataset({ 'a.dat': 'freed' });
    const folder = await makeDirectoryRemote(dataset, 'near');
    await succeed('sibling.backUp', { dataset, to: 'near' });
    await succeed('storage.free', { dataset });
    expect(await safetyOf(dataset)).toMatchObject({ here: { files: 0 }, sameDisk: ['near'] });

    renameSync(folder, `${folder}-moved`);
    expect((await succeed('storage.acceptLoss', { dataset })).done).toBe(1);
    renameSync(`${folder}-moved`, folder);
    expect((await succeed('sibling.fetch', { dataset })).notes).toEqual([
      'Found 1 file of which no copy was recorded.',
    ]);
    await succeed('content.get', { dataset, paths: ['a.dat'] });
    expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('freed');
  },
);

test('content that the source has moved on is not lost, before any fetch', slow, async () => {
  const source = await makeDataset({ 'moved.dat': 'moved', 'lost.dat': 'lost' });
  const clone = await gitClone(source);
  await makeDirectoryRemote(source, 'far');
  await git(source, 'annex', 'move', '-q', '--to=far', 'moved.dat');
  await git(source, 'annex', 'drop', '-q', '--force', 'lost.dat');
  const { lost, standings } = await safetyOf(clone);
  expect(lost.paths).toEqual(['lost.dat']);
  expect(standings).toMatchObject([{ name: 'origin', missing: 0 }]);
});

test('a backup does not fill the empty folder in which a disk should be mounted', slow, async () => {
  const dataset = await makeDataset({ 'a.dat': 'first' });
  const folder = await makeDirectoryRemote(dataset, 'usb');
  const backUp = { dataset, to: 'usb' };
  await succeed('sibling.backUp', backUp);
  renameSync(folder, `${folder}-unplugged`);
  mkdirSync(folder);
  const checks = join(dataset, '.git/lading/checks');
  for (const file of readdirSync(checks).map((name) => join(checks, name)))
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), disk: 'another' }));
  await saveFiles(dataset, { 'b.dat': 'second' });

  const { failures } = await lading('sibling.backUp', backUp);
  expect(failures).toMatchObject([{ code: 'unreachable', message: expect.stringContaining('mounted?') }]);
  expect(readdirSync(folder)).toEqual([]);
  await succeed(failures[0].fix.method, failures[0].fix.params);
  await git(dataset, 'annex', 'untrust', 'usb');
  expect(await succeed('sibling.backUp', backUp)).toMatchObject({
    done: 2,
    notes: expect.arrayContaining([
      'usb is marked untrusted, so the content there does not count as a copy.',
    ]),
  });
});

test("a backup mends a copy that is damaged in a store's archive", {
  tags: ['slow', 'archivers'],
}, async () => {
  const bytes = randomBytes(3000);
  const dataset = await makeDataset({ 'a.dat': bytes });
  const url = scratch();
  await succeed('sibling.createRia', { dataset, name: 'store', newStoreOk: true, url });
  await succeed('ria.pack', { dataset, sibling: 'store', removeLoose: true });
  const archive = join(
    url,
    readdirSync(url, { recursive: true }).find((path) => path.endsWith('.7z')),
  );
  const packed = readFileSync(archive);
  const at = packed.indexOf(bytes);
  writeFileSync(archive, packed.fill(0, at, at + 100));

  await succeed('sibling.backUp', { dataset, to: 'store' });
  expect((await succeed('storage.free', { dataset })).done).toBe(1);
  await succeed('content.get', { dataset, paths: ['a.dat'] });
  expect(readFileSync(join(dataset, 'a.dat'))).toEqual(bytes);
});

test('a store that is read over HTTP is checksummed by its push address', {
  tags: ['slow', 'sshd'],
}, async () => {
  const folder = scratch();
  const [sshd, server] = [await startSshd(), await serveFiles(folder)];
  try {
    const dataset = await makeDataset({ 'a.dat': randomBytes(3000) });
    await git(dataset, 'config', 'annex.security.allowed-ip-addresses', '127.0.0.1');
    await succeed('sibling.createRia', {
      dataset,
      name: 'store',
      newStoreOk: true,
      url: `ria+${server.url}`,
      pushUrl: `ria+${sshd.url(folder)}`,
    });
    await succeed('sibling.backUp', { dataset, to: 'store' });
    damage(objectsIn(folder)[0], 'corrupt');
    expect(codesOf(await lading('storage.free', { dataset }))).toEqual(['a.dat: unsafe-drop']);
    expect(codesOf(await lading('sibling.fetch', { dataset }))).toEqual(['.: copy-missing']);
  } finally {
    await sshd.stop();
    await server.stop();
  }
});
