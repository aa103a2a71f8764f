import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, ODD_NAMES } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { scratch } from '../../../../e2e/support/sandbox';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const read = (...parts) => readFileSync(join(...parts), 'utf8');

test('files copied without their content can be got by DataLad from their URLs and from the RIA store', {
  tags: ['datalad'],
}, async ({ onTestFinished }) => {
  const site = scratch();
  writeFiles(site, { 'web.txt': 'from the web' });
  const server = await serveFiles(site);
  onTestFinished(async () => void (await server.stop()));
  const source = await makeDataset({ 'top.dat': 'top' });
  const sub = await addSubdataset(source, 's1', { 'd/one.dat': 'one' });
  await git(source, 'annex', 'addurl', '--file=web.txt', `${server.url}/web.txt`);
  await git(source, 'annex', 'metadata', '-s', 'site=north wood', 'web.txt');
  await git(source, 'commit', '-qm', 'Add');
  const store = `ria+file://${join(scratch(), 'store')}`;
  await datalad(source, 'create-sibling-ria', '-r', '-s', 'store', '--new-store-ok', store);
  await git(source, 'annex', 'move', '--to=store-storage', 'top.dat');
  await git(sub, 'annex', 'move', '--to=store-storage', '.');
  await git(source, 'annex', 'drop', 'web.txt');
  server.requests.length = 0;

  const destination = await makeDataset();
  const { code, result } = await ladingCli('content.copy', { dataset: source, paths: ['.'], destination });
  expect([code, result.done, result.failures, server.requests]).toEqual([0, 3, [], []]);
  expect(await git(destination, 'annex', 'find')).toBe('');
  expect(await git(destination, 'status', '--porcelain')).toBe('');
  expect(await git(destination, 'annex', 'metadata', '-g', 'site', 'web.txt')).toBe('north wood');

  const clone = join(scratch(), 'clone');
  await datalad('/', 'clone', destination, clone);
  await datalad(clone, 'get', '.');
  expect(['top.dat', 's1/d/one.dat', 'web.txt'].map((path) => read(clone, path))).toEqual([
    'top',
    'one',
    'from the web',
  ]);
  await succeed('content.get', { dataset: destination, paths: ['s1'] });
  expect(read(destination, 's1/d/one.dat')).toBe('one');
});

test('present content and files in git are copied, and nothing is overwritten, left dangling or written through a link', async () => {
  const odd = Object.fromEntries(ODD_NAMES.map((name) => [name, `content of ${name}`]));
  const source = await makeDataset({
    ...odd,
    'a.md': 'text',
    'lost.dat': 'lost',
    'taken.dat': 'ours',
    'out/x.md': 'x',
    'edited.md': 'old',
  });
  await git(source, 'annex', 'drop', '--force', 'lost.dat');
  writeFiles(source, { 'edited.md': 'new' });
  const outside = scratch();
  const destination = await makeDataset({ 'taken.dat': 'theirs' });
  symlinkSync(outside, join(destination, 'out'));
  const params = { dataset: source, paths: [''], destination };
  const { done, failures } = await lading('content.copy', params);
  expect(failures.map(({ path, code }) => `${path} ${code}`).sort()).toEqual([
    'edited.md not-saved',
    'lost.dat not-available',
    'out/x.md exists',
    'taken.dat exists',
  ]);
  expect(done).toBe(ODD_NAMES.length + 1);
  for (const [name, content] of Object.entries(odd)) expect(read(destination, name)).toBe(content);
  expect([read(destination, 'taken.dat'), readdirSync(outside)]).toEqual(['theirs', []]);
  expect(await git(destination, 'show', 'HEAD:a.md')).toBe('text');
  expect(await git(destination, 'status', '--porcelain')).toBe('?? out');
  expect(await git(destination, 'remote')).toBe('');
  expect((await lading('content.whereis', { dataset: destination, path: '-x' })).copies).toMatchObject([
    { here: true },
  ]);
  expect(await lading('content.copy', params)).toMatchObject({ done: 0, skipped: done });

  const fresh = join(scratch(), 'subset');
  await succeed('content.copy', {
    dataset: source,
    paths: [],
    globs: ['d/*'],
    destination: fresh,
    create: true,
  });
  expect([read(fresh, 'd/0:0'), existsSync(join(fresh, '-x'))]).toEqual(['content of d/0:0', false]);
});
