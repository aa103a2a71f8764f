import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeHierarchy } from '../../../../e2e/support/datasets';
import { succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { git } from '../../../../e2e/support/tools';

test('a depth limits creating and pushing, and a deeper sibling inherits its place later', async () => {
  const dataset = await makeHierarchy();
  const url = join(scratch(), 'lab');
  await succeed('sibling.create', { dataset, name: 'lab', url, recursive: true, depth: 1 });
  await succeed('sibling.push', { dataset, to: 'lab', recursive: true, depth: 1, jobs: 1 });
  expect(['top.dat', 'raw/a.dat', 'raw/deep/.git'].map((path) => existsSync(join(url, path)))).toEqual([
    true,
    true,
    false,
  ]);
  await succeed('sibling.create', { dataset: join(dataset, 'raw/deep'), name: 'lab', inherit: true });
  expect(await git(join(dataset, 'raw/deep'), 'remote', 'get-url', 'lab')).toBe(join(url, 'raw/deep'));
});
