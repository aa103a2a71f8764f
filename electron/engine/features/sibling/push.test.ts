import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  makeHierarchy,
  ODD_NAMES,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import {
  codesOf,
  loseContent,
  makeDirectoryRemote,
  makeSibling,
  tipOf,
} from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli } from '../../../../e2e/support/tools';

const holds = (sibling, path) => existsSync(join(sibling, path));
const replace = (dataset, path, text) => {
  rmSync(join(dataset, path));
  return saveFiles(dataset, { [path]: text });
};

const planned = stage(async () => {
  const dataset = await makeHierarchy();
  const backup = await makeSibling(dataset);
  const push = { dataset, to: 'backup', recursive: true };
  return { dataset, backup, push, plan: await lading('sibling.pushPlan', push) };
});

test('the plan counts the commits and content of each dataset', async () => {
  const { plan } = await planned();
  expect(plan.datasets.map(({ path, commits, content }) => [path, commits, content.bytes])).toEqual([
    ['', 3, 3],
    ['raw', 2, 9],
    ['raw/deep', 1, 6],
  ]);
});

const pushed = stage(async () => {
  const story = await planned();
  return { ...story, ...(await ladingCli('sibling.push', story.push)) };
});

test('a hierarchy goes whole', async () => {
  const { dataset, code, result } = await pushed();
  expect([code, result.notes]).toEqual([
    0,
    ['Sent 4 files (18 B) to backup.', 'Pushed main, git-annex to backup, in 3 datasets.'],
  ]);
  expect((await lading('sibling.list', { dataset, recursive: true })).siblings).toMatchObject([
    { name: 'backup', kind: 'path', ahead: 0, behind: 0, datasets: 3, holds: { files: 4, bytes: 18 } },
  ]);
});

test('DataLad reads a pushed hierarchy back', { tags: ['datalad'] }, async () => {
  const { backup } = await pushed();
  const copy = join(scratch(), 'copy');
  await datalad('/', 'clone', backup, copy);
  await datalad(copy, 'get', 'raw/deep/c.dat');
  expect(readFileSync(join(copy, 'raw/deep/c.dat'), 'utf8')).toBe('cccccc');
});

test('a push with nothing new does not start git-annex', async () => {
  const { push } = await pushed();

  expect(await lading('sibling.push', push)).toMatchObject({ done: 0, skipped: 3, failures: [] });
  const [last] = (await lading('job.list', {})).jobs.slice(-1);
  expect((await lading('job.log', { id: last.id })).lines.join('\n')).not.toContain('git-annex');
});

test('later pushes send only what is due', async () => {
  const { dataset, backup, push } = await pushed();
  const raw = join(dataset, 'raw');

  // The log still says that the sibling has it.
  loseContent(join(backup, 'raw/a.dat'));
  await git(dataset, 'tag', 'v1');
  await saveFiles(raw, { 'new.dat': 'new' });
  await recordSubdataset(dataset, 'raw');
  expect((await succeed('sibling.push', { ...push, since: 'v1' })).notes[0]).toBe(
    'Sent 1 file (3 B) to backup.',
  );
  expect(holds(backup, 'raw/a.dat')).toBe(false);
  expect((await succeed('sibling.push', push)).notes[0]).toBe('Sent 1 file (4 B) to backup.');
  expect(holds(backup, 'raw/a.dat')).toBe(true);
  await expect(lading('sibling.push', { ...push, since: '--nonsense' })).rejects.toMatchObject({
    code: 'no-such-revision',
  });
});

test('a parent waits for a subdataset that is detached or lacks the sibling', async () => {
  const dataset = await makeDataset({ 'top.dat': 'top' });
  const sub = await addSubdataset(dataset, 'sub');
  const backup = await makeSibling(dataset, 'backup', {
    recursive: false,
    wanted: 'groupwanted',
    groups: ['lab'],
    groupWanted: 'exclude=*.tmp',
    defaultRefs: ['refs/tags/*'],
    shared: 'group',
  });
  const push = { dataset, to: 'backup', recursive: true };
  expect(codesOf(await lading('sibling.push', push))).toEqual([
    '.: history-held-back',
    'sub: no-such-sibling',
  ]);
  expect(await tipOf(backup)).toBe('');

  await git(sub, 'checkout', '--detach');
  await saveFiles(sub, { 'x.dat': 'x', 'y.tmp': 'y' });
  await git(sub, 'tag', 'v1');
  await git(sub, 'commit', '--allow-empty', '-m', 'After the tag');
  await recordSubdataset(dataset, 'sub');
  const detached = await lading('sibling.push', { ...push, missing: 'inherit' });
  expect(codesOf(detached)).toEqual(['.: history-held-back', 'sub: detached-head']);
  expect(await tipOf(backup)).toBe('');
  const { message, fix } = detached.failures[0];
  expect(message).toContain('subdataset sub');

  await succeed(fix.method, fix.params);
  await succeed('sibling.push', push);
  expect(await git(join(backup, 'sub'), 'tag', '--merged', await git(backup, 'rev-parse', 'main:sub'))).toBe(
    'v1',
  );
  expect(await git(sub, 'annex', 'find', '--in=backup')).toBe('x.dat');
  expect(await git(join(backup, 'sub'), 'config', 'core.sharedRepository')).toBe('1');

  await addSubdataset(dataset, 'private');
  expect((await succeed('sibling.push', { ...push, missing: 'skip' })).notes.join(' ')).toMatch(
    /private is on no sibling.*Skipped.*private/,
  );
  expect(await tipOf(backup)).toBe(await tipOf(dataset));
});

