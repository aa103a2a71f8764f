import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { openDataset } from '../dataset';
import { scanDataset } from './scan';

test("each state is read from git's records, for names that look like parts of those records", async () => {
  const piece = fc.constantFrom(' ', '?', '#', 'u ', '1 .M N... ', '100644', '\n', '\t', '"', '\\', 'ü');
  const name = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
  const names = [...new Set(fc.sample(name, { seed: 7, numRuns: 200 }))];
  const states = ['modified', 'deleted', 'added', 'untracked'];
  const expected = Object.fromEntries(names.map((path, index) => [path, states[index % states.length]]));
  const named = (...wanted) => names.filter((path) => wanted.includes(expected[path]));
  const root = scratch();
  const write = (paths, text) => writeFiles(root, Object.fromEntries(paths.map((path) => [path, text])));
  await git(root, 'init', '-q');
  write(named('modified', 'deleted'), 'old');
  await git(root, 'add', '.');
  await git(root, 'commit', '-qm', 'Old');
  write(named('added'), 'new');
  await git(root, 'add', '.');
  write(named('modified', 'untracked'), 'newer');
  for (const path of named('deleted')) rmSync(join(root, path));
  const changes = await scanDataset(openDataset(root));
  expect(Object.fromEntries(changes.map(({ path, state }) => [path, state]))).toEqual(expected);
});
