import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { makeDirectoryRemote, makeSibling, tipOf } from '../../../../e2e/support/siblings';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, writeFiles } from '../../../../e2e/support/tools';
import { outgoingRefs } from '../../model/siblings/refspecs';
import { addressBelow } from '../../model/siblings/typed-addresses';
import { removeTree } from '../../system/files';

test('bad input is named, and leaves no sibling and no folder behind', async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const stranger = await makeDataset();
  const occupied = scratch();
  writeFiles(occupied, { 'thesis.txt': 'mine' });
  const url = join(scratch(), 'new');
  for (const [method, params, code] of [
    ['create', { name: 'two words' }, 'bad-params'],
    ['create', { name: '--mirror' }, 'bad-params'],
    ['create', { name: 'here' }, 'bad-params'],
    ['create', { wanted: 'include=*.dat adn x' }, 'bad-rule'],
    ['create', { dependsOn: ['nobody'] }, 'no-such-sibling'],
    ['create', { defaultRefs: [':main'] }, 'bad-params'],
    ['create', { url: '--upload-pack=x' }, 'bad-source'],
    ['create', { url: join(dataset, 'inside') }, 'bad-path'],
    ['create', { url: occupied }, 'destination-exists'],
    ['create', { url: stranger, existing: 'reconfigure' }, 'destination-exists'],
    ['add', { url: stranger }, 'other-dataset'],
    ['add', {}, 'unreachable'],
  ]) {
    await expect(
      lading(`sibling.${method}`, { dataset, name: 'lab', url, ...params }),
      JSON.stringify(params),
    ).rejects.toMatchObject({ code });
  }
  expect(await git(dataset, 'for-each-ref', 'refs/remotes')).toBe('');
  expect([await git(dataset, 'remote'), existsSync(url), readdirSync(occupied)]).toEqual([
    '',
    false,
    ['thesis.txt'],
  ]);
});

const created = stage(async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const sub = await addSubdataset(dataset, 'in/sub', { 'b.dat': 'b', 'c.tmp': 'c' });
  await makeDirectoryRemote(dataset, 'store');
  const folder = scratch();
  const order = {
    url: join(folder, 'study%RELNAME'),
    wanted: 'include=*.dat',
    groups: ['backup'],
    dependsOn: ['store'],
  };
  await makeSibling(dataset, 'lab', order);
  return { dataset, sub, folder, order };
});

test('a sibling is made for every dataset, and only once', async () => {
  const { dataset, folder, order } = await created();
  expect(readdirSync(folder)).toEqual(['study', 'study-in-sub']);
  expect(await succeed('sibling.create', { dataset, name: 'lab', recursive: true, ...order })).toMatchObject({
    done: 0,
    skipped: 2,
  });
});

test('its rules reach every dataset in the form that DataLad reads', { tags: ['datalad'] }, async () => {
  const { dataset, sub } = await created();
  await datalad(dataset, 'push', '-r', '--to', 'lab');
  expect(await git(sub, 'annex', 'find', '--in=lab')).toBe('b.dat');
});

const edited = stage(async () => {
  const { dataset, folder } = await created();
  await succeed('sibling.push', { dataset, to: 'lab', recursive: true });

  await succeed('sibling.edit', { dataset, name: 'store', newName: 'vault' });
  await succeed('sibling.edit', {
    dataset,
    name: 'lab',
    newName: 'uni',
    recursive: true,
    wanted: '',
    groups: ['archive'],
  });
  return { dataset, folder };
});

test('its rules survive a rename and a failed move', async () => {
  const { dataset, folder } = await edited();
  await expect(
    lading('sibling.edit', { dataset, name: 'uni', url: join(folder, 'study-in-sub') }),
  ).rejects.toMatchObject({ code: 'other-dataset' });
  const { siblings } = await lading('sibling.list', { dataset, recursive: true });
  expect(siblings.find(({ name }) => name === 'uni')).toMatchObject({
    url: join(folder, 'study'),
    wanted: '',
    groups: ['archive'],
    dependsOn: ['vault'],
    ahead: 0,
    datasets: 2,
    holds: { files: 2 },
  });
});

