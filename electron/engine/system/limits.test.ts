import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeLargeDataset } from '../../../e2e/support/large';
import { scratch } from '../../../e2e/support/sandbox';
import { ladingCli, writeFiles } from '../../../e2e/support/tools';
import { run } from './spawn';

test('a settings file past the limit is refused unread, under a memory cap', async () => {
  const dataset = await makeLargeDataset(join(scratch(), 'dataset'), ['a.dat']);
  writeFiles(dataset, { '.gitmodules': '' });
  truncateSync(join(dataset, '.gitmodules'), 2e9);
  const { result } = await ladingCli(
    'dataset.summary',
    { dataset },
    { NODE_OPTIONS: '--max-old-space-size=64' },
  );
  expect(result.error).toMatchObject({ code: 'too-large', message: expect.stringContaining('.gitmodules') });
});

test('a program whose answer never ends is stopped and named', async () => {
  await expect(run('cat', ['/dev/zero'])).rejects.toMatchObject({ code: 'too-large' });
});
