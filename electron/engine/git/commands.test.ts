import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../e2e/support/tools';
import { openDataset } from '../model/dataset';
import { addBranch, deleteBranch } from './branch';
import { isValidRef } from './check-ref-format';
import { eachCommit, logCommits } from './log';
import { checkObjects } from './maintenance';
import { cherryPick, isMerging, mergeCommits, mergeTextFiles } from './merge';
import { describeRefs, resolveCommit } from './refs';
import { commitCount, commitIds } from './rev-list';
import { addTag } from './tag';
import { updateRefs } from './update-ref';

async function commit(root, files, message) {
  writeFiles(root, files);
  await git(root, 'add', '.');
  await git(root, 'commit', '-q', '--allow-empty-message', '-m', message);
  return git(root, 'rev-parse', 'HEAD');
}

/** `main` and `side` have each changed the one file since `base`. */
async function diverged() {
  const root = scratch();
  await git(root, 'init', '-q', '--initial-branch=main');
  const base = await commit(root, { ':a b': 'base\n' }, '');
  await git(root, 'switch', '-qc', 'side');
  const side = await commit(root, { ':a b': 'side\n' }, 'Side');
  await git(root, 'switch', '-q', 'main');
  const main = await commit(root, { ':a b': 'main\n' }, ':100644 looks like a change\n\nBody');
  return { dataset: openDataset(root), base, side, main };
}

test('the log keeps empty messages, odd subjects and odd paths apart, collected or streamed', async () => {
  const { dataset, base, main } = await diverged();
  const options = { tips: ['main'], fields: ['parents', 'refs', 'subject', 'body'], changes: 'first-parent' };
  const commits = await logCommits(dataset, options);
  expect(commits).toMatchObject([
    {
      id: main,
      parents: [base],
      refs: ['refs/heads/main'],
      subject: ':100644 looks like a change',
      body: 'Body\n',
      changes: [{ path: ':a b', before: { mode: '100644' } }],
    },
    { id: base, parents: [], refs: [], subject: '', body: '', changes: [{ path: ':a b', before: null }] },
  ]);
  const streamed = [];
  await eachCommit(dataset, options, (one) => streamed.push(one));
  expect(streamed).toEqual(commits);
});

test('revisions mean the same as arguments and, when there are many, as input', async () => {
  const { dataset, base, side, main } = await diverged();
  const unknown = Array.from({ length: 200 }, (_, n) => String(n + 1).padStart(40, '0'));
  for (const except of [[base], [base, ...unknown]])
    expect(await commitIds(dataset, { tips: [side], except, ignoreMissing: true })).toEqual([side]);
  expect(await commitCount(dataset, { tips: [] })).toBe(0);
  await git(dataset.root, 'branch', '-D', 'side');
  expect(await commitIds(dataset, { tips: [side, main], exceptNamed: true })).toEqual([side]);
});

test('a merge or a cherry-pick that conflicts is given up, and any other failure is an error', async () => {
  const { dataset, side, main } = await diverged();
  expect(await mergeCommits(dataset, [side], 'Merge')).toEqual([':a b']);
  expect(await cherryPick(dataset, side)).toEqual([':a b']);
  await expect(cherryPick(dataset, 'nope')).rejects.toThrow(/nope/);
  expect([isMerging(dataset), await resolveCommit(dataset, 'HEAD')]).toEqual([false, main]);
  expect(await git(dataset.root, 'status', '--porcelain')).toBe('');
});

test('texts that clash or are binary do not merge, and a missing one is an error', async () => {
  const root = scratch();
  writeFiles(root, { base: 'a\n', one: 'b\n', two: 'c\n', binary: '\0' });
  const merge = (...names) =>
    mergeTextFiles(
      { root },
      names.map((name) => join(root, name)),
    );
  expect(String(await merge('base', 'base', 'one'))).toBe('b\n');
  expect(await merge('one', 'base', 'two')).toBeNull();
  expect(await merge('one', 'base', 'binary')).toBeNull();
  await expect(merge('one', 'base', 'missing')).rejects.toThrow(/missing/);
});

test('branches, tags and refs are made, described and deleted', async () => {
  const { dataset, base, side } = await diverged();
  await addBranch(dataset, 'old', base);
  await addTag(dataset, 'v1', side, '--upload-pack=x is only text');
  await deleteBranch(dataset, 'side');
  expect(await describeRefs(dataset, ['refs/tags', 'refs/heads/side'])).toMatchObject([
    { ref: 'refs/tags/v1', id: side, subject: '--upload-pack=x is only text' },
  ]);
  const ref = 'refs/heads/old';
  await expect(updateRefs(dataset, { [ref]: null }, { from: { [ref]: side } })).rejects.toThrow(/old/);
  await updateRefs(dataset, { [ref]: null }, { from: { [ref]: base } });
  expect(await resolveCommit(dataset, ref)).toBeNull();
  expect(await Promise.all([ref, 'refs/a b', '-x', 'a\0'].map((name) => isValidRef(name)))).toEqual([
    true,
    false,
    false,
    false,
  ]);
  expect(await checkObjects(dataset)).toBeNull();
});