test('each oddly named file goes alone, and a backup adds every version, branch and tag', async () => {
  const dataset = await makeDataset(
    Object.fromEntries([...ODD_NAMES, 'a.dat'].map((name) => [name, `is ${name}`])),
  );
  const backup = await makeSibling(dataset);
  for (const paths of [['*'], ['-x', '[1]', 'new\nline']]) {
    expect((await succeed('sibling.push', { dataset, to: 'backup', paths })).notes[0]).toContain(
      `Sent ${paths.length} file`,
    );
  }
  expect(ODD_NAMES.filter((name) => holds(backup, name))).toEqual(['-x', '*', '[1]', 'new\nline']);

  await git(dataset, 'branch', 'draft');
  await git(dataset, 'tag', '-a', '-m', 'First', 'v1');
  const old = await git(dataset, 'annex', 'lookupkey', 'a.dat');
  await replace(dataset, 'a.dat', 'second');
  await succeed('sibling.push', { dataset, to: 'backup', data: 'all' });
  expect(ODD_NAMES.every((name) => holds(backup, name))).toBe(true);
  await expect(git(backup, 'annex', 'contentlocation', old)).rejects.toThrow();
  expect((await succeed('sibling.backUp', { dataset, to: 'backup' })).notes).toEqual([
    'Sent 1 file (8 B) to backup.',
    // Within one second, current git-annex makes the very same commit on both sides.
    expect.stringMatching(/^Pushed draft, v1(, git-annex)? to backup\.$/),
  ]);
  expect(await git(backup, 'rev-parse', 'git-annex')).toBe(await git(dataset, 'rev-parse', 'git-annex'));
  expect(readFileSync(join(backup, await git(backup, 'annex', 'contentlocation', old)), 'utf8')).toBe(
    'is a.dat',
  );
});

const hubWithoutContent = stage(async () => {
  const dataset = await makeDataset({ 'a.dat': 'a', 'lost.dat': 'lost' });
  await git(dataset, 'annex', 'drop', '--force', 'lost.dat');
  const hub = join(scratch(), 'hub.git');
  await git('/', 'init', '--bare', hub);
  await succeed('sibling.add', { dataset, name: 'hub', url: hub });
  await succeed('sibling.edit', { dataset, name: 'hub', annexIgnore: true });
  const push = { dataset, to: 'hub' };
  return { dataset, hub, push };
});

test('a sibling that takes no content says so', async () => {
  const { push } = await hubWithoutContent();
  expect((await lading('sibling.push', push)).failures).toMatchObject([
    {
      code: 'content-not-sent',
      message: expect.stringMatching(/content of 1 file did not go: hub is marked annex-ignore/),
    },
  ]);
});

const withStorage = stage(async () => {
  const { dataset, hub, push } = await hubWithoutContent();
  await succeed('sibling.push', { ...push, data: 'none' });

  const store = await makeDirectoryRemote(dataset, 'store');
  await succeed('sibling.edit', { dataset, name: 'hub', dependsOn: ['store'] });
  const before = await tipOf(hub);
  await saveFiles(dataset, { 'b.dat': 'b' });
  return { dataset, hub, push, store, before };
});

test('history is held back while the storage that it depends on cannot get the content', async () => {
  const { dataset, hub, push, before } = await withStorage();
  expect(codesOf(await lading('sibling.push', { ...push, paths: ['lost.dat'] }))).toEqual([
    '.: history-held-back',
    'lost.dat: content-absent',
  ]);

  await git(dataset, 'config', 'annex.diskreserve', '1000000 terabytes');
  const full = await lading('sibling.push', push);
  await git(dataset, 'config', '--unset', 'annex.diskreserve');
  expect(codesOf(full)).toEqual(['.: history-held-back', 'a.dat: disk-full', 'b.dat: disk-full']);
  expect([full.notes, await tipOf(hub)]).toEqual([['Nothing was sent.'], before]);
});

const stored = stage(async () => {
  const story = await withStorage();
  return { ...story, report: await succeed('sibling.push', story.push) };
});

