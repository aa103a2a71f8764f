// @module-tag linux
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git } from '../../../../e2e/support/tools';
import { annexOnFiles } from '../../annex/annex';

const [TEXT, DATA] = ['caf\udce9.md', 'd\udce9j\udce0/na\udcefve.dat'];
const latin1 = (root, path) =>
  Buffer.concat([Buffer.from(`${root}/`), Buffer.from([...path].map((one) => one.charCodeAt(0) & 255))]);
const read = (root, path) => readFileSync(latin1(root, path), 'utf8');
function write(root, path, text) {
  mkdirSync(latin1(root, dirname(path)), { recursive: true });
  writeFileSync(latin1(root, path), text);
}
const status = (root) => git(root, 'status', '--porcelain');

test('names that are not UTF-8 are listed, saved, discarded, brought back and renamed', async () => {
  const dataset = await makeDataset();
  write(dataset, TEXT, 'one');
  write(dataset, DATA, 'data');
  expect((await lading('changes.list', { dataset })).changes.map(({ path }) => path)).toEqual([TEXT, DATA]);
  expect((await succeed('dataset.save', { dataset, message: 'Add' })).done).toBe(2);
  expect(await status(dataset)).toBe('');
  expect((await lading('tree.list', { dataset, path: dirname(DATA) })).entries).toMatchObject([
    { name: 'na\udcefve.dat', content: 'here' },
  ]);

  write(dataset, TEXT, 'two');
  expect((await lading('changes.diff', { dataset, path: TEXT })).patch).toContain('+two');
  await succeed('changes.discard', { dataset, paths: [TEXT] });
  expect([read(dataset, TEXT), await status(dataset)]).toEqual(['one', '']);
  const [{ id }] = (await lading('changes.discarded', { dataset })).discarded;
  await succeed('changes.undo', { dataset, id });
  await succeed('files.move', { dataset, moves: [{ from: TEXT, to: 'plain.md' }] });
  expect(read(dataset, 'plain.md')).toBe('two');
});

test('they pass through a merge, a get, an edit, a run, a drop and an uninstall', {
  tags: ['slow'],
}, async () => {
  const source = await makeDataset();
  const dataset = await gitClone(source);
  write(source, DATA, 'data');
  write(source, 'ending.\udce9t\udce9', 'ending');
  await saveFiles(source, {});
  write(dataset, TEXT, 'mine');
  await succeed('dataset.save', { dataset, message: 'Mine' });
  await succeed('dataset.update', { dataset });
  expect((await succeed('content.get', { dataset })).done).toBe(2);
  expect([read(dataset, DATA), await status(dataset)]).toEqual(['data', '']);
  expect((await succeed('content.drop', { dataset, paths: ['ending.\udce9t\udce9'] })).done).toBe(1);
  expect((await lading('content.unlock', { dataset, paths: [DATA] })).failures).toMatchObject([
    { path: DATA, code: 'bad-encoding' },
  ]);
  rmSync(latin1(dataset, DATA));
  write(dataset, DATA, 'edited');
  await succeed('dataset.save', { dataset, message: 'Edit' });
  await succeed('run.execute', {
    dataset,
    cmd: 'for f in d*/*; do printf ran >"$f"; done',
    outputs: ['d*/*'],
  });
  expect([read(dataset, DATA), await status(dataset)]).toEqual(['ran', '']);
  await succeed('sibling.create', { dataset, name: 'backup', url: join(scratch(), 'backup') });
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  await succeed('history.restore', { dataset, path: DATA, revision: 'HEAD^' });
  expect(read(dataset, DATA)).toBe('edited');

  const sub = await addSubdataset(source, 'sub');
  await succeed('sibling.create', { dataset: sub, name: 'backup', url: join(scratch(), 'backup') });
  await succeed('sibling.backUp', { dataset: sub, to: 'backup' });
  write(sub, DATA, 'unsaved');
  expect((await lading('dataset.uninstall', { dataset: source, paths: ['sub'] })).done).toBe(0);
  expect(read(sub, DATA)).toBe('unsaved');
});

test('a subdataset with such a name is refused by name, and other files are saved', async () => {
  const dataset = await makeDataset();
  await exec(dataset, 'sh', ['-c', `git init -q "$(printf 'su\\351')" && echo text >other.md`]);
  const { failures } = await lading('dataset.save', { dataset, message: 'Add', recursive: true });
  expect(failures[0]).toMatchObject({
    path: 'su\udce9',
    message: expect.stringContaining('not valid UTF-8'),
  });
  expect(await git(dataset, 'show', 'HEAD:other.md')).toBe('text');
});

test('such a file goes to the annex by its type, and its failure is its own', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'd/.gitattributes': '* annex.largefiles=mimeencoding=binary\n' });
  const names = ['d/\udce8', 'd/\udce9', 'd/\udcea'];
  for (const [at, name] of names.entries()) write(dataset, name, at === 0 ? 'text\n' : `\0data ${at}`);
  await succeed('dataset.save', { dataset, message: 'Add' });
  const { entries } = await lading('tree.list', { dataset, path: 'd' });
  expect(entries.slice(1).map(({ content }) => content)).toEqual(['git', 'here', 'here']);

  const records = await annexOnFiles({ root: dataset }, ['drop'], names.slice(1));
  expect(records.map(({ file, success }) => [file, success]).sort()).toEqual([
    [names[1], false],
    [names[2], false],
  ]);
});
