import { readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeDataset, saveFiles } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { scratch } from '../../../e2e/support/sandbox';
import { git } from '../../../e2e/support/tools';

async function story(settings) {
  const dataset = scratch();
  await git(dataset, 'init', '-q');
  await git(dataset, 'annex', 'init', '-q', ...settings.flatMap((name) => ['-c', `annex.tune.${name}=true`]));
  await saveFiles(dataset, { 'd/a.dat': 'first' });
  const link = readlinkSync(join(dataset, 'd/a.dat'));
  expect((await lading('storage.safety', { dataset })).datasets[0].onlyHere.files).toBe(1);

  const url = join(scratch(), 'backup');
  await succeed('sibling.create', { dataset, name: 'backup', url });
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  expect((await lading('storage.safety', { dataset })).datasets[0].onlyHere.files).toBe(0);
  expect((await succeed('content.drop', { dataset, paths: ['d'] })).done).toBe(1);
  expect((await succeed('content.get', { dataset, paths: ['d'] })).done).toBe(1);

  await git(dataset, 'rm', '-q', 'd/a.dat');
  await succeed('dataset.save', { dataset, message: 'Remove' });
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  const { unused } = await lading('housekeeping.unused', { dataset });
  expect(unused).toMatchObject([{ size: 5, copies: 1 }]);
  await succeed('history.restore', { dataset, path: 'd/a.dat', revision: 'HEAD^' });
  expect(readlinkSync(join(dataset, 'd/a.dat'))).toBe(link);
  return dataset;
}

test('a fully tuned annex is backed up, dropped, got and restored', () =>
  story(['objecthash1', 'objecthashlower', 'branchhash1']));

test.for(['objecthash1', 'objecthashlower', 'branchhash1'])(
  'an annex tuned with %s alone works too, and takes copied files',
  { tags: ['slow'] },
  async (setting) => {
    const dataset = await story([setting]);
    await succeed('dataset.save', { dataset, message: 'Restore' });
    const source = await makeDataset({ 'b.dat': 'other' });
    await git(source, 'annex', 'metadata', '--set', 'site=north', 'b.dat');
    await succeed('content.copy', { dataset: source, paths: ['b.dat'], destination: dataset });
    expect(readFileSync(join(dataset, 'b.dat'), 'utf8')).toBe('other');
    expect(await git(dataset, 'annex', 'metadata', '--get', 'site', 'b.dat')).toBe('north');
  },
);
