// @module-tag linux
// @module-tag archivers

import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone } from '../../../e2e/support/datasets';
import { lading, succeed } from '../../../e2e/support/engine';
import { blob, commitTo, makeLargeDataset } from '../../../e2e/support/large';
import { makePlain } from '../../../e2e/support/ria';
import { scratch } from '../../../e2e/support/sandbox';
import { cappedNode, exec, ladingCapped, writeFiles } from '../../../e2e/support/tools';
import { formatRunMessage } from '../model/runs/record';
import { LineSplitter } from './lines';
import { run } from './spawn';

test('the memory cap holds for buffers', async () => {
  expect((await cappedNode('-e', 'Buffer.alloc(1e8, 1)')).code).toBe(0);
  expect((await cappedNode('-e', 'Buffer.alloc(7e8, 1)')).stderr).toContain('allocation failed');
});

test('a settings file past the limit is refused unread, under the cap', async () => {
  const dataset = await makeLargeDataset(join(scratch(), 'dataset'), ['a.dat']);
  writeFiles(dataset, { '.gitmodules': '' });
  truncateSync(join(dataset, '.gitmodules'), 2e9);
  const { error } = await ladingCapped('dataset.subdataset', { dataset, path: 'sub' });
  expect(error).toMatchObject({ code: 'too-large', message: expect.stringContaining('.gitmodules') });
});

test("a pipe in place of one of git's files is refused, where reading it would never end", async () => {
  const dataset = await makePlain();
  for (const [name, code] of [
    ['config', 'not-a-file'],
    ['HEAD', 'not-a-dataset'],
  ]) {
    rmSync(join(dataset, '.git', name));
    await exec(dataset, 'mkfifo', [join('.git', name)]);
    await expect(lading('dataset.status', { dataset })).rejects.toMatchObject({ code });
  }
});

test('a program whose answer never ends is stopped and named, and a line that never ends is cut', async () => {
  await expect(run('cat', ['/dev/zero'])).rejects.toMatchObject({ code: 'too-large' });
  const lengths = [];
  const lines = new LineSplitter((line) => lengths.push(line.length));
  for (let piece = 0; piece < 20; piece++) lines.write(Buffer.alloc(1e6, 'a'));
  lines.write(Buffer.from('a\nb\n'));
  expect(lengths).toEqual([16e6, 1]);
});

test('a compression bomb in a sidecar is refused under the cap, however many runs name it', async () => {
  const bomb = execFileSync('sh', ['-c', 'head -c 100000000 /dev/zero | xz -0']);
  const dataset = await makePlain({ '.datalad/runinfo/bomb': bomb });
  const runs = commitTo('main', formatRunMessage('Run', 'bomb'));
  const input = `${runs}from refs/heads/main^0\n${runs.repeat(999)}`;
  await exec(dataset, 'git', ['fast-import', '--quiet'], { input });
  const { unreadable } = await ladingCapped('run.list', { dataset });
  expect(unreadable).toHaveLength(1000);
  expect(unreadable[0].problem.message).toContain('its sidecar is larger than 16');
  expect(unreadable[999].problem.message).toContain('more than 200 MB together');
});

/** Each commit records the one before it twice, so following them all would take 2 ** 40 clones. */
async function selfContaining() {
  const top = await makePlain();
  const modules = ['a', 'b'].map((name) => `[submodule "${name}"]\npath = ${name}\nurl = ${top}\n`).join('');
  const marked = (mark) => commitTo('main').replace('\n', `\nmark :${mark}\n`);
  const rounds = Array.from(
    { length: 40 },
    (_, at) => `${marked(at + 2)}M 160000 :${at + 1} a\nM 160000 :${at + 1} b\n`,
  );
  const input = `${marked(1)}from refs/heads/main^0\n${blob('.gitmodules', modules)}${blob('note.txt', 'n')}${rounds.join('')}`;
  await exec(top, 'git', ['fast-import', '--quiet'], { input });
  return gitClone(top);
}

/** What walks the whole hierarchy, by how much it finds. */
async function walk(dataset) {
  const [summary, status, stale, found] = await Promise.all([
    ladingCapped('dataset.summary', { dataset, recursive: true }),
    ladingCapped('dataset.status', { dataset, recursive: true }),
    ladingCapped('lineage.graph', { dataset }),
    ladingCapped('search.files', { dataset, text: 'note' }),
  ]);
  expect([status.error, stale.error]).toEqual([undefined, undefined]);
  return { installed: summary.subdatasets.installed, notes: found.total };
}

test('a dataset that contains itself is followed for three levels under the cap, and further only by name', async () => {
  const dataset = await selfContaining();
  const refusal = { code: 'too-deep', message: expect.stringContaining('contains itself') };
  const installed = await ladingCapped('dataset.install', { dataset, recursive: true });
  expect(installed).toMatchObject({ done: 6, failures: Array(8).fill(refusal) });
  for (const selection of [{ recursive: true }, { globs: ['**/note.txt'] }])
    expect((await ladingCapped('content.get', { dataset, ...selection })).failures).toMatchObject(
      Array(8).fill(refusal),
    );
  expect(await walk(dataset)).toEqual({ installed: 6, notes: 7 });
  expect(await succeed('dataset.install', { dataset, paths: ['a/a/a/a'] })).toMatchObject({ done: 2 });
});

test('a subdataset that is a link to its superdataset, or shares its repository, is not walked in circles', async () => {
  const dataset = await selfContaining();
  rmSync(join(dataset, 'a'), { recursive: true });
  symlinkSync('.', join(dataset, 'a'));
  writeFiles(dataset, { 'b/.git': 'gitdir: ../.git\n' });
  expect(await walk(dataset)).toEqual({ installed: 1, notes: 2 });
  const { done, failures } = await lading('dataset.install', { dataset, recursive: true });
  // Sharing the index, b records a and b too. Its branch says where they are, and they contain themselves.
  expect([done, failures.filter(({ code }) => code !== 'too-deep').map(({ path }) => path)]).toEqual([
    6,
    ['a'],
  ]);
});
