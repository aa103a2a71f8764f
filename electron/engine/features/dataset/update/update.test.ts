import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, saveFiles } from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { scratch } from '../../../../../e2e/support/sandbox';
import { attempt, datalad, git, ladingCli, writeFiles } from '../../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const lines = (first, last) => `${first}\n2\n3\n4\n5\n6\n${last}\n`;

async function change(dataset, files) {
  for (const [path, content] of Object.entries(files)) {
    rmSync(join(dataset, path), { force: true, recursive: true });
    if (content !== null) writeFiles(dataset, { [path]: content });
  }
  await succeed('dataset.save', { dataset, message: 'Change', recursive: true });
}

test.each(['ordinary', 'adjusted'])(
  'a hierarchy on %s branches is fast-forwarded, merged, and untouched until each conflict is settled',
  async (kind) => {
    const source = await makeDataset({
      'notes.md': lines(1, 7),
      'clash.md': 'old\n',
      'gone.dat': 'gone',
      shape: 'file',
    });
    await addSubdataset(source, 'in/raw', { 'a.dat': 'a1', 'b.dat': 'b1' });
    const dataset = join(scratch(), 'clone');
    const raw = join(dataset, 'in/raw');
    await succeed('dataset.clone', { source, destination: dataset });
    await succeed('content.get', { dataset, paths: ['in/raw/a.dat'] });
    if (kind === 'adjusted')
      for (const root of [raw, dataset]) await git(root, 'annex', 'adjust', '--unlock');
    const tips = () => Promise.all([dataset, raw].map((root) => git(root, 'rev-parse', 'main')));

    await change(source, { 'in/raw/a.dat': 'a2', 'in/raw/b.dat': 'b2' });
    await succeed('dataset.update', { dataset, recursive: true, how: 'ff-only', reobtain: true });
    expect(await git(dataset, 'rev-parse', 'main')).toBe(await git(source, 'rev-parse', 'main'));
    expect(read(raw, 'a.dat')).toBe('a2');
    expect((await lading('tree.list', { dataset, path: 'in/raw' })).entries).toContainEqual(
      expect.objectContaining({ name: 'b.dat', content: 'absent' }),
    );

    await change(source, {
      'notes.md': lines(1, 'theirs'),
      'clash.md': 'theirs\n',
      'gone.dat': null,
      shape: null,
      'shape/x': 'x',
      'in/raw/a.dat': 'theirs',
      'in/raw/new.dat': 'new',
    });
    await change(dataset, {
      'notes.md': lines('mine', 7),
      'clash.md': 'mine\n',
      'gone.dat': 'kept',
      shape: 'mine',
      'in/raw/a.dat': 'mine',
    });
    writeFiles(dataset, { 'draft.txt': 'unsaved' });
    const before = await tips();
    const { code, result } = await ladingCli('dataset.update', { dataset, recursive: true });
    expect(code).toBe(1);
    expect(result.failures.map(({ path, code }) => `${code} ${path}`)).toEqual(
      ['clash.md', 'gone.dat', 'in/raw/a.dat', 'shape'].map((path) => `conflict ${path}`),
    );
    expect(await tips()).toEqual(before);
    expect((await lading('dataset.status', { dataset, recursive: true })).changes).toEqual([
      { path: 'draft.txt', state: 'untracked' },
    ]);

    const sides = { 'clash.md': 'theirs', 'gone.dat': 'mine', 'in/raw/a.dat': 'mine', shape: 'theirs' };
    await succeed('dataset.update', {
      dataset,
      recursive: true,
      keep: Object.entries(sides).map(([path, side]) => ({ path, side })),
    });
    expect(
      ['notes.md', 'clash.md', 'gone.dat', 'in/raw/a.dat', 'draft.txt'].map((path) => read(dataset, path)),
    ).toEqual([lines('mine', 'theirs'), 'theirs\n', 'kept', 'mine', 'unsaved']);
    expect(await git(dataset, 'rev-parse', 'main:in/raw', 'main^2')).toBe(
      `${(await tips())[1]}\n${await git(source, 'rev-parse', 'main')}`,
    );
    expect(await git(dataset, 'ls-tree', '-r', 'main', 'shape')).toMatch(/^120000 .*shape\/x$/);
    rmSync(join(dataset, 'draft.txt'));
    expect(await datalad(dataset, 'status', '-r')).toContain('nothing to save');
    expect((await succeed('dataset.update', { dataset, recursive: true })).done).toBe(0);

    // git-annex must take the adjusted branch for its own, and find nothing to carry over.
    const merged = await tips();
    await git(raw, 'annex', 'sync', '--no-push', '--no-pull', '--no-content');
    await git(raw, 'annex', 'fsck');
    expect(await tips()).toEqual(merged);
  },
);