test('a storage sibling that another depends on gets the content first', async () => {
  expect((await stored()).report.notes).toEqual([
    'Sent 2 files (2 B) to store.',
    'Pushed main, git-annex to hub.',
    '1 file did not go because the content is not here.',
  ]);
});

test('a clone lists that storage, and can enable it', async () => {
  const { hub, store } = await stored();

  const other = await gitClone(hub);
  expect((await lading('sibling.list', { dataset: other })).siblings[1]).toMatchObject({
    name: 'store',
    type: 'directory',
    enabled: false,
    holds: { files: 2 },
  });
  await succeed('sibling.enable', { dataset: other, name: 'store', directory: store });
  await git(other, 'annex', 'get', 'b.dat');
});

test('a push to an export writes the files by name', async () => {
  const { dataset } = await stored();

  const site = await makeDirectoryRemote(dataset, 'site', 'exporttree=yes');
  await git(dataset, 'rm', '-q', 'lost.dat');
  await git(dataset, 'commit', '-m', 'Forget it');
  await succeed('sibling.push', { dataset, to: 'site' });
  expect(readFileSync(join(site, 'b.dat'), 'utf8')).toBe('b');
});

test('a rejected push says what went, and force keeps what it replaces', async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const shared = join(scratch(), 'shared.git');
  await git('/', 'init', '--bare', shared);
  await git(dataset, 'remote', 'add', 'lab', shared);
  const push = { dataset, to: 'lab' };
  expect((await succeed('sibling.push', push)).notes[0]).toBe('Sent 1 file (1 B) to lab.');

  const other = await gitClone(shared);
  await saveFiles(other, { 'theirs.md': 'theirs' });
  await git(other, 'push');
  expect((await succeed('sibling.push', push)).notes[0]).toBe(
    'lab has newer commits on main. Update to get them.',
  );
  await saveFiles(dataset, { 'b.dat': 'b' });
  const rejected = await lading('sibling.push', push);
  expect(rejected.failures).toMatchObject([{ code: 'push-rejected', fix: { method: 'dataset.update' } }]);
  expect(rejected.notes).toEqual(['Sent 1 file (1 B) to lab.', 'Pushed git-annex to lab.']);
  expect((await lading('sibling.list', { dataset })).siblings).toMatchObject([{ ahead: 1, behind: 1 }]);

  const hook = join(shared, 'hooks/pre-receive');
  writeFileSync(hook, '#!/bin/sh\necho Frozen for review >&2\nexit 1\n', { mode: 0o755 });
  expect((await lading('sibling.push', { ...push, force: true })).failures[0].message).toBe(
    'main was not pushed: lab rejected it (Frozen for review).',
  );
  rmSync(hook);
  await succeed('sibling.push', { ...push, force: true });
  expect(await tipOf(shared)).toBe(await tipOf(dataset));
  expect(await git(dataset, 'for-each-ref', '--format=%(objectname)', 'refs/replaced')).toBe(
    await tipOf(other),
  );

  renameSync(shared, `${shared}.moved`);
  expect((await lading('sibling.push', push)).failures).toMatchObject([
    { code: 'unreachable', message: expect.stringContaining('has been deleted or moved') },
  ]);
});

test('from adjusted branches over SSH, a connection that is lost in the middle is opened again', {
  tags: ['sshd'],
}, async () => {
  const sshd = await startSshd();
  try {
    const dataset = await makeDataset();
    const big = randomBytes(3_000_000);
    const sub = await addSubdataset(dataset, 'sub', { 'big.dat': big });
    for (const root of [sub, dataset]) await git(root, 'annex', 'adjust', '--unlock');
    writeFileSync(join(dataset, 'plain.md'), 'text');
    await git(dataset, 'add', 'plain.md');
    await git(dataset, 'commit', '-m', 'Commit with plain git');
    const folder = join(scratch(), "lab's copy");
    await succeed('sibling.create', { dataset, name: 'lab', url: `${sshd.host}:${folder}`, recursive: true });
    const push = { dataset, to: 'lab', recursive: true };

    // git-annex would otherwise reconnect by itself after a transfer that made progress.
    await git(sub, 'config', 'annex.forward-retry', '0');
    sshd.cutAfter(1_000_000);
    await succeed('sibling.push', push);
    expect(sshd.connections()).toBe(2);
    expect(readFileSync(join(folder, 'sub/big.dat')).equals(big)).toBe(true);
    expect(holds(folder, 'plain.md')).toBe(true);
    expect(await git(folder, 'branch', '--format=%(refname:short)')).toBe('git-annex\nmain');
    expect(await lading('sibling.push', push)).toMatchObject({ done: 0, failures: [] });
  } finally {
    await sshd.stop();
  }
});
