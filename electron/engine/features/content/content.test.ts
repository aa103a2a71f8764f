import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset, makeHierarchy, ODD_NAMES } from '../../../../e2e/support/datasets';
import { processesIn } from '../../../../e2e/support/disk';
import { cancelWhen, lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli } from '../../../../e2e/support/tools';

const present = (dataset, names) => names.filter((name) => existsSync(join(dataset, name)));

const ALL = ['top.dat', 'raw/a.dat', 'raw/b.dat', 'raw/deep/c.dat'];

const oneGot = stage(async () => {
  const dataset = await gitClone(await makeHierarchy());
  return { dataset, ended: await ladingCli('content.get', { dataset, paths: ['raw/deep/c.dat'] }) };
});

test('a get installs the subdatasets on its way', async () => {
  const { dataset, ended } = await oneGot();
  expect(ended).toMatchObject({ code: 0, result: { done: 1, failures: [] } });
  expect(present(dataset, ALL)).toEqual(['raw/deep/c.dat']);
  expect(await lading('content.plan', { dataset, recursive: true })).toMatchObject({
    missing: { files: 3, bytes: 12 },
    notInstalled: 0,
  });
  expect(await lading('content.get', { dataset, paths: [] })).toMatchObject({ done: 0 });
});

const allGot = stage(async () => {
  const { dataset } = await oneGot();
  return { dataset, report: await lading('content.get', { dataset, recursive: true }) };
});

test('a recursive get passes over what is here', async () => {
  expect((await allGot()).report).toMatchObject({
    done: 3,
    skipped: 1,
    failures: [],
  });
});

test('DataLad agrees with what was got', { tags: ['datalad'] }, async () => {
  const { dataset } = await allGot();
  expect(await datalad(dataset, 'status', '-r', '--annex', 'availability')).toMatch(
    /4 annex'd files.*\n.*working tree clean/,
  );
});

test('a recursive drop goes through subdatasets, and no further up', async () => {
  const { dataset } = await allGot();
  expect(await ladingCli('content.drop', { dataset, paths: ['raw'], recursive: true })).toMatchObject({
    code: 0,
    result: { done: 3 },
  });
  expect(present(dataset, ALL)).toEqual(['top.dat']);
});

test('each odd name is got and dropped alone', async () => {
  const dataset = await gitClone(
    await makeDataset(Object.fromEntries([...ODD_NAMES, '1'].map((name) => [name, `is ${name}`]))),
  );
  for (const name of ODD_NAMES) {
    expect(await succeed('content.get', { dataset, paths: [name] })).toMatchObject({ done: 1 });
    expect(present(dataset, [...ODD_NAMES, '1'])).toEqual([name]);
    expect(readFileSync(join(dataset, name), 'utf8')).toBe(`is ${name}`);
    if (name === '*') await succeed('content.get', { dataset, paths: ['1'] });
    expect(await succeed('content.drop', { dataset, paths: [name] })).toMatchObject({ done: 1 });
    if (name === '*')
      expect(await succeed('content.drop', { dataset, paths: ['1'] })).toMatchObject({ done: 1 });
  }
  expect(present(dataset, ODD_NAMES)).toEqual([]);
});

test('one failed file does not stop the rest, and each failure gives its cause', async () => {
  const source = await makeDataset({
    'good.dat': 'g',
    'lost.dat': 'l',
    'rotten.dat': 'r',
    'shelved.dat': 's',
  });
  const shelf = scratch();
  await git(source, 'annex', 'drop', '--force', 'lost.dat');
  await git(source, 'annex', 'initremote', 'shelf', 'type=rsync', `rsyncurl=${shelf}`, 'encryption=none');
  await git(source, 'annex', 'move', '--to', 'shelf', 'shelved.dat');
  await git(source, 'annex', 'sync', '--no-push', '--no-pull');
  chmodSync(join(source, 'rotten.dat'), 0o644);
  writeFileSync(join(source, 'rotten.dat'), 'x');
  const dataset = await gitClone(source);
  const { code, result } = await ladingCli('content.get', { dataset, paths: ['.', 'typo.dat'] });
  expect([code, result.done]).toEqual([1, 1]);
  expect(Object.fromEntries(result.failures.map(({ path, code }) => [path, code]))).toEqual({
    'typo.dat': 'not-found',
    'lost.dat': 'no-copy',
    'rotten.dat': expect.stringMatching(/damaged-content|not-available/),
    'shelved.dat': 'remote-not-enabled',
  });
  const { message, fix } = result.failures.find(({ path }) => path === 'shelved.dat');
  expect(message).toContain('shelf');
  await succeed(fix.method, fix.params);
  expect(await succeed('content.get', { dataset, paths: ['shelved.dat'] })).toMatchObject({ done: 1 });
});

test('a drop is refused unless another copy is verified now, even where that place is trusted', async () => {
  const source = await makeDataset({ 'a.dat': 'a' });
  const refusal = async (dataset) => {
    const { failures } = await lading('content.drop', { dataset });
    expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('a');
    return failures.map(({ code, message }) => `${code}: ${message}`).join();
  };
  expect(await refusal(source)).toMatch(/^unsafe-drop: .*only known copy/);
  const dataset = await gitClone(source);
  await succeed('content.get', { dataset });
  renameSync(source, `${source}-unplugged`);
  expect(await refusal(dataset)).toMatch(/^unsafe-drop: .*origin.*could not be verified/);
  renameSync(`${source}-unplugged`, source);
  await git(source, 'annex', 'drop', '--force', 'a.dat');
  await git(dataset, 'annex', 'trust', '--force', 'origin');
  await git(dataset, 'config', 'annex.numcopies', '0');
  expect(await refusal(dataset)).toMatch(/^unsafe-drop/);
});

test('a cancelled get leaves no process, and the next one finishes it', { tags: ['linux'] }, async () => {
  const dataset = await gitClone(await makeDataset({ 'big.dat': Buffer.alloc(30e6, 1) }));
  await git(dataset, 'config', 'annex.bwlimit', '1MiB');
  cancelWhen((job) => job.progress.bytes > 0);
  await expect(lading('content.get', { dataset })).rejects.toMatchObject({ code: 'cancelled' });
  expect(processesIn(dataset)).toEqual([]);
  expect(present(dataset, ['big.dat'])).toEqual([]);
  await git(dataset, 'config', '--unset', 'annex.bwlimit');
  expect(await succeed('content.get', { dataset })).toMatchObject({ done: 1 });
  await git(dataset, 'annex', 'fsck', '-q');
});

test('an index.lock is waited for, then named, and cleared only if no process holds it', async () => {
  const dataset = await gitClone(await makeDataset({ 'a.dat': 'a' }));
  const lock = join(dataset, '.git/index.lock');
  writeFileSync(lock, '');
  const holder = spawn('git', ['cat-file', '--batch'], { cwd: dataset });
  await once(holder, 'spawn');
  await expect(lading('dataset.clearLock', { dataset })).rejects.toMatchObject({
    code: 'locked',
    message: /process/,
  });
  holder.stdin.end();
  await once(holder, 'close');
  const [{ code, message, fix }] = (await lading('content.get', { dataset })).failures;
  expect([code, message]).toEqual(['locked', expect.stringContaining(lock)]);
  await succeed(fix.method, fix.params);
  writeFileSync(lock, '');
  const waiting = succeed('content.get', { dataset });
  setTimeout(() => rmSync(lock), 300);
  expect(await waiting).toMatchObject({ done: 1 });
});
