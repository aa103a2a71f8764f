import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import {
  filesUnder,
  folderIn,
  idOf,
  ladingUnprivileged,
  makePlain,
  recordOf,
} from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const newStore = () => join(scratch(), "the lab's $store");
const settingsOf = (dataset, name) => git(dataset, 'config', '--get-regexp', `^remote\\.${name}\\.`);

test('a store that is missing, read-only, unknown or no store, and bad options, change nothing', async () => {
  const dataset = await makePlain();
  const [missing, locked, future, other] = [newStore(), scratch(), scratch(), scratch()];
  writeFiles(locked, { 'ria-layout-version': '1\n' });
  chmodSync(locked, 0o555);
  writeFiles(future, { 'ria-layout-version': '7\n' });
  writeFiles(other, { 'thesis.txt': 'mine' });
  const params = { dataset, name: 'lab', url: missing, newStoreOk: true };
  const refusals = [
    [{ newStoreOk: false }, 'no-store'],
    [{ url: future }, 'unknown-store-version'],
    [{ url: other }, 'not-a-store'],
    [{ url: 'ria+http://127.0.0.1:1' }, 'read-only-store'],
    [{ url: 'ria+http://ada:secret@127.0.0.1:1', pushUrl: missing }, 'bad-params'],
    [{ url: 'ria+file://relative/path' }, 'bad-source'],
    [{ group: 'no-such-group' }, 'bad-group'],
    ...[
      { name: '-x' },
      { name: 'here' },
      { storageName: 'lab' },
      { alias: '../x' },
      { shared: 'yes please' },
    ].map((bad) => [bad, 'bad-params']),
  ] as [object, string][];
  for (const [change, code] of refusals)
    await expect(
      lading('sibling.createRia', { ...params, ...change }),
      JSON.stringify(change),
    ).rejects.toMatchObject({ code });
  const { failures } = await ladingUnprivileged('sibling.createRia', { ...params, url: locked });
  expect(failures).toMatchObject([{ code: 'read-only-store' }]);
  expect(existsSync(missing)).toBe(false);
  expect([locked, future, other].map((folder) => readdirSync(folder).length)).toEqual([1, 1, 1]);
  expect(await git(dataset, 'remote')).toBe('');
});

test('a hierarchy gets a shared store with an alias, an interrupted run is finished, and the store can be browsed', async () => {
  const sub = await makePlain();
  const top = await makePlain(
    {},
    { one: await recordOf(sub, { url: sub }), two: await recordOf(sub, { url: sub }) },
  );
  await succeed('dataset.install', { dataset: top });
  await git(top, 'branch', '-m', 'draft');
  const store = newStore();
  const group = await exec('/', 'id', ['-gn']);
  const params = {
    dataset: top,
    name: 'lab',
    url: store,
    newStoreOk: true,
    shared: 'group',
    group,
    alias: 'a study',
  };
  expect((await ladingCli('sibling.createRia', params, { GIT_DEFAULT_REF_FORMAT: 'reftable' })).code).toBe(0);
  expect(await succeed('sibling.createRia', { ...params, recursive: true })).toMatchObject({
    done: 2,
    skipped: 1,
  });
  const [id, folder] = [await idOf(top), await folderIn(store, top)];
  expect(readlinkSync(join(store, 'alias/a study'))).toBe(`../${id.slice(0, 3)}/${id.slice(3)}`);
  for (const path of [store, join(store, 'alias'), folder, join(folder, 'objects')])
    expect(statSync(path).mode & 0o2070, path).toBe(0o2070);
  expect(readFileSync(join(folder, 'HEAD'), 'utf8')).toBe('ref: refs/heads/draft\n');

  expect((await lading('sibling.createRia', params)).failures).toMatchObject([{ code: 'sibling-exists' }]);
  const elsewhere = { ...params, url: newStore(), recursive: true };
  expect((await lading('sibling.createRia', elsewhere)).failures).toHaveLength(3);
  expect(await succeed('sibling.createRia', { ...elsewhere, existing: 'skip' })).toMatchObject({
    done: 0,
    skipped: 3,
  });
  expect(existsSync(elsewhere.url)).toBe(false);
  const rival = await makePlain();
  const { notes } = await succeed('sibling.createRia', { ...params, dataset: rival });
  expect(notes.join()).toContain('already names another dataset');

  await git(top, 'push', '-q', 'lab', 'draft');
  symlinkSync('../nowhere', join(store, 'alias/lost'));
  const { url, datasets, brokenAliases } = await lading('ria.browse', { url: store });
  expect([datasets.length, datasets[0], brokenAliases]).toEqual([
    3,
    { id, aliases: ['a study'], history: true, archive: false },
    ['lost'],
  ]);
  const { versions } = await lading('ria.versions', { url, ids: [id, await idOf(rival)] });
  expect(Object.values(versions)).toMatchObject([[{ name: 'draft', subject: 'Start' }], []]);
  await succeed('dataset.clone', { source: `${url}#~a study@draft`, destination: join(scratch(), 'clone') });
  for (const [fragment, message] of [
    [await idOf(rival), /nothing was pushed/],
    ['~none', /has no dataset "none"/],
  ])
    await expect(
      lading('dataset.clone', { source: `${url}#${fragment}`, destination: join(scratch(), 'clone') }),
    ).rejects.toThrow(message);
});

