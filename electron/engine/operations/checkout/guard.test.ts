import {
  appendFileSync,
  chmodSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { ladingUnprivileged } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const status = (root) => git(root, 'status', '--porcelain');
const discarded = async (dataset) => (await lading('changes.discarded', { dataset })).discarded;
const bringBack = async (dataset) =>
  succeed('changes.undo', { dataset, id: (await discarded(dataset))[0].id });
const saysKept = (report, path) =>
  expect(report.notes.join(' ')).toMatch(new RegExp(`${path}.* under Discarded`));

const HIDDEN = ['assumed.md', 'skipped.md', 'timed.md'];
const each = (text) => Object.fromEntries(HIDDEN.map((path) => [path, text]));

/** Edits each file in a way that git's status does not show. */
async function hideEdits(dataset) {
  const past = new Date(2020, 0);
  await git(dataset, 'config', 'core.trustctime', 'false');
  utimesSync(join(dataset, 'timed.md'), past, past);
  await git(dataset, 'update-index', '--refresh');
  await git(dataset, 'update-index', '--skip-worktree', 'skipped.md');
  await git(dataset, 'update-index', '--assume-unchanged', 'assumed.md');
  writeFiles(dataset, each('own'));
  utimesSync(join(dataset, 'timed.md'), past, past);
  expect(await status(dataset)).toBe('');
}

async function twoVersions() {
  const dataset = await makeDataset({ ...each('one'), 'plain.md': 'one' });
  await git(dataset, 'branch', 'old');
  await saveFiles(dataset, { ...each('two'), 'plain.md': 'two' });
  return dataset;
}

async function expectKept(dataset, report, now) {
  saysKept(report, HIDDEN.join(', '));
  expect(HIDDEN.map((path) => read(dataset, path))).toEqual([now, now, now]);
  expect(await discarded(dataset)).toMatchObject([{ paths: HIDDEN }]);
  await bringBack(dataset);
  expect(HIDDEN.map((path) => read(dataset, path))).toEqual(['own', 'own', 'own']);
}

test('a switch keeps the edits that git does not show, and nothing else', async () => {
  const dataset = await twoVersions();
  await hideEdits(dataset);
  await expectKept(dataset, await succeed('history.switch', { dataset, name: 'old' }), 'one');
});

test('an update and a run keep them too', { tags: ['slow'] }, async () => {
  const source = await twoVersions();
  const dataset = await gitClone(source);
  await saveFiles(source, each('new'));
  await hideEdits(dataset);
  await expectKept(dataset, await succeed('dataset.update', { dataset }), 'new');

  await hideEdits(source);
  const idle = await succeed('run.execute', { dataset: source, cmd: 'true', outputs: ['*.md'] });
  expect([idle.notes.length, await discarded(source)]).toEqual([1, []]);
  const cmd = 'for f in {outputs}; do printf ran >$f; done';
  await expectKept(source, await succeed('run.execute', { dataset: source, cmd, outputs: HIDDEN }), 'ran');
});

test('a run keeps the ignored files that it changes in an output folder, or names them', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ '.gitignore': '*.log' });
  writeFiles(dataset, { 'out/a.log': 'own', 'out/same.log': 'same', 'out/large.log': '' });
  truncateSync(join(dataset, 'out/large.log'), 200_000_000);
  const cmd = 'echo new | tee out/a.log out/large.log out/result.md';
  const report = await succeed('run.execute', { dataset, cmd, outputs: ['out'] });
  saysKept(report, 'out/a.log');
  expect(report.notes).toContainEqual(expect.stringMatching(/changed out\/large.log.* not kept/));
  expect(await discarded(dataset)).toMatchObject([{ paths: ['out/a.log'] }]);
  await bringBack(dataset);
  expect(read(dataset, 'out/a.log')).toBe('own');
});

test('a folder that may not be written stops a switch, and a discard only of its own files', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'a.md': 'one', 'closed/b.md': 'one' });
  await git(dataset, 'branch', 'old');
  await saveFiles(dataset, { 'a.md': 'two', 'closed/b.md': 'two' });
  chmodSync(join(dataset, 'closed'), 0o555);
  const refusal = {
    code: 'permission-denied',
    message: expect.stringContaining('closed is write-protected'),
  };
  const switched = await ladingUnprivileged('history.switch', { dataset, name: 'old' });
  expect([switched.error, await status(dataset)]).toMatchObject([refusal, '']);
  writeFiles(dataset, { 'a.md': 'own', 'closed/b.md': 'own' });
  expect(await ladingUnprivileged('changes.discard', { dataset })).toMatchObject({
    done: 1,
    failures: [{ path: 'closed/b.md', ...refusal }],
  });
  expect([read(dataset, 'a.md'), read(dataset, 'closed/b.md')]).toEqual(['two', 'own']);
});