test('a fetch shows how far behind it is, and a removed sibling is no longer depended on', async () => {
  const { dataset, folder } = await edited();

  const colleague = await gitClone(join(folder, 'study'));
  await git(colleague, 'commit', '--allow-empty', '-m', 'Theirs');
  await git(colleague, 'push');
  await succeed('sibling.remove', { dataset, name: 'vault' });
  await succeed('sibling.fetch', { dataset });
  expect((await lading('sibling.list', { dataset })).siblings).toMatchObject([
    { name: 'uni', behind: 1, dependsOn: [] },
    { name: 'store', enabled: false },
  ]);
});

test('a backup to a RIA store makes a place there for a new subdataset', async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const store = join(scratch(), 'store');
  await succeed('sibling.createRia', { dataset, name: 'ria', url: `ria+file://${store}`, newStoreOk: true });
  const sub = await addSubdataset(dataset, 'sub', { 'b.dat': 'b' });
  const { notes } = await succeed('sibling.backUp', { dataset, to: 'ria' });
  expect(notes.slice(0, 2)).toEqual(['Created ria for 1 subdataset.', 'Sent 2 files (2 B) to ria-storage.']);
  const id = await git(sub, 'config', '-f', '.datalad/config', 'datalad.dataset.id');
  expect(await tipOf(join(store, id.slice(0, 3), id.slice(3)))).toBe(await tipOf(sub));

  await succeed('dataset.uninstall', { dataset, paths: ['sub'] });
  await succeed('dataset.install', { dataset, paths: ['sub'] });
  await succeed('sibling.push', { dataset: sub, to: 'origin' });
  await succeed('sibling.backUp', { dataset, to: 'ria' });
  expect((await succeed('content.get', { dataset, paths: ['sub/b.dat'] })).done).toBe(1);
});

test("default refs add branches and tags, but never git-annex's own", () => {
  const names = [
    'heads/main',
    'heads/draft',
    'heads/git-annex',
    'heads/synced/main',
    'heads/adjusted/main(unlocked)',
    'tags/v1',
    'remotes/origin/main',
    'stash',
  ];
  const clone = {
    refs: new Map(names.map((name) => [`refs/${name}`, name])),
    head: { branch: 'main', adjusted: 'adjusted/main(unlocked)' },
  };
  const targets = (...defaultRefs) =>
    outgoingRefs(clone, { defaultRefs }, 'current').map(({ target }) => target);
  expect(targets('refs/*')).toEqual(['refs/heads/main', 'refs/heads/draft', 'refs/tags/v1']);
  expect(targets('+draft:review', 'git-annex', 'gone')).toEqual(['refs/heads/main', 'refs/heads/review']);
});

test("a subdataset's address follows from its parent's", () => {
  expect(addressBelow('ssh://host/a/.git', 'b#1')).toBe('ssh://host/a/b%231/.git');
  expect(addressBelow('host:a/', 'b/$&')).toBe('host:a/b/$&');
  expect(addressBelow('/disk/a%RELNAME', 'b/c')).toBe('/disk/a-b-c');
});

test('the plan of a backup says that a storage cannot take a subdataset', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  await addSubdataset(dataset, 'raw', { 'b.dat': 'b' });
  await makeDirectoryRemote(dataset, 'usb');
  const plan = await lading('sibling.pushPlan', { dataset, to: 'usb', recursive: true, missing: 'inherit' });
  expect(Object.fromEntries(plan.datasets.map(({ path, problem }) => [path, problem?.code]))).toEqual({
    '': undefined,
    raw: 'cannot-inherit',
  });
});

test('a sibling whose folder was emptied is gone, and can be created again', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const [name, url] = ['backup', join(scratch(), 'backup')];
  const standing = async () => (await lading('sibling.list', { dataset })).siblings[0].standing;
  await succeed('sibling.create', { dataset, name, url });
  await succeed('sibling.backUp', { dataset, to: name });
  await removeTree(url);
  mkdirSync(url);
  expect(await standing()).toMatchObject({ state: 'gone', reason: expect.stringContaining('no repository') });
  await succeed('sibling.create', { dataset, name, url, existing: 'reconfigure' });
  await succeed('sibling.backUp', { dataset, to: name });
  expect(await standing()).toMatchObject({ state: 'checked', missing: 0, lacksHistory: false });
});
