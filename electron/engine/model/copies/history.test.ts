import { chmodSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { asCaller } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { checkHistory } from '../../operations/fetch/check-history';
import { openDataset } from '../dataset';
import { readClone } from '../siblings/clone';
import { countCommits } from '../siblings/commits';
import { readHistory } from './history';

async function commit(root, name) {
  writeFiles(root, { [name]: name });
  await git(root, 'add', name);
  await git(root, 'commit', '-qm', name);
}

const objectFile = (bare, id) => join(bare, 'objects', id.slice(0, 2), id.slice(2));

/** Each makes a sibling at `at`, and may return what befalls it after it was fetched from. Then its state, and how many of two commits it lacks. */
const bare = (root, at, ...flags) => git(root, 'clone', '-q', '--bare', ...flags, `file://${root}`, at);
const loose = (root, at) => git(root, 'clone', '-q', '--bare', '--no-hardlinks', root, at);
const shared = (root, at) => git(root, 'clone', '-q', '--shared', root, at);
const CASES = {
  whole: ['seen', 0, bare],
  ahead: ['seen', 0, (root, at) => git(root, 'clone', '-q', root, at), (at) => commit(at, 'theirs')],
  rewound: ['lacking', 1, bare, (at) => git(at, 'update-ref', 'refs/heads/main', 'main~')],
  recreated: [
    'lacking',
    2,
    bare,
    (at) => {
      rmSync(at, { recursive: true });
      return git('/', 'init', '-q', '--bare', at);
    },
  ],
  shallow: ['lacking', 2, (root, at) => bare(root, at, '--depth=1')],
  partial: ['lacking', 2, (root, at) => bare(root, at, '--filter=blob:none')],
  holed: [
    'lacking',
    1,
    loose,
    async (at) => {
      await git(at, 'branch', 'older', 'main~');
      rmSync(objectFile(at, await git(at, 'rev-parse', 'main:two')));
    },
  ],
  shared: ['dependent', 2, shared],
  repacked: ['seen', 0, shared, (at) => git(at, 'repack', '-qa')],
  link: ['dependent', 2, (root, at) => symlinkSync(root, at)],
  worktree: ['dependent', 2, (root, at) => git(root, 'worktree', 'add', '-q', '--detach', at)],
};

async function withSiblings(cases, urlOf = (path) => path) {
  const folder = scratch();
  const root = join(folder, 'dataset');
  await git(folder, 'init', '-q', root);
  await git(root, 'config', 'uploadpack.allowFilter', 'true');
  await commit(root, 'one');
  await commit(root, 'two');
  for (const [name, [, , make, befall]] of Object.entries(cases)) {
    const at = join(folder, name);
    await make(root, at);
    await git(root, 'remote', 'add', name, urlOf(at));
    await git(root, 'update-ref', `refs/remotes/${name}/main`, 'main');
    await befall?.(at);
  }
  return root;
}

const answers = (root, read, options?) =>
  asCaller(async () => {
    const clone = await readClone(openDataset(root));
    const found = {};
    for (const { sibling, state, tips } of await read(clone, options))
      found[sibling.name] = [state, await countCommits(clone.dataset, ['refs/heads/main'], tips)];
    return found;
  });

const expected = (cases) =>
  Object.fromEntries(Object.entries(cases).map(([name, row]) => [name, row.slice(0, 2)]));

test('a sibling in a folder counts for the history that it really has', async () => {
  const cases = {
    ...CASES,
    deleted: ['missing', 2, bare, (at) => rmSync(at, { recursive: true })],
    emptied: ['lacking', 2, (_, at) => mkdirSync(at)],
  };
  const root = await withSiblings(cases);
  await git(root, 'remote', 'add', 'far', 'http://127.0.0.1:1/far');
  await git(root, 'update-ref', 'refs/remotes/far/main', 'main~');
  await git(root, 'update-ref', 'refs/remotes/removed/main', 'main');
  const packs = () => readdirSync(join(root, '../partial/objects/pack'));
  const before = packs();
  expect(await answers(root, readHistory)).toEqual({ ...expected(cases), far: ['recorded', 1] });
  expect(packs()).toEqual(before);
});

test('a sibling that borrows from what is deleted, or whose objects are corrupt, does not count', async () => {
  const root = await withSiblings({
    lender: CASES.whole,
    borrower: ['', 0, (root, at) => shared(join(root, '../lender'), at)],
    corrupt: [
      '',
      0,
      loose,
      async (at) => {
        const file = objectFile(at, await git(at, 'rev-parse', 'main:one'));
        chmodSync(file, 0o644);
        writeFileSync(file, 'rot');
      },
    ],
  });
  expect((await answers(root, readHistory)).borrower).toEqual(['seen', 0]);
  expect(await answers(root, checkHistory, { deleted: [join(root, '../lender')], verify: true })).toEqual({
    lender: ['dependent', 2],
    borrower: ['dependent', 2],
    corrupt: ['lacking', 2],
  });
});

test('a live check over SSH finds the same', { tags: ['sshd'] }, async () => {
  const server = await startSshd();
  try {
    const root = await withSiblings(CASES, server.url);
    expect((await answers(root, readHistory)).rewound).toEqual(['recorded', 0]);
    expect(await answers(root, checkHistory, { verify: true })).toEqual(expected(CASES));
  } finally {
    await server.stop();
  }
});