test('a rerun on an older base keeps an ignored file that the checkout replaces', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'notes.md': 'saved' });
  await git(dataset, 'tag', 'base');
  await git(dataset, 'rm', '-q', 'notes.md');
  await saveFiles(dataset, { '.gitignore': 'notes.md' });
  await succeed('run.execute', { dataset, cmd: 'echo x >out.md' });
  writeFiles(dataset, { 'notes.md': 'own' });
  saysKept(await succeed('run.rerun', { dataset, onto: 'base', branch: 'again' }), 'notes.md');
  await bringBack(dataset);
  expect(read(dataset, 'notes.md')).toBe('own');
});

test('a restore, and a discard of the named file, keep a hidden edit', async () => {
  const dataset = await twoVersions();
  await hideEdits(dataset);
  expect(await succeed('changes.discard', { dataset })).toMatchObject({
    done: 0,
    notes: [expect.stringContaining('assumed.md, skipped.md stay')],
  });
  saysKept(await succeed('history.restore', { dataset, path: 'skipped.md', revision: 'old' }), 'skipped.md');
  expect((await succeed('changes.discard', { dataset, paths: ['timed.md', 'plain.md'] })).done).toBe(1);
  expect([read(dataset, 'skipped.md'), read(dataset, 'timed.md')]).toEqual(['one', 'two']);
  await bringBack(dataset);
  await succeed('changes.undo', { dataset, id: (await discarded(dataset)).at(-1).id });
  expect([read(dataset, 'skipped.md'), read(dataset, 'timed.md')]).toEqual(['own', 'own']);
});

test('what only the index had comes back, even after git has pruned it', async () => {
  const dataset = await twoVersions();
  for (const [method, params] of [
    ['history.restore', { path: 'plain.md', revision: 'HEAD' }],
    ['changes.discard', {}],
  ]) {
    writeFiles(dataset, { 'plain.md': `staged for ${method}` });
    await git(dataset, 'add', 'plain.md');
    writeFiles(dataset, { 'plain.md': 'two' });
    await succeed(method, { dataset, ...params });
    expect(await status(dataset)).toBe('');
    await git(dataset, 'prune', '--expire=now');
    await bringBack(dataset);
    expect(await git(dataset, 'show', ':plain.md')).toBe(`staged for ${method}`);
  }
});

test('line ends that git converts are no edit', async () => {
  const dataset = await makeDataset({ 'sub/.gitattributes': '*.md eol=crlf\n', 'sub/a.md': 'one\n' });
  await git(dataset, 'branch', 'old');
  writeFiles(dataset, { 'sub/a.md': 'two\r\n' });
  await git(dataset, 'commit', '-qam', 'Two');
  await succeed('history.switch', { dataset, name: 'old' });
  expect([read(dataset, 'sub/a.md'), await discarded(dataset)]).toEqual(['one\r\n', []]);
});

test('restoring a version that exists nowhere leaves the present file alone', async () => {
  const dataset = await makeDataset({ 'a.dat': 'first' });
  await git(dataset, 'annex', 'drop', '-q', '--force', 'a.dat');
  rmSync(join(dataset, 'a.dat'));
  await saveFiles(dataset, { 'a.dat': 'second' });
  const report = await lading('history.restore', { dataset, path: 'a.dat', revision: 'HEAD^' });
  expect(report).toMatchObject({
    done: 0,
    failures: [{ message: expect.stringContaining('left as it is') }],
  });
  expect([read(dataset, 'a.dat'), await status(dataset)]).toEqual(['second', '']);
});

async function backedUp() {
  const dataset = await makeDataset({ 'a.dat': 'saved' });
  await succeed('sibling.create', { dataset, name: 'backup', url: join(scratch(), 'backup') });
  await succeed('sibling.backUp', { dataset, to: 'backup' });
  return dataset;
}

/** Writes into the file itself, at a time that no clock can take for that of the save. */
function editInPlace(dataset, text) {
  writeFiles(dataset, { 'a.dat': text });
  const later = new Date(Date.now() + 5000);
  utimesSync(join(dataset, 'a.dat'), later, later);
}

async function unlockThin(dataset) {
  await git(dataset, 'config', 'annex.thin', 'true');
  expect((await succeed('content.unlock', { dataset, paths: ['a.dat'] })).notes[0]).toContain('annex.thin');
}

