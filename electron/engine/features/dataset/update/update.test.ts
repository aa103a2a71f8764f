import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, saveFiles } from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { scratch } from '../../../../../e2e/support/sandbox';
import { stage } from '../../../../../e2e/support/stages';
import { template } from '../../../../../e2e/support/templates';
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

describe.each(['ordinary', 'adjusted'])('a hierarchy on %s branches', (kind) => {
  const fastForwarded = stage(async () => {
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
    return { source, dataset, raw, tips };
  });

  test('is fast-forwarded, and content that was here is got again', async () => {
    const { source, dataset, raw } = await fastForwarded();
    expect(await git(dataset, 'rev-parse', 'main')).toBe(await git(source, 'rev-parse', 'main'));
    expect(read(raw, 'a.dat')).toBe('a2');
    expect((await lading('tree.list', { dataset, path: 'in/raw' })).entries).toContainEqual(
      expect.objectContaining({ name: 'b.dat', content: 'absent' }),
    );
  });

  const conflicted = stage(async () => {
    const { source, dataset, tips } = await fastForwarded();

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
    return { dataset, tips, before, ...(await ladingCli('dataset.update', { dataset, recursive: true })) };
  });

  test('is untouched while there are conflicts, and each is named', async () => {
    const { dataset, tips, before, code, result } = await conflicted();

    expect(code).toBe(1);
    expect(result.failures.map(({ path, code }) => `${code} ${path}`)).toEqual(
      ['clash.md', 'gone.dat', 'in/raw/a.dat', 'shape'].map((path) => `conflict ${path}`),
    );
    expect(await tips()).toEqual(before);
    expect((await lading('dataset.status', { dataset, recursive: true })).changes).toEqual([
      { path: 'draft.txt', state: 'untracked' },
    ]);
  });

  const settled = stage(async () => {
    const { dataset } = await conflicted();

    const sides = { 'clash.md': 'theirs', 'gone.dat': 'mine', 'in/raw/a.dat': 'mine', shape: 'theirs' };
    await succeed('dataset.update', {
      dataset,
      recursive: true,
      keep: Object.entries(sides).map(([path, side]) => ({ path, side })),
    });
    return fastForwarded();
  });

  test('is merged once each conflict is settled', async () => {
    const { source, dataset, tips } = await settled();
    expect(
      ['notes.md', 'clash.md', 'gone.dat', 'in/raw/a.dat', 'draft.txt'].map((path) => read(dataset, path)),
    ).toEqual([lines('mine', 'theirs'), 'theirs\n', 'kept', 'mine', 'unsaved']);
    expect(await git(dataset, 'rev-parse', 'main:in/raw', 'main^2')).toBe(
      `${(await tips())[1]}\n${await git(source, 'rev-parse', 'main')}`,
    );
    expect(await git(dataset, 'ls-tree', '-r', 'main', 'shape')).toMatch(/^120000 .*shape\/x$/);
  });

  const tidied = stage(async () => {
    const story = await settled();
    rmSync(join(story.dataset, 'draft.txt'));
    return story;
  });

  test('is clean for DataLad after the merge', { tags: ['datalad'] }, async () => {
    const { dataset } = await tidied();
    expect(await datalad(dataset, 'status', '-r')).toContain('nothing to save');
  });

  test('then has nothing to update', async () => {
    const { dataset } = await tidied();
    expect((await succeed('dataset.update', { dataset, recursive: true })).done).toBe(0);
  });

  test('is one in which git-annex finds nothing to carry over', async () => {
    const { raw, tips } = await tidied();
    const merged = await tips();
    await git(raw, 'annex', 'sync', '--no-push', '--no-pull', '--no-content');
    await git(raw, 'annex', 'fsck');
    expect(await tips()).toEqual(merged);
  });
});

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

const refusal = async (dataset, params = {}) =>
  (await lading('dataset.update', { dataset, ...params })).failures[0];

test('an update overwrites nothing unsaved or ignored, and finishes one that was cut short', async () => {
  const source = await makeDataset({ 'a.md': 'old', '.gitignore': '*.log.md\n' });
  const dataset = await gitClone(source);
  writeFiles(source, { 'run.log.md': 'theirs' });
  await git(source, 'add', '--force', 'run.log.md');
  await saveFiles(source, { 'a.md': 'new' });
  writeFiles(dataset, { 'a.md': 'edit', 'run.log.md': 'mine' });
  expect(await refusal(dataset)).toMatchObject({
    code: 'unsaved-changes',
    message: expect.stringContaining('a.md, run.log.md'),
  });
  expect(read(dataset, 'run.log.md')).toBe('mine');

  writeFiles(dataset, { 'a.md': 'new', 'run.log.md': 'theirs' });
  await succeed('dataset.update', { dataset });
  expect(await git(dataset, 'status', '--porcelain', '--branch')).toBe('## main...origin/main');
});

const diverged = template('a clone that has diverged', async (folder) => {
  const source = await makeDataset({ 'a.md': 'new' }, join(folder, 'source'));
  const dataset = await gitClone(source, join(folder, 'clone'));
  await saveFiles(source, { 'a.md': 'theirs' });
  await change(dataset, { 'a.md': 'mine' });
  await git(dataset, 'fetch', '-q');
});

async function divergedClone() {
  const folder = await diverged();
  return { source: join(folder, 'source'), dataset: join(folder, 'clone') };
}

test('an update says why it cannot run', async () => {
  const { source, dataset } = await divergedClone();
  expect(await refusal(dataset, { how: 'ff-only' })).toMatchObject({ code: 'diverged' });
  await expect(refusal(dataset, { sibling: 'nowhere' })).rejects.toMatchObject({ code: 'no-such-sibling' });
  await expect(lading('dataset.update', { dataset: source })).rejects.toMatchObject({ code: 'no-sibling' });

  rmSync(join(source, '.git/HEAD'));
  await expect(refusal(dataset)).rejects.toMatchObject({ code: 'source-not-found' });
});

test('a merge that git itself left half done is aborted, or settled and saved', async () => {
  const { source, dataset } = await divergedClone();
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
});
