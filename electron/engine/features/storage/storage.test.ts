import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  addSubdataset,
  makeDataset,
  makeHierarchy,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { codesOf, loseContent, makeDirectoryRemote, makeSibling } from '../../../../e2e/support/siblings';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

async function refusal(dataset, path, more = {}) {
  const report = await lading('dataset.uninstall', { dataset, paths: [path], ...more });
  expect(codesOf(report)).toEqual([`${path}: unsafe-uninstall`]);
  expect(existsSync(join(dataset, path, '.git'))).toBe(true);
  return report.failures[0].message;
}

test.each(['a plain', 'an adjusted'])(
  'on %s branch, an uninstall lists all that would be lost, and goes ahead once it is safe',
  async (kind) => {
    const dataset = await makeDataset();
    const sub = await addSubdataset(dataset, 'sub', {
      'a.dat': 'first',
      'notes.md': 'notes',
      '.gitignore': '*.log\n',
    });
    rmSync(join(sub, 'a.dat'));
    await saveFiles(sub, { 'a.dat': 'second' });
    await recordSubdataset(dataset, 'sub');
    if (kind === 'an adjusted') await git(sub, 'annex', 'adjust', '--unlock');
    await makeSibling(sub, 'elsewhere');
    await succeed('sibling.push', { dataset: sub, to: 'elsewhere' });

    writeFiles(sub, { 'notes.md': 'stashed' });
    await git(sub, 'stash');
    await git(sub, 'tag', 'v1', 'main');
    await git(sub, 'commit', '--allow-empty', '-m', 'Unpushed');
    writeFiles(sub, { 'staged.md': 's', 'untracked.dat': 'u', 'run.log': 'l', '.DS_Store': '' });
    await git(sub, 'add', 'staged.md');
    const message = await refusal(dataset, 'sub', { override: 'yes' });
    for (const part of [
      '1 old version',
      '1 unpushed commit, on main',
      'tag: v1',
      '1 stash',
      'staged.md, untracked.dat',
      'ignores: run.log',
      'name "sub"',
    ])
      expect(message).toContain(part);
    expect((await lading('storage.safety', { dataset })).datasets[1]).toMatchObject({
      path: 'sub',
      onlyHere: { files: 0 },
      oldOnlyHere: { files: 1, bytes: 5 },
      freeable: { files: 1, bytes: 6 },
      unpushed: { commits: 1, branches: ['main'] },
      stashes: 1,
      unsaved: 3,
      sameDisk: ['elsewhere'],
    });

    rmSync(join(sub, 'run.log'));
    await succeed('dataset.save', { dataset, message: 'Save the rest', recursive: true });
    await succeed('storage.keepStashes', { dataset });
    await succeed('sibling.backUp', { dataset: sub, to: 'elsewhere' });
    expect((await lading('storage.losses', { dataset, paths: ['sub'] })).losses).toEqual([]);
    expect(await ladingCli('dataset.uninstall', { dataset, paths: ['sub'] })).toMatchObject({
      code: 0,
      result: { done: 1 },
    });
    expect([readdirSync(sub), await git(dataset, 'status', '--porcelain')]).toEqual([[], '']);

    // The superdataset has no sibling that leads there.
    await succeed('content.get', { dataset, paths: ['sub/a.dat'] });
    expect(readFileSync(join(sub, 'a.dat'), 'utf8')).toBe('second');
    expect(
      (await lading('content.whereis', { dataset, path: 'sub/a.dat' })).copies.map(({ name }) => name),
    ).toEqual(['here', 'origin']);
  },
);

