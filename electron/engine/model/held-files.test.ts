import { readFileSync, rmSync, statfsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { scratch } from '../../../e2e/support/sandbox';
import { exec, git, writeFiles } from '../../../e2e/support/tools';

test('a disk that fills up while git-annex adds a file does not truncate it', { tags: ['linux'] }, async ({
  skip,
}) => {
  skip(process.getuid() !== 0, 'Mounting a small disk needs root.');
  const disk = scratch();
  await exec('/', 'mount', ['-t', 'tmpfs', '-o', 'size=8m', 'tmpfs', disk]);
  onTestFinished(() => exec('/', 'umount', ['-l', disk]).then(() => {}));
  const dataset = await makeDataset({}, join(disk, 'dataset'));
  const content = 'only copy\n'.repeat(20_000);
  writeFiles(dataset, { 'scan.dat': content });
  const { bavail, bsize } = statfsSync(disk);
  // Room for Lading's list of held files, and for nothing else.
  writeFiles(disk, { filler: Buffer.alloc((bavail - 1) * bsize) });
  expect((await lading('dataset.save', { dataset, message: 'Scan' })).failures).not.toEqual([]);
  expect(readFileSync(join(dataset, 'scan.dat'), 'utf8') === content).toBe(true);
  rmSync(join(disk, 'filler'));
  await succeed('dataset.save', { dataset, message: 'Scan' });
  expect(readFileSync(join(dataset, 'scan.dat'), 'utf8') === content).toBe(true);
  await git(dataset, 'annex', 'fsck', '-q');
});

test('what a killed Lading held comes back with the next change, unless the user has written it anew', async () => {
  const dataset = await makeDataset();
  const deadPid = await exec('/', 'sh', ['-c', 'echo $$']);
  const list = JSON.stringify({ version: 1, paths: ['gone', 'cut', 'edited'] });
  writeFiles(join(dataset, `.git/lading/held/${deadPid}-x`), {
    'paths.json': list,
    0: 'first',
    1: 'second',
    2: 'third',
  });
  writeFiles(dataset, { cut: 'sec', edited: '3rd' });
  expect(await succeed('dataset.save', { dataset, message: 'All' })).toMatchObject({ done: 3 });
  expect(['gone', 'cut', 'edited'].map((name) => readFileSync(join(dataset, name), 'utf8'))).toEqual([
    'first',
    'second',
    '3rd',
  ]);
  expect(statSync(join(dataset, 'cut')).nlink).toBe(1);
});
