import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, recordSubdataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { makeSibling } from '../../../../e2e/support/siblings';
import { exec } from '../../../../e2e/support/tools';

test('since ^ is everything at the first push, and then what changed after the last', async () => {
  const dataset = await makeDataset({ 'old.dat': 'old' });
  const sub = await addSubdataset(dataset, 'sub', { 'old.dat': 'older' });
  const backup = await makeSibling(dataset);
  const push = { dataset, to: 'backup', recursive: true, since: '^' };
  expect((await lading('sibling.pushPlan', push)).datasets).toMatchObject([
    { content: { files: 1 } },
    { content: { files: 1 } },
  ]);
  await succeed('sibling.push', { ...push, data: 'none' });
  await saveFiles(sub, { 'new.dat': 'new' });
  await recordSubdataset(dataset, 'sub');
  await succeed('sibling.push', push);
  expect(['old.dat', 'sub/old.dat', 'sub/new.dat'].map((path) => existsSync(join(backup, path)))).toEqual([
    false,
    false,
    true,
  ]);
});

test("a sibling's unix group owns what is pushed to it later, and an unknown one is named", async () => {
  const dataset = await makeDataset({ 'scans/a.dat': 'a' });
  const create = { dataset, name: 'lab', url: join(scratch(), 'lab') };
  await expect(lading('sibling.create', { ...create, unixGroup: 'no-such-lab' })).rejects.toMatchObject({
    code: 'no-such-group',
  });
  // Only root may give files to a group that it is not in.
  const unixGroup = process.getuid() === 0 ? 'users' : (await exec('/', 'id', ['-Gn'])).split(' ').at(-1);
  await succeed('sibling.create', { ...create, unixGroup, shared: 'group' });
  await succeed('sibling.push', { dataset, to: 'lab' });
  expect(await exec(create.url, 'find', ['.', '!', '-group', unixGroup])).toBe('');
  expect(statSync(realpathSync(join(create.url, 'scans/a.dat'))).mode & 0o040).toBe(0o040);
  expect(statSync(join(create.url, '.git/objects')).mode & 0o2070).toBe(0o2070);
});
