import { expect, test, vi } from 'vitest';
import { scratch } from '../../../e2e/support/sandbox';
import { git as plainGit } from '../../../e2e/support/tools';
import { readConfig, removeConfigSection, renameConfigSection, setConfig } from './config';
import { git } from './git';
import { abortUnfinished } from './merge';

async function repository() {
  const root = scratch();
  await plainGit(root, 'init', '-q');
  return { root };
}

test('a failure is expected only if both its code and its text fit', async () => {
  const here = await repository();
  const remove = (expected) => git(here, ['config', '--remove-section', 'a.b'], { expected });
  const absent = { code: 128, text: /no such section/ };
  expect((await remove({ other: { code: 1 }, absent })).failure).toBe('absent');
  for (const other of [{ ...absent, code: 1 }, { ...absent, text: /something else/ }, { code: 'nonfatal' }])
    await expect(remove({ other })).rejects.toMatchObject({ code: 'tool-failed' });
  await setConfig(here, { 'a.b.c': 'd' });
  expect((await remove({ absent })).failure).toBeNull();
});

test("expected failures are recognised whatever the user's language", async ({ onTestFinished }) => {
  const here = await repository();
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('LANGUAGE', 'de');
  vi.stubEnv('LC_ALL', 'C.UTF-8');
  await removeConfigSection(here, 'a.b');
  await renameConfigSection(here, 'a.b', 'a.c');
  await abortUnfinished(here, 'merge');
  await abortUnfinished(here, 'cherry-pick');
  expect((await readConfig(here)).sections('a').size).toBe(0);
});
