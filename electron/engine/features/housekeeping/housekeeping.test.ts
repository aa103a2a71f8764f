import { chmodSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, writeFiles } from '../../../../e2e/support/tools';

async function addBackup(dataset) {
  const directory = scratch();
  await git(
    dataset,
    'annex',
    'initremote',
    'backup',
    'type=directory',
    `directory=${directory}`,
    'encryption=none',
  );
  return directory;
}

test('unused content is what git-annex finds, is named by what it was, and its last copy goes only on request', async () => {
  const dataset = await makeDataset({ 'kept.nii.gz': 'kept' });
  const sub = await addSubdataset(dataset, 'sub', { 'tagged.dat': 'in a tag' });
  const remove = (...paths) => paths.map((path) => rmSync(join(sub, path)));
  await git(sub, 'tag', '-a', '-m', 'First', 'v1');
  await saveFiles(sub, { 'a.dat': 'the first version', ':b\n.dat': 'deleted one' });
  await addBackup(sub);
  await git(sub, 'annex', 'copy', '--to=backup', 'a.dat');
  remove('a.dat', ':b\n.dat', 'tagged.dat');
  await git(sub, 'add', '-u');
  await saveFiles(sub, { 'a.dat': 'second' }, 'Tidy up');
  writeFiles(sub, { 'never.dat': 'never', 'loose.dat': 'unstaged link' });
  await git(sub, 'annex', 'add', '.');
  await git(sub, 'reset', '-q');
  remove('never.dat');

  const { unused } = await lading('housekeeping.unused', { dataset });
  expect(unused).toMatchObject([
    {
      subdataset: 'sub',
      size: 17,
      copies: 1,
      was: { path: 'sub/a.dat', how: 'replaced', subject: 'Tidy up' },
    },
    { size: 11, copies: 0, was: { path: 'sub/:b\n.dat', how: 'deleted' } },
    { size: 5, copies: 0, was: null },
  ]);
  const oracle = await git(sub, 'annex', 'unused');
  for (const { key } of unused) expect(oracle).toContain(key);
  expect(await lading('housekeeping.space', { dataset })).toMatchObject({
    current: { files: 3, bytes: 23 },
    other: { files: 4, bytes: 41 },
    kinds: [{ name: '.dat' }, { name: '.nii.gz' }],
    largest: [{ name: 'sub/loose.dat', bytes: 13 }, { name: 'sub/a.dat', bytes: 6 }, { name: 'kept.nii.gz' }],
  });

  const content = unused.map(({ subdataset, key }) => ({ subdataset, key }));
  expect(await lading('housekeeping.dropUnused', { dataset, content })).toMatchObject({
    done: 1,
    failures: [{ code: 'unsafe-drop' }, { code: 'unsafe-drop' }],
  });
  content.push({ subdataset: 'sub', key: await git(sub, 'annex', 'lookupkey', 'a.dat') });
  expect(await lading('housekeeping.dropUnused', { dataset, content, allowLoss: true })).toMatchObject({
    done: 2,
    skipped: 1,
    failures: [{ code: 'in-use' }],
  });
  expect(await lading('housekeeping.unused', { dataset })).toEqual({ unused: [] });
  expect(readFileSync(join(sub, 'loose.dat'), 'utf8')).toBe('unstaged link');
});

test('a check finds damaged and missing content, and its fix brings a file back', async () => {
  const dataset = await makeDataset({ 'good.dat': 'good', 'bad.dat': 'right', 'gone.dat': 'gone' });
  await addBackup(dataset);
  await git(dataset, 'annex', 'copy', '--to=backup', 'bad.dat');
  const [bad, gone] = ['bad.dat', 'gone.dat'].map((path) => realpathSync(join(dataset, path)));
  chmodSync(bad, 0o644);
  writeFileSync(bad, 'wrong');
  chmodSync(join(gone, '..'), 0o755);
  rmSync(gone);
  const { done, failures } = await lading('housekeeping.check', { dataset });
  expect(failures).toMatchObject([
    { path: 'bad.dat', code: 'damaged-content' },
    { path: 'gone.dat', code: 'content-missing', message: expect.stringContaining('No other copy') },
  ]);
  expect(done).toBe(1);
  await succeed(failures[0].fix.method, failures[0].fix.params);
  expect(readFileSync(join(dataset, 'bad.dat'), 'utf8')).toBe('right');
});

const squashed = stage(async () => {
  const dataset = await makeDataset({ 'a.dat': 'aaaa' });
  const hub = join(scratch(), 'hub.git');
  await git('/', 'clone', '-q', '--bare', dataset, hub);
  await git(dataset, 'remote', 'add', 'hub', hub);
  await git(dataset, 'fetch', '-q', 'hub');
  const other = await gitClone(hub);
  await git(other, 'annex', 'metadata', '-t', 'theirs', 'a.dat');
  await git(other, 'fetch', '-q');
  await git(other, 'annex', 'merge');
  await git(other, 'push', '-q', 'origin', 'git-annex');
  await saveFiles(dataset, { 'b.dat': 'b' });
  await saveFiles(dataset, { 'c.dat': 'c' });
  const before = await lading('housekeeping.history', { dataset });

  await succeed('housekeeping.squash', { dataset, siblings: ['hub'] });
  return { dataset, hub, before };
});

test('a squash shortens the branch here and on the sibling, and keeps what another clone had pushed there', async () => {
  const { dataset, hub, before } = await squashed();
  expect(before.siblings).toEqual(['hub']);
  expect((await lading('housekeeping.history', { dataset })).commits).toBeLessThan(before.commits);
  expect(await git(hub, 'rev-parse', 'git-annex')).toBe(await git(dataset, 'rev-parse', 'git-annex'));
  expect(await lading('metadata.read', { dataset, path: 'a.dat' })).toEqual({ fields: { tag: ['theirs'] } });
});

test('DataLad gets content by a squashed branch', { tags: ['datalad'] }, async () => {
  const { dataset } = await squashed();
  const clone = await gitClone(dataset);
  await datalad(clone, 'get', 'a.dat');
  expect(readFileSync(join(clone, 'a.dat'), 'utf8')).toBe('aaaa');
});

test('diagnostics name the tools and the kind of dataset, and no path, person, server or password', async () => {
  const dataset = join(scratch(), 'private-study');
  await git('/', 'init', '-q', dataset);
  await git(dataset, 'remote', 'add', 'secret-lab', 'https://me:hunter2@lab.invalid/x');
  const { sections } = await lading('housekeeping.diagnostics', { dataset });
  expect(sections.Tools['git-annex']).toBe(await git(dataset, 'annex', 'version', '--raw'));
  expect(sections.Dataset).toMatchObject({ Kind: 'plain git', 'git siblings': '1 HTTP' });
  expect(JSON.stringify(sections)).not.toMatch(
    /private-study|secret-lab|hunter2|lab\.invalid|Test User|example\.org|\//,
  );
});
