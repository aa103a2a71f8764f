import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset, recordSubdataset, saveFiles } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { ladingUnprivileged, makePlain, recordOf } from '../../../e2e/support/ria';
import { scratch } from '../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../e2e/support/tools';

// A healthy dataset stays usable when something beside it cannot be read.

test('the files that macOS puts beside a pack on a foreign disk are no damage', async () => {
  const dataset = await makePlain({ 'a.txt': 'a' });
  await git(dataset, 'repack', '-adq');
  const packs = join(dataset, '.git/objects/pack');
  const appleDouble = Buffer.alloc(4096);
  appleDouble.write('0005160700020000', 'hex');
  for (const name of readdirSync(packs)) {
    writeFileSync(join(packs, `._${name}`), appleDouble);
    // git tries the newest pack first.
    utimesSync(join(packs, name), 1, 1);
  }
  expect((await lading('history.log', { dataset })).commits).toMatchObject([{ subject: 'Start' }]);
  expect((await lading('tree.list', { dataset })).entries).toContainEqual(
    expect.objectContaining({ name: 'a.txt' }),
  );
  writeFiles(dataset, { 'b.txt': 'b' });
  expect(await succeed('dataset.save', { dataset, message: 'More' })).toMatchObject({ done: 1 });
});

test('a subdataset that no .gitmodules describes can be moved', async () => {
  const dataset = await makePlain();
  await makePlain({}, {}, join(dataset, 'code/tool'));
  await recordSubdataset(dataset, 'code/tool');
  await succeed('files.move', { dataset, moves: [{ from: 'code', to: 'scripts' }] });
  expect(await git(dataset, 'ls-files')).toBe('.datalad/config\nscripts/tool');
});

test('a job on a hierarchy names the subdataset that is damaged, and does the others', async () => {
  const source = await makePlain();
  const record = await recordOf(source, { url: source });
  const dataset = await gitClone(await makePlain({}, { bad: record, good: record }));
  await succeed('dataset.install', { dataset });
  rmSync(join(dataset, 'bad/.git/HEAD'));
  const failures = [{ path: 'bad', code: 'not-a-dataset' }];
  const recursive = { dataset, recursive: true };
  expect(await lading('sibling.fetch', recursive)).toMatchObject({ done: 2, failures });
  expect(await lading('dataset.update', { ...recursive, how: 'fetch' })).toMatchObject({
    skipped: 2,
    failures,
  });
  expect(await lading('housekeeping.check', recursive)).toMatchObject({ failures });
  expect(await lading('storage.free', { dataset })).toMatchObject({ failures });
  expect(await lading('storage.free', { dataset, paths: ['bad'] })).toMatchObject({ failures });
  expect(await lading('storage.free', { dataset, paths: ['good'] })).toMatchObject({ failures: [] });
  await expect(lading('storage.safety', { dataset })).rejects.toThrow(/Move all .* and install it again/);
  renameSync(join(dataset, 'bad'), join(scratch(), 'bad'));
  mkdirSync(join(dataset, 'bad'));
  expect(await succeed('dataset.install', { dataset, paths: ['bad'] })).toMatchObject({ done: 1 });
});

test('a bundle that lacks the recorded commit is not called damaged', async () => {
  const [source, url] = [await makePlain(), join(scratch(), 'source.bundle')];
  await git(source, 'bundle', 'create', '-q', url, '--all');
  await git(source, 'commit', '-q', '--allow-empty', '-m', 'Later');
  const dataset = await makePlain({}, { sub: await recordOf(source, { url }) });
  expect((await lading('dataset.install', { dataset })).failures).toMatchObject([{ code: 'commit-missing' }]);
});

test('a dataset whose .datalad/config is a link takes a sibling', { tags: ['linux'] }, async () => {
  const dataset = await makePlain();
  rmSync(join(dataset, '.datalad/config'));
  symlinkSync('../.git/annex/objects/config', join(dataset, '.datalad/config'));
  await git(dataset, 'commit', '-qam', 'Annex the settings');
  const url = await gitClone(dataset);
  expect(await succeed('sibling.add', { dataset, name: 'lab', url })).toMatchObject({ done: 1 });
});

