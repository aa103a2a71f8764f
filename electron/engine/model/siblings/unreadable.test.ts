import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { folderIn, idOf, ladingUnprivileged, makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { makeSibling } from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, ladingCli } from '../../../../e2e/support/tools';
import { startWebdav } from '../../../../e2e/support/webdav';
import { fetchCommit } from '../../git/fetch';

/** Calls Lading as a user who may not open `path`. */
async function without(path, method, params) {
  chmodSync(path, 0);
  return ladingUnprivileged(method, params).finally(() => chmodSync(path, 0o755));
}

async function inStore(dataset, store = join(scratch(), 'store')) {
  await succeed('sibling.createRia', { dataset, name: 'lab', url: store, newStoreOk: true });
  await succeed('sibling.push', { dataset, to: 'lab' });
  return { store, folder: await folderIn(store, dataset) };
}

test('a branch whose commit is lost is not taken for one that was pushed', async () => {
  const source = await makePlain();
  const dataset = await makePlain({}, { sub: await recordOf(source, { url: source }) });
  await succeed('dataset.install', { dataset });
  const sub = join(dataset, 'sub');
  const first = await git(sub, 'commit-tree', '-p', 'HEAD', '-m', 'Only here', 'HEAD^{tree}');
  const tip = await git(sub, 'commit-tree', '-p', first, '-m', 'Lost', 'HEAD^{tree}');
  await git(sub, 'branch', 'work', tip);
  rmSync(join(sub, '.git/objects', tip.slice(0, 2), tip.slice(2)));
  await expect(lading('storage.safety', { dataset })).rejects.toMatchObject({ code: 'damaged-history' });
  const { failures } = await lading('dataset.uninstall', { dataset, paths: ['sub'] });
  expect(failures).toMatchObject([{ code: 'damaged-history' }]);
  expect(await git(sub, 'cat-file', '-t', first)).toBe('commit');
});

test('a sibling that lacks a commit is told from one that cannot be asked', async () => {
  const source = await makePlain();
  const root = await gitClone(source);
  const unknown = '1'.repeat((await git(root, 'rev-parse', 'HEAD')).length);
  expect(await fetchCommit({ root }, 'origin', unknown)).toEqual({
    refusal: expect.stringContaining(unknown),
  });
  renameSync(source, `${source}-gone`);
  await expect(fetchCommit({ root }, 'origin', unknown)).rejects.toMatchObject({ code: 'source-not-found' });
});

test('a damaged history in a store is named, and not shown as one with nothing pushed', async () => {
  const [good, bad] = [await makePlain(), await makePlain()];
  const { store } = await inStore(good);
  writeFileSync(join((await inStore(bad, store)).folder, 'packed-refs'), 'not a list of refs\n');
  const ids = [await idOf(bad), await idOf(good)];
  expect(await lading('ria.versions', { url: store, ids })).toEqual({
    versions: { [ids[1]]: [expect.objectContaining({ name: 'main' })] },
    unreadable: [ids[0]],
  });
});

describe('where a server is down or a folder is closed', { tags: ['linux'] }, () => {
  test('a push to a storage on a server that is down does not say that nothing is new', {
    tags: ['sshd'],
  }, async () => {
    const dataset = await makeDataset({ 'a.dat': 'content' });
    const sshd = await startSshd();
    try {
      const url = `ria+${sshd.url(join(scratch(), 'store'))}`;
      await succeed('sibling.createRia', {
        dataset,
        name: 'lab',
        url,
        newStoreOk: true,
        storageSibling: 'only',
      });
      await succeed('sibling.push', { dataset, to: 'lab' });
    } finally {
      await sshd.stop();
    }
    const { failures } = await lading('sibling.push', { dataset, to: 'lab' });
    expect(failures).toContainEqual(expect.objectContaining({ path: 'a.dat', code: 'unreachable' }));
  });

  test('a sibling behind a closed folder holds no copy that counts, and is not called unplugged', async () => {
    const dataset = await makeDataset({ 'a.dat': 'content' });
    const closed = dirname(await makeSibling(dataset));
    await succeed('sibling.push', { dataset, to: 'backup' });
    expect((await without(closed, 'storage.safety', { dataset })).datasets).toMatchObject([
      { onlyHere: { files: 1 }, freeable: { files: 0 }, unpushed: { commits: 1 }, sameDisk: [] },
    ]);
    expect((await without(closed, 'sibling.fetch', { dataset })).failures).toMatchObject([
      { code: 'unreachable', message: expect.stringContaining('cannot be read') },
    ]);
  });

  test('a store behind a closed folder is not called missing', async () => {
    const { store } = await inStore(await makePlain());
    const { error } = await without(dirname(store), 'ria.browse', { url: store });
    expect(error).toMatchObject({ code: 'permission-denied' });
  });

  test('a listing names the folders of a store that it could not look into', async () => {
    const { store, folder } = await inStore(await makePlain());
    mkdirSync(join(store, 'alias'), { recursive: true });
    symlinkSync(relative(join(store, 'alias'), folder), join(store, 'alias/study'));
    symlinkSync('../no/where', join(store, 'alias/gone'));
    for (const closed of [folder, dirname(folder)])
      expect(await without(closed, 'ria.browse', { url: store })).toMatchObject({
        datasets: [],
        brokenAliases: ['gone'],
        unreadable: [closed.slice(store.length + 1)],
      });
  });

  test("a store's folder whose uuid cannot be read is not given a second one", async () => {
    const original = await makeDataset({ 'a.dat': 'content' });
    const dataset = await gitClone(original);
    const { store, folder } = await inStore(original);
    const request = { dataset, name: 'mine', url: store, existing: 'reconfigure' };
    const { error } = await without(join(folder, 'config'), 'sibling.createRia', request);
    expect(error).toMatchObject({ code: 'permission-denied' });
    expect(await git(dataset, 'remote')).toBe('origin');
  });

  test('a folder that cannot be listed is not taken for an empty one', async () => {
    const dataset = await makePlain();
    const url = join(scratch(), 'theirs');
    mkdirSync(url);
    writeFileSync(join(url, 'notes.txt'), 'theirs');
    chmodSync(url, 0o300);
    const { error } = await ladingUnprivileged('sibling.create', { dataset, name: 'lab', url });
    chmodSync(url, 0o755);
    expect(error).toMatchObject({ code: 'permission-denied' });
    expect(existsSync(join(url, '.git'))).toBe(false);
  });

  test('a kept login that cannot be read is not deleted', async () => {
    const dataset = await makeDataset();
    const login = { user: 'me', password: 'secret' };
    const dav = await startWebdav(login);
    onTestFinished(() => dav.stop());
    const added = { dataset, name: 'dav', type: 'webdav', location: `${dav.url}/study` };
    await ladingCli('remote.add', added, { WEBDAV_USERNAME: login.user, WEBDAV_PASSWORD: login.password });
    const file = join(dataset, '.git/annex/creds', await git(dataset, 'config', 'remote.dav.annex-uuid'));
    const { error } = await without(file, 'remote.enable', { dataset, name: 'dav', newLogin: true });
    expect(error).toMatchObject({ code: 'permission-denied' });
    expect(readFileSync(file, 'utf8')).toBe('me\nsecret\n');
  });
});
