import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, recordSubdataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { codesOf, makeDirectoryRemote, makeSibling } from '../../../../e2e/support/siblings';
import { git, writeFiles } from '../../../../e2e/support/tools';

test("a sibling's unlocked files hold their content and do not pass for changes there, and a real edit still stops a push", {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'a.dat': 'unlocked later' });
  const backup = await makeSibling(dataset);
  const push = { dataset, to: 'backup' };
  await succeed('sibling.push', push);
  await git(dataset, 'annex', 'unlock');
  await git(dataset, 'commit', '-qm', 'Unlock');
  await succeed('sibling.push', push);
  expect(readFileSync(join(backup, 'a.dat'), 'utf8')).toBe('unlocked later');
  await saveFiles(dataset, { 'b.md': 'second' });
  await succeed('sibling.push', push);
  appendFileSync(join(backup, 'a.dat'), ' and edited there');
  await saveFiles(dataset, { 'c.md': 'third' });
  expect(codesOf(await lading('sibling.push', push))).toEqual(['.: push-rejected']);
  expect(readFileSync(join(backup, 'a.dat'), 'utf8')).toBe('unlocked later and edited there');
});

test('an edit that git overlooks is unsaved in Safety, and can be saved once it is revealed', async () => {
  const dataset = await makeDataset({ 'skipped.md': 'one', 'assumed.md': 'two', 'same.md': 'three' });
  await git(dataset, 'update-index', '--skip-worktree', 'skipped.md', 'same.md');
  await git(dataset, 'update-index', '--assume-unchanged', 'assumed.md');
  writeFiles(dataset, { 'skipped.md': 'ONE', 'assumed.md': 'edited', 'new\nline.md': 'text' });
  const { datasets } = await lading('storage.safety', { dataset });
  expect(datasets).toMatchObject([{ unsaved: 3, hidden: ['assumed.md', 'skipped.md'] }]);
  expect(codesOf(await lading('content.drop', { dataset, paths: ['skipped.md'] }))).toEqual([
    'skipped.md: unsaved-changes',
  ]);
  await succeed('changes.reveal', { dataset });
  expect(await succeed('dataset.save', { dataset, message: 'Save' })).toMatchObject({ done: 3 });
  expect(await git(dataset, 'show', 'HEAD:skipped.md', 'HEAD:new\nline.md')).toBe('ONEtext');
  expect(await git(dataset, 'ls-files', '-v', 'same.md')).toBe('S same.md');
});

test('a file that was moved by hand can be dropped before it is saved', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset({ 'a.dat': 'moved' });
  await makeSibling(dataset);
  await succeed('sibling.push', { dataset, to: 'backup' });
  mkdirSync(join(dataset, 'in'));
  renameSync(join(dataset, 'a.dat'), join(dataset, 'in/a.dat'));
  expect((await succeed('content.drop', { dataset, paths: ['in'] })).notes).toEqual([
    'Dropped 1 file and freed 5 B.',
  ]);
  await succeed('content.get', { dataset, paths: ['in'] });
  expect(existsSync(join(dataset, 'in/a.dat'))).toBe(true);
});

test('content that only a discarded link names is not unused', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset();
  writeFiles(dataset, { 'added.dat': 'added and discarded' });
  await git(dataset, 'annex', 'add', 'added.dat');
  await succeed('changes.discard', { dataset });
  expect((await lading('housekeeping.unused', { dataset })).unused).toEqual([]);
  const [{ id }] = (await lading('changes.discarded', { dataset })).discarded;
  await succeed('changes.forget', { dataset, id });
  expect((await lading('housekeeping.unused', { dataset })).unused).toHaveLength(1);
});

test('a tag that git could not keep beside another is refused with the cause', async () => {
  const dataset = await makeDataset();
  await git(dataset, 'tag', 'v1');
  await expect(lading('history.createTag', { dataset, name: 'v1/x' })).rejects.toMatchObject({
    code: 'name-taken',
  });
});

test('a subdataset that git has just absorbed can be uninstalled and installed again', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset();
  const sub = await addSubdataset(dataset, 'sub', { 'a.dat': 'absorbed' });
  await git(sub, 'annex', 'unlock');
  await git(sub, 'commit', '-qm', 'Unlock');
  await recordSubdataset(dataset, 'sub');
  await git(dataset, 'submodule', 'absorbgitdirs');
  await succeed('dataset.uninstall', { dataset, paths: ['sub'], override: 'sub' });
  await succeed('dataset.install', { dataset, paths: ['sub'] });
  expect(readFileSync(join(sub, 'a.dat'), 'utf8')).toBe('absorbed');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('a backup to a folder that has gone names the cause for a new subdataset too', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'a.dat': 'top' });
  const [backup, folder] = [await makeSibling(dataset), await makeDirectoryRemote(dataset, 'usb')];
  await addSubdataset(dataset, 'sub');
  for (const gone of [backup, folder]) renameSync(gone, `${gone}-moved`);
  expect(codesOf(await lading('sibling.backUp', { dataset, to: 'backup' }))).toEqual([
    '.: unreachable',
    'sub: unreachable',
  ]);
  expect((await lading('sibling.push', { dataset, to: 'usb' })).failures[0].message).toBe(
    `Not sent to usb. Its folder ${folder} is not there, or cannot be opened.`,
  );
});
