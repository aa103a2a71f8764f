import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import {
  codesOf,
  damage,
  makeDirectoryRemote,
  makeSibling,
  objectsIn,
} from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { git } from '../../../../e2e/support/tools';
import { removeTree } from '../../system/files';

const FILES = {
  'corrupt.dat': randomBytes(3000),
  'truncate.dat': randomBytes(5000),
  'delete.dat': randomBytes(7000),
  'fine.dat': randomBytes(9000),
};
const HARMS = ['corrupt', 'truncate', 'delete'] as const;

const storage =
  (...settings) =>
  (dataset, place) =>
    git(
      dataset,
      'annex',
      'initremote',
      'backup',
      ...settings.map((setting) => setting.replace('PLACE', place)),
    );
const ria = (dataset, place) =>
  succeed('sibling.createRia', {
    dataset,
    name: 'backup',
    storageSibling: 'only',
    newStoreOk: true,
    url: place,
  });
const repository = (dataset, url) => succeed('sibling.create', { dataset, name: 'backup', url });

const KINDS = [
  ['a repository', repository, []],
  ['a repository over SSH', repository, ['sshd', 'slow']],
  ['a Folder storage', storage('type=directory', 'directory=PLACE', 'encryption=none'), ['slow']],
  [
    'a Folder storage in chunks',
    storage('type=directory', 'directory=PLACE', 'encryption=none', 'chunk=2KiB'),
    ['slow'],
  ],
  [
    'an encrypted Folder storage',
    storage('type=directory', 'directory=PLACE', 'encryption=shared'),
    ['slow'],
  ],
  ['rsync to a folder', storage('type=rsync', 'rsyncurl=PLACE', 'encryption=none'), ['sshd', 'slow']],
  [
    'rsync in chunks over SSH',
    storage('type=rsync', 'rsyncurl=PLACE', 'encryption=none', 'chunk=2KiB'),
    ['sshd', 'slow'],
  ],
  ['a RIA store', ria, ['slow']],
  ['a RIA store over SSH', ria, ['sshd', 'slow']],
] as const;

/** One of the files that hold a file's content. An encrypted one is known only by its size. */
function objectOf(folder, name) {
  const { length } = FILES[name];
  const all = objectsIn(folder);
  return (
    all.find((path) => path.includes(`-s${length}-`)) ??
    all.find((path) => Math.abs(statSync(path).size - length) < 500)
  );
}

const safetyOf = async (dataset) => (await lading('storage.safety', { dataset })).datasets[0];

describe.each(KINDS)('in %s', (kind, create, tags) => {
  test('a damaged copy permits no drop, a backup replaces it, and a copy that goes later raises the alarm', {
    tags: [...tags],
  }, async () => {
    const sshd = kind.endsWith('SSH') ? await startSshd() : null;
    try {
      const dataset = await makeDataset(FILES);
      const folder = scratch();
      await create(dataset, sshd ? `${sshd.host}:${folder}` : folder);
      const backUp = { dataset, to: 'backup' };
      await succeed('sibling.backUp', backUp);
      const backedUp = await safetyOf(dataset);
      expect(backedUp).toMatchObject({
        onlyHere: { files: 0 },
        basis: 'checked',
        sameDisk: sshd ? [] : ['backup'],
      });
      expect(backedUp.standings).toMatchObject([
        { name: 'backup', state: 'checked', missing: 0, damaged: 0 },
      ]);

      for (const how of HARMS) damage(objectOf(folder, `${how}.dat`), how);
      const freed = await lading('storage.free', { dataset });
      expect(codesOf(freed)).toEqual([
        'corrupt.dat: unsafe-drop',
        'delete.dat: unsafe-drop',
        'truncate.dat: unsafe-drop',
      ]);
      expect(Object.keys(FILES).filter((name) => !existsSync(join(dataset, name)))).toEqual(['fine.dat']);
      expect((await safetyOf(dataset)).onlyHere.files).toBe(3);

      const mended = await succeed('sibling.backUp', backUp);
      expect(mended.notes).toContain(
        '3 files were sent again, because the copy there was damaged or had gone.',
      );
      expect(await succeed('storage.free', { dataset })).toMatchObject({ done: 3 });
      await succeed('content.get', { dataset, paths: ['corrupt.dat'] });
      expect(readFileSync(join(dataset, 'corrupt.dat')).equals(FILES['corrupt.dat'])).toBe(true);

      for (const object of objectsIn(folder)) damage(object, 'delete');
      const lost = ['delete.dat', 'fine.dat', 'truncate.dat'];
      expect(codesOf(await lading('sibling.backUp', backUp))).toEqual(
        lost.map((name) => `${name}: no-copy-left`),
      );
      expect(await safetyOf(dataset)).toMatchObject({
        lost: { files: 3, paths: lost },
        onlyHere: { files: 0 },
      });
    } finally {
      await sshd?.stop();
    }
  });
});