test('what a sibling once had does not count, nor does a copy that goes along', async () => {
  const dataset = await makeHierarchy();
  const [raw, deep] = [join(dataset, 'raw'), join(dataset, 'raw/deep')];
  const backup = await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  const uninstall = (...paths) => lading('dataset.uninstall', { dataset, paths });
  expect(codesOf(await uninstall('raw', '.', 'top.dat', '../x', 'nothing'))).toEqual([
    '../x: bad-path',
    '.: not-a-subdataset',
    'nothing: not-found',
    'raw: has-subdatasets',
    'top.dat: not-a-subdataset',
  ]);

  renameSync(backup, `${backup}.unplugged`);
  expect(await refusal(dataset, 'raw/deep')).toMatch(
    /c\.dat.*1 unpushed commit.*backup could not be reached/s,
  );
  renameSync(`${backup}.unplugged`, backup);

  await git(deep, 'annex', 'trust', '--force', 'backup');
  loseContent(join(backup, 'raw/deep/c.dat'));
  mkdirSync(join(raw, '.git/shelf'));
  await git(
    deep,
    'annex',
    'initremote',
    'near',
    'type=directory',
    'encryption=none',
    `directory=${join(raw, '.git/shelf')}`,
  );
  await git(deep, 'annex', 'copy', '--to=near', 'c.dat');
  expect(await refusal(dataset, 'raw', { recursive: true })).toContain(
    'raw/deep: 1 file (6 B) with no verified copy elsewhere: c.dat',
  );
  expect(existsSync(join(raw, 'a.dat'))).toBe(true);

  await makeDirectoryRemote(deep, 'far');
  await succeed('sibling.push', { dataset: deep, to: 'far' });
  expect(await refusal(dataset, 'raw/deep')).toMatch(
    /lost:\n• raw\/deep: 2 unpushed records of copies, URLs or metadata$/,
  );
  await succeed('sibling.push', { dataset: deep, to: 'backup', data: 'none' });
  expect((await succeed('dataset.remove', { dataset, paths: ['raw/deep'] })).done).toBe(1);
  expect([
    existsSync(deep),
    await git(raw, 'ls-files', 'deep'),
    readFileSync(join(raw, '.gitmodules'), 'utf8'),
  ]).toEqual([false, '', '']);
  expect(await datalad(dataset, 'status', '-r')).toContain('nothing to save');
});

test('without an annex unpushed commits still hold a subdataset back, until its name is given', async () => {
  const dataset = await makeDataset();
  const code = join(dataset, 'code');
  await succeed('dataset.create', { path: code, into: dataset, setup: 'no-annex' });
  await makeSibling(code);
  await succeed('sibling.push', { dataset: code, to: 'backup' });
  await git(code, 'checkout', '--detach');
  await git(code, 'commit', '--allow-empty', '-m', 'Only here');
  expect(await refusal(dataset, 'code')).toContain('1 unpushed commit, on no branch');
  const { notes } = await succeed('dataset.uninstall', { dataset, paths: ['code'], override: 'code' });
  expect([notes[0], readdirSync(code)]).toEqual(['Given up in code: 1 unpushed commit, on no branch.', []]);
  expect(await succeed('dataset.uninstall', { dataset, paths: ['code'] })).toMatchObject({
    done: 0,
    skipped: 1,
  });
});

test('freeing space drops old and present versions that are elsewhere, and nothing else', async () => {
  const dataset = await makeDataset({
    'old.dat': 'old',
    'safe.dat': 'safe',
    'lost.dat': 'lost!',
    'needed.dat': 'needed',
  });
  const backup = await makeSibling(dataset);
  await succeed('sibling.push', { dataset, to: 'backup' });
  await git(dataset, 'annex', 'required', 'here', 'include=needed.dat');
  loseContent(join(backup, 'lost.dat'));
  rmSync(join(dataset, 'old.dat'));
  await saveFiles(dataset, { 'old.dat': 'replaced' });
  expect((await lading('storage.safety', { dataset })).datasets[0].examples).toEqual(['old.dat', 'lost.dat']);

  expect((await succeed('storage.free', { dataset, only: 'old-versions' })).notes).toEqual([
    'Dropped 1 file and freed 3 B.',
  ]);
  const report = await lading('storage.free', { dataset });
  expect([report.done, report.skipped, codesOf(report)]).toEqual([1, 3, ['needed.dat: unsafe-drop']]);
  expect(await git(dataset, 'annex', 'find')).toBe('lost.dat\nneeded.dat\nold.dat');
});
