import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { scratch } from '../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../e2e/support/tools';
import { withWriteLock } from '../model/write-lock';

async function twoTrees() {
  const main = await makeDataset({ 'a.dat': 'aaaa' });
  const linked = join(scratch(), 'linked');
  await git(main, 'worktree', 'add', '-q', linked, '-b', 'trial');
  return { main, linked };
}

test('a branch that another work tree has is neither entered nor moved', async () => {
  const { main, linked } = await twoTrees();
  const inUse = (folder) => ({ code: 'branch-in-use', message: expect.stringContaining(folder) });
  await expect(lading('history.switch', { dataset: main, name: 'trial' })).rejects.toMatchObject(
    inUse(linked),
  );
  await expect(lading('history.switch', { dataset: linked, name: 'main' })).rejects.toMatchObject(
    inUse(main),
  );

  await git(linked, 'checkout', '-q', '--ignore-other-worktrees', 'main');
  writeFiles(linked, { 'n.md': 'new' });
  expect((await lading('dataset.save', { dataset: linked, message: 'm' })).failures).toMatchObject([
    inUse(main),
  ]);
  await succeed('history.switch', { dataset: linked, name: 'trial' });
  await succeed('dataset.save', { dataset: linked, message: 'm' });

  await git(linked, 'bisect', 'start');
  await git(linked, 'checkout', '-q', '--detach');
  await expect(lading('history.switch', { dataset: main, name: 'trial' })).rejects.toMatchObject(
    inUse(linked),
  );
});

test('content that only another work tree uses is not unused, and the two share one lock', async () => {
  const { main, linked } = await twoTrees();
  writeFiles(linked, { 'staged.dat': 'staged', 'loose.dat': 'loose' });
  await git(linked, 'annex', 'add', '-q', '.');
  await git(linked, 'rm', '-q', '--cached', 'loose.dat');
  renameSync(join(linked, 'loose.dat'), join(linked, 'moved.dat'));
  expect((await lading('housekeeping.unused', { dataset: main })).unused).toEqual([]);

  const order = [];
  await Promise.all([
    withWriteLock({ root: main }, async () => {
      await withWriteLock({ root: linked }, () => git(linked, 'status'));
      order.push('first');
    }),
    withWriteLock({ root: linked }, async () => order.push('second')),
  ]);
  expect(order).toEqual(['first', 'second']);
});

test('a linked work tree is saved, backed up, dropped and got', { tags: ['slow'] }, async () => {
  const { linked: dataset } = await twoTrees();
  writeFiles(dataset, { 'n.dat': 'new' });
  await succeed('dataset.save', { dataset, message: 'm' });
  expect((await lading('storage.safety', { dataset })).datasets[0].onlyHere.files).toBe(2);
  await succeed('sibling.create', { dataset, name: 'backup', url: join(scratch(), 'backup') });
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  expect((await succeed('content.drop', { dataset, paths: ['n.dat'] })).done).toBe(1);
  expect((await succeed('content.get', { dataset, paths: ['n.dat'] })).done).toBe(1);
  expect(readFileSync(join(dataset, 'n.dat'), 'utf8')).toBe('new');
});
