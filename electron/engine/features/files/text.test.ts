import { chmodSync, lstatSync, readdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { beforeAll, expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { git, writeFiles } from '../../../../e2e/support/tools';

let plain;

beforeAll(async () => {
  plain = await makePlain({ '.gitignore': '*.log\n' });
});

const bytesOf = (dataset, path) => readFileSync(join(dataset, path));

async function edit(dataset, path, change, more = {}) {
  const { text, version } = await lading('files.readText', { dataset, path });
  return succeed('files.writeText', { dataset, path, version, text: change(text), ...more });
}

test.each([
  ['utf-8', '', '\n'],
  ['utf-8', '\ufeff', '\r\n'],
  ['utf-16le', '\ufeff', '\r\n'],
  ['utf-16be', '', '\n'],
  ['windows-1252', '', '\r'],
])('an edit keeps %s, the mark %j, the line end %j and the mode', async (encoding, mark, end) => {
  const spelt = (...lines) => iconv.encode(mark + lines.join(end), encoding);
  writeFiles(plain, { 'notes.txt': spelt('Müller', 'last') });
  chmodSync(join(plain, 'notes.txt'), 0o775);
  await edit(plain, 'notes.txt', (text) => text.replace('Müller\n', 'Müller\nJosé\n'));
  expect(bytesOf(plain, 'notes.txt')).toEqual(spelt('Müller', 'José', 'last'));
  expect(lstatSync(join(plain, 'notes.txt')).mode & 0o777).toBe(0o775);
});

test('a letter that the encoding lacks is named, and can be written as UTF-8', async () => {
  writeFiles(plain, { 'old.txt': Buffer.from('Müller\r\n', 'latin1') });
  const add = (text) => `${text}α\n`;
  await expect(edit(plain, 'old.txt', add)).rejects.toThrow(/Line 2 has “α”.*windows-1252/);
  await edit(plain, 'old.txt', add, { utf8: true });
  expect(String(bytesOf(plain, 'old.txt'))).toBe('Müller\r\nα\r\n');
});

test('a file that changed, went or appeared since it was read is left as it is', async () => {
  const where = { dataset: plain, path: 'shared/a.md' };
  const write = (version) => lading('files.writeText', { ...where, text: 'mine', version });
  expect(await lading('files.readText', where)).toMatchObject({ text: '', version: null });
  const { version } = await write(null);
  expect(await write(version)).toMatchObject({ done: 0, skipped: 1, version });
  writeFiles(plain, { [where.path]: 'ours' });
  await expect(write(version)).rejects.toMatchObject({ code: 'changed-meanwhile' });
  await expect(write(undefined)).rejects.toMatchObject({ code: 'path-taken' });
  expect(String(bytesOf(plain, where.path))).toBe('ours');
  rmSync(join(plain, where.path));
  await expect(write(version)).rejects.toThrow(/deleted or moved/);
  expect(readdirSync(join(plain, 'shared'))).toEqual([]);
});

test('what is no small text file is refused with its cause, and a new file that git ignores says so', async () => {
  writeFiles(plain, {
    'big.txt': 'x'.repeat(1_000_001),
    'data.bin': Buffer.from([1, 2, 3, 0, 0, 4, 5, 6]),
    'broken.txt': Buffer.concat([Buffer.from('ééééé'), Buffer.from([0xff, 0x20])]),
    'folder/a': '',
  });
  symlinkSync('big.txt', join(plain, 'link.txt'));
  const codes = {
    'big.txt': 'too-large',
    'data.bin': 'not-text',
    'broken.txt': 'bad-encoding',
    folder: 'not-a-file',
    'link.txt': 'not-a-file',
    'big.txt/a': 'path-taken',
    '.git/config': 'bad-path',
  };
  for (const [path, code] of Object.entries(codes)) {
    await expect(lading('files.readText', { dataset: plain, path }), path).rejects.toMatchObject({ code });
    await expect(lading('files.writeText', { dataset: plain, path, text: '' }), path).rejects.toMatchObject({
      code,
    });
  }
  await expect(edit(plain, 'new.txt', () => 'é'.repeat(500_001))).rejects.toMatchObject({
    code: 'too-large',
  });
  expect((await edit(plain, 'a.log', () => '')).notes).toEqual([
    'git ignores a.log, so it will not be saved.',
  ]);
});

test('a locked file is unlocked first, and its saved version stays whole, with annex.thin too', async () => {
  const dataset = await makeDataset({ 'a.txt': 'saved\n' });
  const sub = await addSubdataset(dataset, 'sub', { 'b.txt': 'saved too\n' });
  await git(sub, 'config', 'annex.thin', 'true');
  await expect(edit(await gitClone(dataset), 'a.txt', () => 'x')).rejects.toMatchObject({ code: 'not-here' });
  for (const path of ['a.txt', 'sub/b.txt']) {
    const [object, saved] = [realpathSync(join(dataset, path)), bytesOf(dataset, path)];
    expect((await edit(dataset, path, () => 'edited\n')).notes).toEqual([
      `${path} was unlocked for the edit.`,
    ]);
    expect(lstatSync(join(dataset, path)).isFile()).toBe(true);
    expect(readFileSync(object)).toEqual(saved);
  }
  await succeed('dataset.save', { dataset, message: 'Edit', recursive: true });
  expect(String(bytesOf(dataset, 'sub/b.txt'))).toBe('edited\n');
  expect(await git(dataset, 'annex', 'find')).toBe('a.txt');
});