test('a version that a partial clone lacks is shown as not here, or the cause is named', async () => {
  const source = await makePlain({ 'a.txt': 'one' });
  writeFiles(source, { 'a.txt': 'two' });
  await git(source, 'commit', '-qam', 'Two');
  await git(source, 'config', 'uploadpack.allowFilter', 'true');
  const dataset = scratch();
  await git(dataset, 'clone', '-q', '--no-local', '--filter=blob:none', source, '.');
  const compare = () => lading('history.diff', { dataset, revision: 'HEAD', path: 'a.txt' });
  // Which of the two depends on the version of git.
  expect(
    await compare().then(
      ({ kind }) => kind,
      ({ code }) => code,
    ),
  ).toMatch(/^not-(here|available)$/);
  await git(dataset, 'fetch', '-q', '--refetch', '--no-filter');
  expect(await compare()).toMatchObject({ kind: 'text' });
});

describe("beside another user's folder", { tags: ['linux'] }, () => {
  function close(folder) {
    mkdirSync(folder, { recursive: true });
    chmodSync(folder, 0);
    onTestFinished(() => chmodSync(folder, 0o755));
  }

  /** A clone whose origin lies in a private home folder. */
  async function withClosedOrigin() {
    const home = scratch();
    const dataset = await gitClone(await makePlain({}, {}, join(home, 'study')));
    close(home);
    return dataset;
  }

  test('a dataset whose sibling is there can be trusted, which every job in a window needs', async () => {
    const dataset = await withClosedOrigin();
    expect(await ladingUnprivileged('dataset.trust', { dataset })).toEqual({ risks: [], trusted: true });
  });

  test('a dataset whose origin is there can be cloned', async () => {
    const [source, destination] = [await withClosedOrigin(), join(scratch(), 'mine')];
    expect(await ladingUnprivileged('dataset.clone', { source, destination })).toMatchObject({
      failures: [],
    });
    expect(await git(destination, 'remote')).toBe('origin');
  });

  test('a dataset can be made and opened below a repository that is theirs', async () => {
    const project = await makePlain();
    close(join(project, '.git'));
    const dataset = join(project, 'mine');
    expect(await ladingUnprivileged('dataset.create', { path: dataset, setup: 'no-annex' })).toMatchObject({
      failures: [],
    });
    expect(await ladingUnprivileged('dataset.info', { dataset })).toMatchObject({ superdataset: null });
    expect((await ladingUnprivileged('dataset.info', { dataset: project })).error).toMatchObject({
      code: 'permission-denied',
    });
  });

  test('a dataset that fills a disk is saved, though the disk has a lost+found', async () => {
    const dataset = await makeDataset({ 'a.dat': 'old' });
    await git(dataset, 'rm', '-q', 'a.dat');
    await saveFiles(dataset, { 'b.dat': 'new' });
    close(join(dataset, 'lost+found'));
    const ask = (method, more?) => ladingUnprivileged(method, { dataset, ...more });
    expect(await ask('dataset.status')).toEqual({ changes: [] });
    expect(await ask('run.execute', { cmd: 'echo 1 > c.txt', inputs: ['**/*.dat'] })).toMatchObject({
      failures: [],
    });
    expect(JSON.stringify(await ask('housekeeping.unused'))).toContain('a.dat');
  });
});

test('content is got in a linked work tree whose .git git-annex has turned into a link', async () => {
  const main = await gitClone(await makeDataset({ 'a.dat': 'aaaa' }));
  const dataset = join(scratch(), 'linked');
  await git(main, 'annex', 'init', '-q');
  await git(main, 'worktree', 'add', '-q', '-b', 'side', dataset);
  await git(dataset, 'annex', 'info', '--fast');
  expect(lstatSync(join(dataset, '.git')).isSymbolicLink()).toBe(true);
  expect(await succeed('content.get', { dataset })).toMatchObject({ done: 1 });
  expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('aaaa');
});