test('a backup finds wrong bytes of the right size, and replaces a copy only with content that is right', async () => {
  const dataset = await makeDataset({
    'there.dat': 'damaged there',
    'both.dat': 'damaged in both',
    'skipped.dat': 'not looked at',
  });
  const backup = await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  for (const name of ['there.dat', 'both.dat']) damage(realpathSync(join(backup, name)), 'corrupt');
  damage(realpathSync(join(dataset, 'both.dat')), 'corrupt');
  expect(await succeed('sibling.backUp', { dataset, to: 'backup', checksum: false })).toMatchObject({
    done: 0,
  });
  expect(codesOf(await lading('sibling.backUp', { dataset, to: 'backup' }))).toEqual([
    '.: history-held-back',
    'both.dat: damaged-content',
  ]);
  expect(readFileSync(join(backup, 'there.dat'), 'utf8')).toBe('damaged there');
  expect(existsSync(join(backup, 'both.dat'))).toBe(true);

  damage(realpathSync(join(backup, 'skipped.dat')), 'corrupt');
  await succeed('content.drop', { dataset, paths: ['skipped.dat'], checksum: false });
  expect(existsSync(join(dataset, 'skipped.dat'))).toBe(false);
  expect(codesOf(await lading('sibling.backUp', { dataset, to: 'backup' }))).toContain(
    'skipped.dat: no-copy-left',
  );
});

test('a backup notices an encrypted copy that was cut short after it had been read', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'a.dat': 'encrypted' });
  const folder = await makeDirectoryRemote(dataset, 'vault', 'encryption=shared');
  const backUp = { dataset, to: 'vault' };
  await succeed('sibling.backUp', backUp);
  damage(objectsIn(folder)[0], 'truncate');
  expect(await succeed('sibling.backUp', backUp)).toMatchObject({ done: 1 });
  expect(await succeed('sibling.backUp', backUp)).toMatchObject({ done: 0 });
  expect(await succeed('storage.free', { dataset })).toMatchObject({ done: 1 });
});

test('a key that is no checksum is compared with the content here, and neither of two that differ is given up', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset();
  await saveFiles(dataset, {
    'w/.gitattributes': '* annex.backend=WORM\n',
    'w/a.dat': 'first',
    'w/b.dat': 'second',
  });
  const backup = await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  damage(realpathSync(join(backup, 'w/a.dat')), 'corrupt');
  expect(codesOf(await lading('content.drop', { dataset }))).toEqual(['w/a.dat: unsafe-drop']);
  expect(codesOf(await lading('sibling.backUp', { dataset, to: 'backup' }))).toContain(
    'w/a.dat: damaged-content',
  );
  expect([dataset, backup].map((root) => readFileSync(join(root, 'w/a.dat'), 'utf8'))).toEqual([
    'first',
    'tsrif',
  ]);
});

test('a deleted backup is gone, also once its sibling is removed, and the loss of files can be accepted', async () => {
  const dataset = await makeDataset({ 'old.dat': 'old version', 'freed.dat': 'freed', 'kept.dat': 'kept' });
  await git(dataset, 'rm', '-q', 'old.dat');
  await git(dataset, 'commit', '-qm', 'Delete');
  const backup = await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  await succeed('storage.free', { dataset, only: 'old-versions' });
  await succeed('content.drop', { dataset, paths: ['freed.dat'] });
  await removeTree(backup);

  const alarm = {
    onlyHere: { files: 1 },
    unchecked: { onlyHere: { files: 0 }, commits: 0 },
    lost: { files: 2, paths: ['freed.dat'], old: 1 },
  };
  expect(await safetyOf(dataset)).toMatchObject({ ...alarm, standings: [{ state: 'gone' }] });
  expect(codesOf(await lading('sibling.fetch', { dataset }))).toEqual([
    '.: no-copy-left',
    '.: unreachable',
    'freed.dat: no-copy-left',
  ]);
  expect((await lading('sibling.list', { dataset })).siblings).toMatchObject([
    { holds: { files: 0 }, standing: { state: 'gone' } },
  ]);
  expect((await lading('tree.copies', { dataset, paths: ['freed.dat', 'kept.dat'] })).copies).toEqual([0, 1]);
  await git(dataset, 'remote', 'remove', 'backup');
  expect(await safetyOf(dataset)).toMatchObject(alarm);

  await succeed('storage.acceptLoss', { dataset });
  expect(await safetyOf(dataset)).toMatchObject({ onlyHere: { files: 1 }, lost: { files: 0 } });
  await git(dataset, 'annex', 'fsck', '--quiet', '--all');
});