test("subdatasets follow their parent's record or their sibling, and both sides may add one", async () => {
  const source = await makeDataset();
  const theirRaw = await addSubdataset(source, 'raw', { 'a.md': '1' });
  const dataset = join(scratch(), 'clone');
  await succeed('dataset.clone', { source, destination: dataset, recursive: true });
  await change(source, { 'raw/a.md': '2' });
  await saveFiles(theirRaw, { 'a.md': '3' });
  await succeed('dataset.create', { path: join(source, 'theirs'), into: source, setup: 'no-annex' });
  await succeed('dataset.create', { path: join(dataset, 'mine'), into: dataset, setup: 'no-annex' });

  await succeed('dataset.update', { dataset, recursive: true, how: 'fetch' });
  expect(read(dataset, 'raw/a.md')).toBe('1');
  await succeed('dataset.update', { dataset, recursive: true, follow: 'parent' });
  expect(read(dataset, 'raw/a.md')).toBe('2');
  expect(await git(dataset, 'config', '-f', '.gitmodules', '--get-regexp', 'path')).toMatch(
    /raw\n.*mine\n.*theirs$/,
  );
  await succeed('dataset.update', { dataset, recursive: true });
  expect(read(dataset, 'raw/a.md')).toBe('3');
  expect(await git(dataset, 'log', '-1', '--format=%s')).toBe('[DATALAD] Save updated subdatasets');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('an update overwrites nothing unsaved or ignored, finishes one that was cut short, and says why it cannot run', async () => {
  const source = await makeDataset({ 'a.md': 'old', '.gitignore': '*.log.md\n' });
  const dataset = await gitClone(source);
  writeFiles(source, { 'run.log.md': 'theirs' });
  await git(source, 'add', '--force', 'run.log.md');
  await saveFiles(source, { 'a.md': 'new' });
  writeFiles(dataset, { 'a.md': 'edit', 'run.log.md': 'mine' });
  const refusal = async (params = {}) => (await lading('dataset.update', { dataset, ...params })).failures[0];
  expect(await refusal()).toMatchObject({
    code: 'unsaved-changes',
    message: expect.stringContaining('a.md, run.log.md'),
  });
  expect(read(dataset, 'run.log.md')).toBe('mine');

  writeFiles(dataset, { 'a.md': 'new', 'run.log.md': 'theirs' });
  await succeed('dataset.update', { dataset });
  expect(await git(dataset, 'status', '--porcelain', '--branch')).toBe('## main...origin/main');

  await saveFiles(source, { 'a.md': 'theirs' });
  await change(dataset, { 'a.md': 'mine' });
  expect(await refusal({ how: 'ff-only' })).toMatchObject({ code: 'diverged' });
  await expect(refusal({ sibling: 'nowhere' })).rejects.toMatchObject({ code: 'no-such-sibling' });
  await expect(lading('dataset.update', { dataset: source })).rejects.toMatchObject({ code: 'no-sibling' });

  // A merge that git itself left half done is aborted, or settled and saved.
  await attempt(dataset, 'git', ['merge', 'origin/main']);
  expect(await lading('changes.list', { dataset })).toMatchObject({
    merging: [''],
    changes: [{ path: 'a.md', conflict: true }],
  });
  expect((await lading('dataset.save', { dataset, message: 'No' })).failures[0].code).toBe(
    'unfinished-merge',
  );
  await succeed('merge.abort', { dataset });
  expect(read(dataset, 'a.md')).toBe('mine');
  await attempt(dataset, 'git', ['merge', 'origin/main']);
  await expect(lading('merge.settle', { dataset, path: 'a.md', side: 'edited' })).rejects.toMatchObject({
    code: 'conflict',
  });
  await succeed('merge.settle', { dataset, path: 'a.md', side: 'mine' });
  await succeed('dataset.save', { dataset, message: 'Merge' });
  expect(await git(dataset, 'rev-parse', 'HEAD^2')).toBe(await git(source, 'rev-parse', 'HEAD'));
  expect(existsSync(join(dataset, '.git/MERGE_HEAD'))).toBe(false);

  rmSync(join(source, '.git/HEAD'));
  await expect(refusal()).rejects.toMatchObject({ code: 'source-not-found' });
});
