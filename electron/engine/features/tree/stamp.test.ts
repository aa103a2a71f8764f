import { appendFileSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading } from '../../../../e2e/support/engine';
import { git, writeFiles } from '../../../../e2e/support/tools';

let dataset;

beforeAll(async () => {
  dataset = await gitClone(await makeDataset({ 'a.dat': 'a' }));
  await git(dataset, 'annex', 'init');
  await git(dataset, 'annex', 'get', 'a.dat');
  writeFiles(dataset, { 'notes.txt': 'mine' });
});

test.for([
  ['nothing', [], () => {}],
  ['a drop', ['content'], () => git(dataset, 'annex', 'drop', 'a.dat')],
  ['a get', ['content'], () => git(dataset, 'annex', 'get', 'a.dat')],
  ['new metadata', ['content'], () => git(dataset, 'annex', 'metadata', '-s', 'kind=bat', 'a.dat')],
  ['an edit in place', ['files'], () => appendFileSync(join(dataset, 'notes.txt'), '!')],
  ['a new folder', ['files', 'subdatasets'], () => mkdirSync(join(dataset, 'new'))],
  ['a tag', ['history'], () => git(dataset, 'tag', 'v1')],
  ['a branch', ['history'], () => git(dataset, 'branch', 'idea/one')],
  ['a second branch in its folder', ['history'], () => git(dataset, 'branch', 'idea/two')],
  ['a new sibling', ['siblings'], () => git(dataset, 'remote', 'add', 'other', '../other')],
])('%s changes the stamps %j and no other', async ([, aspects, change]) => {
  const before = await lading('tree.stamp', { dataset, paths: [''] });
  const index = () => statSync(join(dataset, '.git/index')).ctimeMs;
  const written = index();
  await change();
  // Current git-annex rewrites the index in a get or a drop.
  const expected = index() === written ? aspects : ['files', ...aspects];
  const { stamp, stamps } = await lading('tree.stamp', { dataset, paths: [''] });
  expect(Object.keys(stamps).filter((aspect) => stamps[aspect] !== before.stamps[aspect])).toEqual(expected);
  expect(stamp === before.stamp).toBe(aspects.length === 0);
});

test('a path that leads nowhere does not keep the others from being followed', async () => {
  const paths = ['../outside', ''];
  const before = await lading('tree.stamp', { dataset, paths });
  writeFiles(dataset, { 'more.txt': 'more' });
  expect((await lading('tree.stamp', { dataset, paths })).stamps.files).not.toBe(before.stamps.files);
});

test('the rows of a folder come with the stamps of the folders to follow', async () => {
  expect(await lading('tree.rows', { dataset, follow: [''] })).toMatchObject(
    await lading('tree.stamp', { dataset, paths: [''] }),
  );
});
