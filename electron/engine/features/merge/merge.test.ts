import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { template } from '../../../../e2e/support/templates';
import { attempt, git, writeFiles } from '../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const state = (root) => git(root, 'status', '--porcelain', '--branch');
const unfinished = async (dataset) => (await lading('changes.list', { dataset })).unfinished;
const codeOf = (call) =>
  call.then(
    ({ failures }) => failures[0]?.code,
    ({ code }) => code,
  );

const diverged = template('two branches that changed one file', async (dataset) => {
  await makeDataset({ 'a.md': 'base\n', 'b.md': 'base\n' }, dataset);
  await git(dataset, 'checkout', '-qb', 'side');
  await saveFiles(dataset, { 'a.md': 'theirs\n' });
  await git(dataset, 'checkout', '-q', 'main');
  await saveFiles(dataset, { 'a.md': 'earlier\n' });
  await saveFiles(dataset, { 'a.md': 'mine\n' });
});

const STARTS = {
  rebase: 'git rebase side',
  'cherry-pick': 'git cherry-pick side',
  revert: 'git revert HEAD^',
  am: 'git format-patch -1 --stdout side | git am -3',
  bisect: 'git bisect start HEAD HEAD~2',
};

async function stoppedIn(operation) {
  const dataset = await diverged();
  await attempt(dataset, 'sh', ['-c', STARTS[operation]]);
  expect(await unfinished(dataset)).toEqual([{ path: '', operation }]);
  return dataset;
}

async function refusesAndAborts(operation) {
  const dataset = await stoppedIn(operation);
  writeFiles(dataset, { 'a.md': 'settled by hand\n', 'b.md': 'edit\n', 'new.md': 'new' });
  for (const [method, params] of [
    ['dataset.save', { message: 'No' }],
    ['dataset.save', { message: 'No', paths: ['new.md'] }],
    ['history.switch', { name: 'side' }],
    ['dataset.update', {}],
    ['run.execute', { cmd: 'true', explicit: true }],
    ...(operation === 'bisect' ? [] : [['changes.discard', {}]]),
  ])
    expect(await codeOf(lading(method, { dataset, ...params })), method).toBe('unfinished-operation');

  await succeed('merge.abort', { dataset });
  expect([await unfinished(dataset), read(dataset, 'a.md')]).toEqual([undefined, 'mine\n']);
  expect(await git(dataset, 'branch', '--show-current')).toBe('main');
  const [{ id }] = (await lading('changes.discarded', { dataset })).discarded;
  await succeed('changes.undo', { dataset, id });
  expect(['a.md', 'b.md', 'new.md'].map((path) => read(dataset, path))).toEqual([
    'settled by hand\n',
    'edit\n',
    'new',
  ]);
}

test('an unfinished rebase refuses what would damage it, and an abort keeps every edit', () =>
  refusesAndAborts('rebase'));

test.for(['cherry-pick', 'revert', 'am', 'bisect'])(
  'so does an unfinished %s',
  { tags: ['slow'] },
  refusesAndAborts,
);

test('a rebase is settled and continued, conflict by conflict', async () => {
  const dataset = await stoppedIn('rebase');
  expect(await codeOf(lading('merge.continue', { dataset }))).toBe('conflict');
  writeFiles(dataset, { 'a.md': 'joined\n' });
  await succeed('merge.settle', { dataset, path: 'a.md', side: 'edited' });
  expect(await lading('merge.continue', { dataset })).toMatchObject({
    done: 1,
    failures: [{ code: 'conflict' }],
  });
  await succeed('merge.settle', { dataset, path: 'a.md', side: 'mine' });
  await succeed('merge.continue', { dataset });
  expect([await state(dataset), read(dataset, 'a.md')]).toEqual(['## main', 'mine\n']);
  expect(await git(dataset, 'rev-parse', 'HEAD~2')).toBe(await git(dataset, 'rev-parse', 'side'));
});

test.for([
  ['cherry-pick', 'theirs', 'theirs\n'],
  ['cherry-pick', 'mine', 'mine\n'],
  ['revert', 'theirs', 'base\n'],
  ['am', 'theirs', 'theirs\n'],
])('git %s is settled for %s, and continued', { tags: ['slow'] }, async ([operation, side, text]) => {
  const dataset = await stoppedIn(operation);
  await succeed('merge.settle', { dataset, path: 'a.md', side });
  await succeed('merge.continue', { dataset });
  expect([await unfinished(dataset), await state(dataset), read(dataset, 'a.md')]).toEqual([
    undefined,
    '## main',
    text,
  ]);
});

test('commits made during a rebase outlive its abort, and its commands are never run', {
  tags: ['slow'],
}, async () => {
  const dataset = await diverged();
  await attempt(dataset, 'git', ['rebase', '--exec', 'touch ran', 'side']);
  await saveFiles(dataset, { 'a.md': 'joined\n' });
  expect(await codeOf(lading('merge.continue', { dataset }))).toBe('unfinished-operation');
  const commit = await git(dataset, 'rev-parse', 'HEAD');
  await succeed('merge.abort', { dataset });
  expect(await git(dataset, 'rev-parse', `kept-${commit.slice(0, 8)}`)).toBe(commit);
});

test('the conflict of a stash is discarded, undone, or settled and saved', async () => {
  const dataset = await diverged();
  writeFiles(dataset, { 'a.md': 'stashed\n' });
  await git(dataset, 'stash', '-q');
  await saveFiles(dataset, { 'a.md': 'saved\n' });
  for (const method of ['changes.discard', 'merge.abort']) {
    await attempt(dataset, 'git', ['stash', 'pop']);
    expect(await unfinished(dataset)).toEqual([{ path: '', operation: 'conflicts' }]);
    await succeed(method, { dataset });
    expect([await state(dataset), read(dataset, 'a.md')]).toEqual(['## main', 'saved\n']);
  }
  await attempt(dataset, 'git', ['stash', 'pop']);
  writeFiles(dataset, { 'b.md': 'other' });
  await succeed('dataset.save', { dataset, message: 'Other', paths: ['b.md'] });
  expect(await git(dataset, 'diff', '--name-status', 'HEAD^', 'HEAD')).toBe('M\tb.md');
  await succeed('merge.settle', { dataset, path: 'a.md', side: 'theirs' });
  await succeed('dataset.save', { dataset, message: 'Stashed' });
  expect(await git(dataset, 'show', 'HEAD:a.md')).toBe('stashed');
});

test('a subdataset in a rebase is not recorded, and the rest is saved', { tags: ['slow'] }, async () => {
  const dataset = await makeDataset();
  const sub = await addSubdataset(dataset, 'sub', { 'a.md': 'one' });
  await saveFiles(sub, { 'a.md': 'two' });
  await attempt(sub, 'git', ['rebase', '--exec', 'false', 'HEAD^']);
  writeFiles(dataset, { 'top.md': 'new' });
  const report = await lading('dataset.save', { dataset, message: 'Save', recursive: true });
  expect(report).toMatchObject({ done: 1, failures: [{ path: 'sub', code: 'unfinished-operation' }] });
  expect(await git(dataset, 'diff', '--name-only', 'HEAD^', 'HEAD')).toBe('top.md');
});
