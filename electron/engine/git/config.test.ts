import { appendFileSync, lstatSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../e2e/support/sandbox';
import { git } from '../../../e2e/support/tools';
import { openDataset } from '../model/dataset';
import { isRepositorySetting, readConfig, setConfig } from './config';

async function repository() {
  const root = scratch();
  await git(root, 'init', '-q');
  return { dataset: openDataset(root), file: join(root, '.git/config') };
}

test.each([
  '[remote "x"]\n\turl = old\n',
  '[remote "x"]\n\tURL\n',
  '[Remote "x"]\n\turl = old\n',
  '[remote.x]\n\turl = old\n',
  '  [remote   "x"] url = old\n',
  '[other]\n\tvalue = continued\\\n',
])('a setting has its one new value, however the file spelt %j', async (text) => {
  const { dataset, file } = await repository();
  appendFileSync(file, text);
  const twin = await repository();
  appendFileSync(twin.file, text);
  await setConfig(dataset, { 'remote.x.url': 'new' });
  await git(twin.dataset.root, 'config', '--replace-all', 'remote.x.url', 'new');
  expect(readFileSync(file, 'utf8')).toBe(readFileSync(twin.file, 'utf8'));
});

test('lists are set and removed, and a setting says where it came from', async () => {
  const { dataset } = await repository();
  await setConfig(dataset, { 'a.b.list': ['one', 'two'], 'a.b.gone': 'soon' });
  await setConfig(dataset, { 'a.b.gone': null, 'a.b.never': null });
  const { settings } = await readConfig(dataset);
  const own = settings.filter(isRepositorySetting).map(({ key, value }) => `${key}=${value}`);
  expect(own.filter((line) => !/^(core|extensions)\./.test(line))).toEqual(['a.b.list=one', 'a.b.list=two']);
  expect(settings).toContainEqual({ key: 'user.name', value: 'Test User', scope: 'global' });
});

test("settings that are a link stay one, and another writer's lock is respected", async () => {
  const { dataset, file } = await repository();
  writeFileSync(`${file}.lock`, 'theirs');
  await expect(setConfig(dataset, { 'a.b': 'c' })).rejects.toThrow(/lock/);
  expect(readFileSync(`${file}.lock`, 'utf8')).toBe('theirs');

  const other = await repository();
  renameSync(other.file, `${other.file}.real`);
  symlinkSync('config.real', other.file);
  await setConfig(other.dataset, { 'a.b': 'c' });
  expect(lstatSync(other.file).isSymbolicLink()).toBe(true);
  expect(await git(other.dataset.root, 'config', 'a.b')).toBe('c');
});
