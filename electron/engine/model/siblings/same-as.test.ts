import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { filesUnder, makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { makeDirectoryRemote } from '../../../../e2e/support/siblings';
import { git } from '../../../../e2e/support/tools';
import { parseRemoteLog } from '../../annex/remote-log';

/** That tag brings rsync. */
const RSYNC = { tags: ['sshd'] };

/** `disk` is a folder that has `a.dat`, and `server` reaches the same folder by rsync, through the link `route`. */
async function withTwoWays() {
  const dataset = await makeDataset({ 'a.dat': 'content' });
  const folder = await makeDirectoryRemote(dataset, 'disk');
  const route = join(scratch(), 'route');
  symlinkSync(folder, route);
  await git(dataset, 'annex', 'initremote', 'server', '--sameas=disk', 'type=rsync', `rsyncurl=${route}`);
  await git(dataset, 'annex', 'copy', '-q', '--to=disk', 'a.dat');
  return { dataset, folder, route };
}

const statesOf = ({ name, type, enabled }) => `${name} ${type} ${enabled ? 'enabled' : 'not enabled'}`;
const listed = async (dataset) =>
  (await lading('sibling.list', { dataset })).siblings
    .filter(({ kind }) => kind === 'special')
    .map(statesOf)
    .sort();

test(
  'a --sameas remote is listed by its own name, type and address, and nothing by a uuid',
  RSYNC,
  async () => {
    const { dataset, folder, route } = await withTwoWays();
    expect((await lading('sibling.list', { dataset })).siblings).toMatchObject([
      { name: 'disk', type: 'directory', url: folder, enabled: true, holds: { files: 1 } },
      { name: 'server', type: 'rsync', url: route, enabled: true, holds: { files: 1 } },
    ]);
    expect((await lading('remote.list', { dataset })).remotes).toEqual([
      { name: 'disk', type: 'directory', location: '', enabled: true },
      { name: 'server', type: 'rsync', location: route, enabled: true },
    ]);
    expect(await listed(await gitClone(dataset))).toEqual([
      'disk directory not enabled',
      'server rsync not enabled',
    ]);
    await git(dataset, 'annex', 'dead', 'server');
    expect(await listed(await gitClone(dataset))).toEqual([]);
  },
);

test.each(['sibling.enable', 'remote.enable', 'content.enableRemote'])(
  '%s enables a --sameas remote without its original, and content comes through it',
  RSYNC,
  async (method) => {
    const original = await withTwoWays();
    await git(original.dataset, 'annex', 'drop', '-q', 'a.dat');
    const dataset = await gitClone(original.dataset);
    await succeed(method, { dataset, name: 'server' });
    expect(await listed(dataset)).toEqual(['disk directory not enabled', 'server rsync enabled']);
    const { copies } = await lading('content.whereis', { dataset, path: 'a.dat' });
    expect(copies).toMatchObject([{ name: 'server', access: 'sibling' }]);
    await succeed('content.get', { dataset, paths: ['a.dat'] });
    expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('content');
  },
);

test('two ways to one storage are one copy, to Lading as to git-annex', RSYNC, async () => {
  const { dataset } = await withTwoWays();
  const { whereis } = JSON.parse(await git(dataset, 'annex', 'whereis', '--json', 'a.dat'));
  const { copies } = await lading('content.whereis', { dataset, path: 'a.dat' });
  expect(copies.map(({ name }) => name)).toEqual(['here', 'disk']);
  expect(copies.map(({ uuid }) => uuid).sort()).toEqual(whereis.map(({ uuid }) => uuid).sort());
  expect((await lading('sibling.pushPlan', { dataset, to: 'server' })).datasets).toMatchObject([
    { content: { files: 0 } },
  ]);
  await git(dataset, 'annex', 'numcopies', '2');
  expect((await lading('content.drop', { dataset, paths: ['a.dat'] })).failures).toMatchObject([
    { code: 'unsafe-drop' },
  ]);
});

test('trust that is set for the second way does not let a drop skip looking', RSYNC, async () => {
  const { dataset, folder } = await withTwoWays();
  await git(dataset, 'config', 'remote.server.annex-trustlevel', 'trusted');
  renameSync(folder, `${folder}-gone`);
  expect((await lading('content.drop', { dataset, paths: ['a.dat'] })).failures).toMatchObject([
    { code: 'unsafe-drop' },
  ]);
  expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('content');
});

test('a get that fails by one way offers to enable the other', RSYNC, async () => {
  const original = await withTwoWays();
  await git(original.dataset, 'annex', 'drop', '-q', 'a.dat');
  const dataset = await gitClone(original.dataset);
  await succeed('remote.enable', { dataset, name: 'server' });
  rmSync(original.route);
  const { failures } = await lading('content.get', { dataset, paths: ['a.dat'] });
  expect(failures).toMatchObject([{ fix: { params: { name: 'disk' } } }]);
  await succeed('remote.enable', { dataset, name: 'disk', directory: original.folder });
  await succeed('content.get', { dataset, paths: ['a.dat'] });
});

test('uninstall verifies a copy by the second way when the first is closed', RSYNC, async () => {
  const { dataset: source, folder, route } = await withTwoWays();
  await git(source, 'annex', 'drop', '-q', 'a.dat');
  const dataset = await makePlain({}, { sub: await recordOf(source, { url: source }) });
  await succeed('dataset.install', { dataset });
  const sub = join(dataset, 'sub');
  await succeed('remote.enable', { dataset: sub, name: 'server' });
  await succeed('remote.enable', { dataset: sub, name: 'disk', directory: folder });
  await succeed('content.get', { dataset, paths: ['sub/a.dat'] });
  rmSync(route);
  await succeed('dataset.uninstall', { dataset, paths: ['sub'] });
  expect(existsSync(join(sub, '.git'))).toBe(false);
});

test('a renamed --sameas remote keeps its own settings when it is enabled again', RSYNC, async () => {
  const { dataset, folder } = await withTwoWays();
  await succeed('sibling.edit', { dataset, name: 'server', newName: 'lab' });
  const settings = () => git(dataset, 'config', '--get-regexp', '^remote\\.');
  const before = await settings();
  await succeed('remote.enable', { dataset, name: 'lab' });
  await expect(lading('remote.enable', { dataset, name: 'lab', directory: folder })).rejects.toMatchObject({
    code: 'bad-params',
  });
  expect(await settings()).toBe(before);
  expect(await listed(dataset)).toEqual(['disk directory enabled', 'lab rsync enabled']);
});

test(
  'a --sameas remote is encrypted as its original is, so its folder is not searched for plain keys',
  RSYNC,
  async () => {
    const dataset = await makeDataset({ 'a.dat': 'content' });
    const folder = scratch();
    await git(
      dataset,
      'annex',
      'initremote',
      'server',
      'type=rsync',
      `rsyncurl=${folder}`,
      'encryption=shared',
    );
    await git(
      dataset,
      'annex',
      'initremote',
      'disk',
      '--sameas=server',
      'type=directory',
      `directory=${folder}`,
    );
    await succeed('sibling.push', { dataset, to: 'disk' });
    const entries = [...parseRemoteLog(await git(dataset, 'show', 'git-annex:remote.log')).values()];
    expect(entries.map(({ settings }) => settings.encryption)).toEqual(['shared', 'shared']);
    expect((await lading('storage.safety', { dataset })).datasets).toMatchObject([
      { onlyHere: { files: 0 } },
    ]);
  },
);

test('a second way to a RIA store does not take the address that this clone set for the first', async () => {
  const dataset = await makeDataset({ 'a.dat': 'content' });
  const store = join(scratch(), 'store');
  const route = join(scratch(), 'route');
  await succeed('sibling.createRia', { dataset, name: 'lab', url: store, newStoreOk: true });
  symlinkSync(store, route);
  await git(dataset, 'config', 'remote.lab-storage.ora-url', `ria+file://${join(scratch(), 'unplugged')}`);
  await succeed('sibling.createRia', { dataset, name: 'near', url: route, existing: 'reconfigure' });
  expect((await lading('ria.siblings', { dataset })).siblings[1]).toEqual({
    name: 'near-storage',
    url: `ria+file://${route}`,
  });
  await succeed('sibling.push', { dataset, to: 'near' });
  expect(filesUnder(store).filter((path) => path.endsWith('.dat'))).toHaveLength(1);
  expect((await lading('content.whereis', { dataset, path: 'a.dat' })).copies).toHaveLength(2);
});
