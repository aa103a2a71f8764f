import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  addSubdataset,
  makeDataset,
  makeHierarchy,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { codesOf, loseContent, makeDirectoryRemote, makeSibling } from '../../../../e2e/support/siblings';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

async function refusal(dataset, path, more = {}) {
  const report = await lading('dataset.uninstall', { dataset, paths: [path], ...more });
  expect(codesOf(report)).toEqual([`${path}: unsafe-uninstall`]);
  expect(existsSync(join(dataset, path, '.git'))).toBe(true);
  return report.failures[0].message;
}

describe.each(['a plain', 'an adjusted'])('on %s branch', (kind) => {
  const atRisk = stage(async () => {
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
    return { dataset, sub };
  });

  test('an uninstall lists all that would be lost', async () => {
    const { dataset } = await atRisk();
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
  });

  test('the safety report counts the same', async () => {
    const { dataset } = await atRisk();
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
  });

  const madeSafe = stage(async () => {
    const { dataset, sub } = await atRisk();

    rmSync(join(sub, 'run.log'));
    await succeed('dataset.save', { dataset, message: 'Save the rest', recursive: true });
    await succeed('storage.keepStashes', { dataset });
    await succeed('sibling.backUp', { dataset: sub, to: 'elsewhere' });
    return { dataset, sub };
  });

  test('nothing would be lost once all is saved and backed up', async () => {
    const { dataset } = await madeSafe();
    expect((await lading('storage.losses', { dataset, paths: ['sub'] })).losses).toEqual([]);
  });

  const uninstalled = stage(async () => {
    const { dataset, sub } = await madeSafe();
    return { dataset, sub, ended: await ladingCli('dataset.uninstall', { dataset, paths: ['sub'] }) };
  });

  test('the uninstall then goes ahead', async () => {
    const { dataset, sub, ended } = await uninstalled();
    expect(ended).toMatchObject({
      code: 0,
      result: { done: 1 },
    });
    expect([readdirSync(sub), await git(dataset, 'status', '--porcelain')]).toEqual([[], '']);
  });

  test('the subdataset comes back, though its superdataset has no sibling that leads there', async () => {
    const { dataset, sub } = await uninstalled();
    await succeed('content.get', { dataset, paths: ['sub/a.dat'] });
    expect(readFileSync(join(sub, 'a.dat'), 'utf8')).toBe('second');
    expect(
      (await lading('content.whereis', { dataset, path: 'sub/a.dat' })).copies.map(({ name }) => name),
    ).toEqual(['here', 'origin']);
  });
});

const backedUp = stage(async () => {
  const dataset = await makeHierarchy();
  const [raw, deep] = [join(dataset, 'raw'), join(dataset, 'raw/deep')];
  const backup = await makeSibling(dataset);
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  return { dataset, raw, deep, backup };
});

test('a path that cannot be uninstalled gives its cause', async () => {
  const { dataset } = await backedUp();
  const uninstall = (...paths) => lading('dataset.uninstall', { dataset, paths });
  expect(codesOf(await uninstall('raw', '.', 'top.dat', '../x', 'nothing'))).toEqual([
    '../x: bad-path',
    '.: not-a-subdataset',
    'nothing: not-found',
    'raw: has-subdatasets',
    'top.dat: not-a-subdataset',
  ]);
});

test('a sibling that cannot be reached does not count', async () => {
  const { dataset, backup } = await backedUp();

  renameSync(backup, `${backup}.unplugged`);
  onTestFinished(() => renameSync(`${backup}.unplugged`, backup));
  expect(await refusal(dataset, 'raw/deep')).toMatch(
    /c\.dat.*1 unpushed commit.*backup could not be reached/s,
  );
});

const lostOnBackup = stage(async () => {
  const { dataset, raw, deep, backup } = await backedUp();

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
  return { dataset, raw, deep };
});

test('what a sibling once had does not count, nor does a copy that goes along', async () => {
  const { dataset, raw } = await lostOnBackup();
  expect(await refusal(dataset, 'raw', { recursive: true })).toContain(
    'raw/deep: 1 file (6 B) with no verified copy elsewhere: c.dat',
  );
  expect(existsSync(join(raw, 'a.dat'))).toBe(true);
});

const copiedFar = stage(async () => {
  const { dataset, raw, deep } = await lostOnBackup();

  await makeDirectoryRemote(deep, 'far');
  await succeed('sibling.push', { dataset: deep, to: 'far' });
  return { dataset, raw, deep };
});

test('records of copies that no sibling has would be lost too', async () => {
  const { dataset } = await copiedFar();
  expect(await refusal(dataset, 'raw/deep')).toMatch(
    /lost:\n• raw\/deep: 3 unpushed records of copies, URLs or metadata$/,
  );
});

const removed = stage(async () => {
  const { dataset, raw, deep } = await copiedFar();
  await succeed('sibling.push', { dataset: deep, to: 'backup', data: 'none' });
  return { dataset, raw, deep, report: await succeed('dataset.remove', { dataset, paths: ['raw/deep'] }) };
});

test('a subdataset that is safe is removed, and its record with it', async () => {
  const { raw, deep, report } = await removed();
  expect(report.done).toBe(1);
  expect([
    existsSync(deep),
    await git(raw, 'ls-files', 'deep'),
    readFileSync(join(raw, '.gitmodules'), 'utf8'),
  ]).toEqual([false, '', '']);
});

test('DataLad finds the hierarchy clean after a removal', { tags: ['datalad'] }, async () => {
  const { dataset } = await removed();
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
  expect([report.done, report.skipped, codesOf(report)]).toEqual([
    1,
    3,
    ['lost.dat: unsafe-drop', 'needed.dat: unsafe-drop'],
  ]);
  expect(await git(dataset, 'annex', 'find')).toBe('lost.dat\nneeded.dat\nold.dat');
});
