import { chmodSync, readdirSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { ladingUnprivileged } from '../../../../e2e/support/ria';
import { makeSibling } from '../../../../e2e/support/siblings';
import { exec, git, writeFiles } from '../../../../e2e/support/tools';

async function backedUp() {
  const dataset = await makeDataset();
  const sub = await addSubdataset(dataset, 'inputs/sub', { 'a.dat': 'a' });
  const backup = await makeSibling(sub);
  await succeed('sibling.push', { dataset: sub, to: 'backup' });
  const uuid = await git(sub, 'config', 'annex.uuid');
  const isDeadIn = async (repository) =>
    (await git(repository, 'show', 'git-annex:trust.log').catch(() => '')).includes(`${uuid} X`);
  return { dataset, sub, backup, isDeadIn, params: { dataset, paths: ['inputs/sub'] } };
}

test('discarded changes hold a clone back, and it is declared dead only once it is gone', async () => {
  const { dataset, sub, backup, isDeadIn, params } = await backedUp();
  await git(sub, 'remote', 'set-url', 'backup', relative(sub, backup));
  const refusal = async () => (await lading('dataset.uninstall', params)).failures[0].message;

  writeFiles(sub, { 'idea.md': 'only here' });
  await succeed('changes.discard', { dataset: sub });
  expect(await refusal()).toMatch(/lost:\n• inputs\/sub: discarded changes .*: idea\.md$/);
  const [{ id }] = (await lading('changes.discarded', { dataset: sub })).discarded;
  await succeed('changes.forget', { dataset: sub, id });
  const later = join(sub, '.git/lading/discarded/1-later');
  writeFiles(later, { 'list.json': '{"version": 99}', 0: 'only here' });
  expect(await refusal()).toContain(later);
  rmSync(later, { recursive: true });

  chmodSync(join(dataset, 'inputs'), 0o555);
  expect((await ladingUnprivileged('dataset.uninstall', params)).failures).toMatchObject([
    { code: 'permission-denied', message: expect.stringContaining('inputs/sub is still installed') },
  ]);
  expect([await isDeadIn(sub), await isDeadIn(backup)]).toEqual([false, false]);

  chmodSync(join(dataset, 'inputs'), 0o755);
  expect((await succeed('dataset.uninstall', params)).notes).toHaveLength(1);
  expect([readdirSync(sub), await isDeadIn(backup)]).toEqual([[], true]);
  expect(readdirSync(join(dataset, '.git')).filter((name) => name.includes('uninstalled'))).toEqual([]);
});

test('a repository that outlives its folder is not declared dead, but its copies are written off', async () => {
  const { dataset, sub, backup, isDeadIn, params } = await backedUp();
  await git(dataset, 'submodule', 'absorbgitdirs');
  await succeed('dataset.uninstall', params);
  expect([readdirSync(sub), await isDeadIn(backup)]).toEqual([[], false]);
  expect((await lading('content.whereis', { dataset: backup, path: 'a.dat' })).copies).toMatchObject([
    { name: 'here' },
  ]);
});

test('uninstalling a copy that was made by hand does not declare its original dead', {
  tags: ['slow'],
}, async () => {
  const { dataset, sub, backup, isDeadIn } = await backedUp();
  await exec(dataset, 'cp', ['-a', sub, 'copy']);
  await git(dataset, 'submodule', 'add', './copy', 'copy');
  await git(dataset, 'commit', '-qm', 'Copy');
  await succeed('dataset.uninstall', { dataset, paths: ['copy'] });
  expect([readdirSync(join(dataset, 'copy')), await isDeadIn(backup)]).toEqual([[], false]);
});
