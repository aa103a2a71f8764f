import { existsSync, lstatSync, readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { exec, git, writeFiles } from '../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const status = async (dataset) =>
  (await lading('dataset.status', { dataset, recursive: true })).changes.map(
    ({ path, state }) => `${state} ${path}`,
  );
const newest = async (dataset) => (await lading('changes.discarded', { dataset })).discarded[0].id;
const codes = async (method, params) => (await lading(method, params)).failures.map(({ code }) => code);

test('queries write nothing and run no filter, yet tell a touched unlocked file from an edited one', async () => {
  const dataset = await makeDataset({ touched: 'same', edited: 'old\n', 'a.md': 'one\n' });
  await git(dataset, 'annex', 'unlock', 'touched', 'edited');
  await git(dataset, 'commit', '-q', '-m', 'Unlock');
  const clone = await gitClone(dataset);
  const trace = join(scratch(), 'ran');
  for (const key of [
    'filter.annex.process',
    'filter.own.clean',
    'diff.own.textconv',
    'diff.external',
    'core.fsmonitor',
  ])
    await git(clone, 'config', key, `touch ${trace}; cat`);
  writeFiles(clone, {
    '.git/info/attributes': '* filter=annex\n*.md filter=own diff=own\n',
    'a.md': 'two\n',
  });
  utimesSync(join(clone, 'touched'), 1, 1);
  utimesSync(join(dataset, 'touched'), 1, 1);
  writeFiles(dataset, { edited: 'new\n' });
  const before = await snapshot(dataset, clone);

  expect(await status(dataset)).toEqual(['modified edited']);
  expect((await lading('changes.diff', { dataset, path: 'edited' })).patch).toContain('-old\n+new');
  expect((await lading('changes.list', { dataset: clone })).changes).toMatchObject([
    { path: 'a.md', store: 'git' },
  ]);
  expect((await lading('changes.diff', { dataset: clone, path: 'a.md' })).patch).toContain('-one\n+two');
  expect((await lading('history.log', { dataset: clone, path: 'a.md' })).commits).toHaveLength(1);
  expect((await lading('history.diff', { dataset: clone, revision: 'HEAD^', path: 'a.md' })).patch).toContain(
    '+one',
  );
  expect(await snapshot(dataset, clone)).toBe(before);
  expect(existsSync(trace)).toBe(false);

  await succeed('dataset.save', { dataset, message: 'Edit' });
  expect(await git(dataset, 'ls-tree', '--format=%(objectmode)', 'HEAD', 'touched', 'edited')).toBe(
    '100644\n100644',
  );
});

test('a folder becomes a dataset only when asked and once git knows the user, and files go where the list said', async () => {
  const dataset = join(scratch(), 'folder');
  writeFiles(dataset, {
    'notes.txt': 'some text\n',
    'raw.bin': '\0\x01\x02',
    empty: '',
    '.gitattributes': '*.x text',
  });
  const order = { path: dataset, setup: 'text2git', existing: true };
  await expect(lading('dataset.create', { path: dataset })).rejects.toMatchObject({
    code: 'target-not-empty',
  });
  const { HOME } = process.env;
  process.env.HOME = scratch();
  const refusal = await lading('dataset.create', order).catch((error) => error.code);
  process.env.HOME = HOME;
  expect(refusal).toBe('no-identity');
  expect(readdirSync(dataset).sort()).toEqual(['.gitattributes', 'empty', 'notes.txt', 'raw.bin']);

  await succeed('dataset.create', order);
  expect(read(dataset, '.gitattributes')).toMatch(/^\*\.x text\n\* annex.backend=MD5E\n/);
  const { changes } = await lading('changes.list', { dataset });
  await expect(lading('dataset.save', { dataset, message: 'Add', tag: 'two words' })).rejects.toMatchObject({
    code: 'bad-name',
  });
  expect(await codes('dataset.save', { dataset, message: 'Add', paths: ['', 'typo', '../x'] })).toEqual([
    'bad-path',
    'not-found',
  ]);
  const stored = changes.map(({ path }) =>
    lstatSync(join(dataset, path)).isSymbolicLink() ? 'annex' : 'git',
  );
  expect(stored).toEqual(['git', 'git', 'annex']);
  expect(changes.map(({ store }) => store)).toEqual(stored);
});

describe.each(['ordinary', 'adjusted'])('on %s branches', (kind) => {
  const unsaved = ['modified a.dat', 'deleted b.dat', 'untracked more/c.dat', 'modified notes.md'];

  const edited = stage(async () => {
    const dataset = await makeDataset({ 'a.dat': 'first', 'b.dat': 'b', 'notes.md': 'saved' });
    await addSubdataset(dataset, 'raw');
    if (kind === 'adjusted') await git(dataset, 'annex', 'adjust', '--unlock');
    const outside = scratch();
    writeFiles(outside, { 'a.dat': 'second', 'more/c.dat': 'c' });
    const sources = [join(outside, 'a.dat'), join(outside, 'more')];
    const adding = await codes('files.add', { dataset, sources });
    await succeed('files.add', { dataset, sources: sources.slice(0, 1), replace: true });
    writeFiles(dataset, { 'notes.md': 'edited' });
    const deleting = await codes('files.delete', { dataset, paths: ['b.dat', 'raw'] });
    return { dataset, adding, deleting };
  });

  test('files are added and deleted, but none is replaced unasked and no subdataset deleted', async () => {
    const { dataset, adding, deleting } = await edited();
    expect(adding).toEqual(['path-taken']);
    expect(deleting).toEqual(['holds-dataset']);
    expect(await status(dataset)).toEqual(unsaved);
  });

  const discarded = stage(async () => {
    const { dataset } = await edited();

    await succeed('changes.discard', { dataset, recursive: true });
    return { dataset };
  });

  test('changes are discarded', async () => {
    const { dataset } = await discarded();
    expect(await status(dataset)).toEqual([]);
    expect(['a.dat', 'b.dat', 'notes.md'].map((path) => read(dataset, path))).toEqual([
      'first',
      'b',
      'saved',
    ]);
  });

  const broughtBack = stage(async () => {
    const { dataset } = await discarded();
    writeFiles(dataset, { 'notes.md': 'later' });
    await succeed('changes.undo', { dataset, id: await newest(dataset) });
    return { dataset };
  });

  test('discarded changes are brought back, and what they replace is kept', async () => {
    const { dataset } = await broughtBack();
    expect(await status(dataset)).toEqual(unsaved);
    expect(['a.dat', 'notes.md'].map((path) => read(dataset, path))).toEqual(['second', 'edited']);
    expect(read(dataset, `.git/lading/discarded/${await newest(dataset)}/0`)).toBe('later');
  });

  const moved = stage(async () => {
    const { dataset } = await broughtBack();
    await succeed('dataset.save', { dataset, message: 'Second' });

    await succeed('history.createBranch', { dataset, name: 'trial', switch: true });
    const moves = Object.entries({
      'a.dat': 'deep/er/a.dat',
      'more/c.dat': 'raw/c.dat',
      'notes.md': 'raw/c.dat',
      raw: 'in/raw',
    });
    const moving = await codes('files.move', { dataset, moves: moves.map(([from, to]) => ({ from, to })) });
    return { dataset, moving };
  });

  test('files and subdatasets are moved, but not onto a file', async () => {
    const { dataset, moving } = await moved();
    expect(moving).toEqual(['path-taken']);
    expect(['deep/er/a.dat', 'in/raw/c.dat'].map((path) => read(dataset, path))).toEqual(['second', 'c']);
  });

  const moveSaved = stage(async () => {
    const { dataset } = await moved();
    await succeed('dataset.save', { dataset, message: 'Move', recursive: true });
    const { commits } = await lading('history.log', { dataset, path: 'deep/er/a.dat' });
    return { dataset, commits };
  });

  test('history follows a saved move', async () => {
    const { dataset, commits } = await moveSaved();
    expect(await git(dataset, 'config', '-f', '.gitmodules', 'submodule.in/raw.url')).toBe('./in/raw');
    expect((await lading('history.commit', { dataset, revision: 'trial' })).changes).toContainEqual({
      path: 'deep/er/a.dat',
      from: 'a.dat',
      state: 'added',
      subdataset: false,
    });
    expect(commits.map(({ subject, file }) => `${subject} ${file.path}`)).toEqual([
      'Move deep/er/a.dat',
      'Second a.dat',
      '[DATALAD] new dataset a.dat',
    ]);
  });

  const restored = stage(async () => {
    const { dataset, commits } = await moveSaved();
    await succeed('history.restore', {
      dataset,
      path: 'deep/er/a.dat',
      revision: commits[2].id,
      from: 'a.dat',
    });
    return { dataset };
  });

  test('a version from before the move is restored, and while unsaved holds back a switch', async () => {
    const { dataset } = await restored();
    expect(read(dataset, 'deep/er/a.dat')).toBe('first');
    await expect(lading('history.switch', { dataset, name: 'main' })).rejects.toMatchObject({
      code: 'unsaved-changes',
    });
  });

  test('a subdataset deleted by hand is saved as gone, and the branch is switched', async () => {
    const { dataset } = await restored();

    await exec(dataset, 'sh', ['-c', 'chmod -R u+w in && rm -r in']);
    await succeed('dataset.save', { dataset, message: 'Restore' });
    expect(await git(dataset, 'show', 'trial:.gitmodules')).toBe('');
    await succeed('history.switch', { dataset, name: 'main' });
    expect(read(dataset, 'a.dat')).toBe('second');
    expect(await git(dataset, 'status', '--porcelain')).toBe('');
    expect(
      (await lading('history.refs', { dataset })).branches
        .map(({ name, current }) => `${name} ${current}`)
        .sort(),
    ).toEqual(['main true', 'trial false']);
  });
});