test('with annex.thin and no other copy, an edit neither passes for the saved version nor is discarded', async () => {
  const dataset = await makeDataset({ 'a.dat': 'saved' });
  const object = realpathSync(join(dataset, 'a.dat'));
  await unlockThin(dataset);
  editInPlace(dataset, 'other');
  expect(await lading('changes.diff', { dataset, path: 'a.dat' })).toMatchObject({ kind: 'not-here' });
  expect(await lading('changes.discard', { dataset })).toMatchObject({
    done: 0,
    failures: [{ code: 'no-copy' }],
  });
  await succeed('dataset.save', { dataset, message: 'Edit' });
  expect([read(dataset, 'a.dat'), existsSync(object)]).toEqual(['other', false]);
  expect(await git(dataset, 'annex', 'find', '--branch=HEAD^', '--copies=1')).toBe('');
});

test('with annex.thin, a discard gets the saved version again, and a drop and a run spoil nothing', {
  tags: ['slow'],
}, async () => {
  const dataset = await backedUp();
  await unlockThin(dataset);
  await git(dataset, 'commit', '-qm', 'Unlock');
  editInPlace(dataset, 'other');
  expect((await lading('content.drop', { dataset, paths: ['a.dat'] })).done).toBe(0);
  await succeed('changes.discard', { dataset });
  expect([read(dataset, 'a.dat'), await status(dataset)]).toEqual(['saved', '']);

  expect(statSync(join(dataset, 'a.dat')).nlink).toBe(2);
  const key = await git(dataset, 'annex', 'lookupkey', 'a.dat');
  await succeed('run.execute', { dataset, cmd: 'echo more >>a.dat', outputs: ['a.dat'] });
  expect(read(dataset, await git(dataset, 'annex', 'contentlocation', key))).toBe('saved');
  await bringBack(dataset);
  expect(read(dataset, 'a.dat')).toBe('other');
});

test('with annex.thin, a discard notices an edit that kept the size and left an old time', {
  tags: ['slow'],
}, async () => {
  const dataset = await backedUp();
  await unlockThin(dataset);
  await git(dataset, 'commit', '-qm', 'Unlock');
  writeFiles(dataset, { 'a.dat': 'other' });
  utimesSync(join(dataset, 'a.dat'), new Date(2020, 0), new Date(2020, 0));
  await succeed('changes.discard', { dataset });
  expect([read(dataset, 'a.dat'), await status(dataset)]).toEqual(['saved', '']);
});

test('with annex.thin, a run spares the saved version of a moved file, and a save knows when an edit did not', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'a.dat': 'saved', 'b.dat': 'spoilt' });
  await git(dataset, 'config', 'annex.thin', 'true');
  await git(dataset, 'annex', 'unlock', 'a.dat', 'b.dat');
  await git(dataset, 'commit', '-qm', 'Unlock');
  await git(dataset, 'tag', 'before');
  const object = await git(
    dataset,
    'annex',
    'contentlocation',
    await git(dataset, 'annex', 'lookupkey', 'a.dat'),
  );
  for (const name of ['a.dat', 'b.dat']) renameSync(join(dataset, name), join(dataset, `moved-${name}`));
  await succeed('run.execute', {
    dataset,
    cmd: 'echo ran >{outputs}',
    outputs: ['moved-a.dat'],
    explicit: true,
  });
  writeFiles(dataset, { 'moved-b.dat': 'edited' });
  await succeed('dataset.save', { dataset, message: 'Move' });
  expect(read(dataset, object)).toBe('saved');
  expect(await git(dataset, 'annex', 'find', '--branch=before', '--copies=1')).toBe('a.dat');
});

test('an edit that went through a link is kept, and the saved version is got again', {
  tags: ['slow'],
}, async () => {
  const dataset = await backedUp();
  for (const [method, params] of [
    ['history.restore', { path: 'a.dat', revision: 'HEAD' }],
    ['changes.discard', { paths: ['a.dat'] }],
  ]) {
    chmodSync(join(dataset, 'a.dat'), 0o644);
    appendFileSync(join(dataset, 'a.dat'), ' and more');
    saysKept(await succeed(method, { dataset, ...params }), 'a.dat');
    expect([read(dataset, 'a.dat'), await status(dataset)]).toEqual(['saved', '']);
  }
  await succeed('changes.undo', { dataset, id: (await discarded(dataset)).at(-1).id });
  expect(read(dataset, 'a.dat')).toBe('saved and more');
});