test('storage siblings are made as asked, one folder never gets two uuids, and a new address starts empty', async () => {
  const dataset = await makeDataset({ 'a.dat': 'aaaa' });
  const [store, second] = [newStore(), newStore()];
  const params = { dataset, url: store, newStoreOk: true };
  await succeed('sibling.createRia', { ...params, name: 'bare', url: second, storageSibling: 'off' });
  expect(await settingsOf(dataset, 'bare')).not.toContain('depends');
  expect(existsSync(join(await folderIn(second, dataset), 'annex'))).toBe(false);

  await succeed('sibling.createRia', { ...params, name: 'lab', storageName: 'shelf', trustLevel: 'trust' });
  const uuid = await git(dataset, 'config', 'remote.shelf.annex-uuid');
  expect(await settingsOf(dataset, 'lab')).toContain('datalad-publish-depends shelf');
  expect(await git(dataset, 'show', 'git-annex:trust.log')).toContain(`${uuid} 1 `);
  expect(await git(dataset, 'show', 'git-annex:remote.log')).toContain(
    `${uuid} archive-id=${await idOf(dataset)} autoenable=true`,
  );
  await succeed('sibling.push', { dataset, to: 'lab' });

  const again = { ...params, name: 'again', storageSibling: 'only' };
  expect((await lading('sibling.createRia', again)).failures[0].message).toContain(
    'already has this dataset',
  );
  await succeed('sibling.createRia', { ...again, existing: 'reconfigure' });
  expect(await settingsOf(dataset, 'again')).toContain(`annex-uuid ${uuid}`);
  expect(await settingsOf(dataset, 'again')).not.toContain('.url');

  await succeed('sibling.createRia', {
    ...params,
    name: 'lab',
    storageName: 'shelf',
    url: second,
    existing: 'reconfigure',
  });
  expect((await lading('content.whereis', { dataset, path: 'a.dat' })).copies).toHaveLength(1);
  await succeed('sibling.push', { dataset, to: 'lab' });
  expect(filesUnder(join(await folderIn(second, dataset), 'annex'))).toHaveLength(1);
});

test('packing adds to the archive, waits for no dead packer, and loses nothing to a damaged archive', {
  tags: ['archivers'],
}, async () => {
  const dataset = await makeDataset({ 'a.dat': 'aaaa' });
  const store = newStore();
  await succeed('sibling.createRia', {
    dataset,
    name: 'lab',
    url: store,
    newStoreOk: true,
    storageSibling: 'only',
  });
  const twin = await lading('sibling.createRia', {
    dataset,
    name: 'twin',
    url: store,
    storageSibling: 'only',
  });
  expect(twin.failures).toMatchObject([{ code: 'sibling-exists' }]);
  const folder = await folderIn(store, dataset);
  const params = { dataset, sibling: 'lab', removeLoose: true };
  await succeed('ria.pack', params);
  expect(filesUnder(join(folder, 'annex'))).toEqual([]);
  await saveFiles(dataset, { 'b.dat': 'bbbbb' });
  mkdirSync(join(folder, 'archives/packing'));
  writeFileSync(join(folder, 'archives/packing/owner'), `${hostname()} ${process.pid}\n`);
  expect((await lading('ria.pack', params)).failures).toMatchObject([{ code: 'locked' }]);
  writeFileSync(
    join(folder, 'archives/packing/owner'),
    `${hostname()} ${await exec('/', 'sh', ['-c', 'echo $$'])}\n`,
  );
  const archive = join(folder, 'archives/archive.7z');
  const sound = readFileSync(archive);
  // The first member's bytes follow the 32 of the header.
  writeFileSync(archive, Buffer.from(sound).fill('x', 32, 34));
  expect((await lading('ria.pack', params)).failures).toHaveLength(1);
  expect(filesUnder(join(folder, 'annex'))).toHaveLength(1);
  writeFileSync(archive, sound);
  expect(await succeed('ria.pack', params)).toMatchObject({ done: 1 });
  expect(filesUnder(folder).filter((path) => path.startsWith('a'))).toEqual(['archives/archive.7z']);
  await succeed('content.drop', { dataset });
  await succeed('content.get', { dataset });
  expect(['a.dat', 'b.dat'].map((name) => readFileSync(join(dataset, name), 'utf8'))).toEqual([
    'aaaa',
    'bbbbb',
  ]);
});
