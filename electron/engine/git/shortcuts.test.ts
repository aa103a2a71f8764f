import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ODD_NAMES } from '../../../e2e/support/datasets';
import { scratch } from '../../../e2e/support/sandbox';
import { attempt, git, writeFiles } from '../../../e2e/support/tools';
import { describeFiles } from '../annex/tracked-files';
import { openDataset } from '../model/dataset';
import { checkedOutBlobs } from './checked-out';
import { parseIndex, readIndex } from './index-file';
import { indexEntries } from './objects';
import { readRefFiles } from './ref-files';
import { listRefs } from './refs';

// Each reader that spares a git process must give git's own answer, or leave the question to git.

async function repository(...options) {
  const root = scratch();
  await git(root, 'init', '-q', ...options);
  const names = [...ODD_NAMES, 'e/f/g', ...Array.from({ length: 9 }, (_, n) => 'x'.repeat(n + 1))];
  writeFiles(root, Object.fromEntries(names.map((name) => [name, name])));
  symlinkSync('x', join(root, 'link'));
  await git(root, 'add', '.');
  await git(root, 'commit', '-qm', 'Files');
  await git(root, 'update-index', '--add', '--chmod=+x', 'xx');
  await git(
    root,
    'update-index',
    '--add',
    '--cacheinfo',
    `160000,${await git(root, 'rev-parse', 'HEAD')},sub`,
  );
  await git(root, 'commit', '-qm', 'More');
  return openDataset(root);
}

const indexFile = ({ gitDir }) => readFileSync(join(gitDir, 'index'));

test('every kind of index reads as git reads it', async () => {
  const dataset = await repository();
  const { root } = dataset;
  const agree = async (of, readsItself) => {
    const [ours, theirs] = [await readIndex(of), await indexEntries(of)];
    expect(ours.slice(0, ours.length)).toEqual(theirs);
    expect(ours.gitlinks().map(({ path }) => path)).toEqual(['sub']);
    expect(parseIndex(indexFile(of)) !== null).toBe(readsItself);
  };
  await agree(dataset, true);
  writeFiles(root, { intended: '' });
  await git(root, 'add', '-N', 'intended');
  await agree(dataset, true);
  await git(root, 'update-index', '--split-index');
  await agree(dataset, false);
  await git(root, 'update-index', '--no-split-index', '--index-version=4');
  await agree(dataset, false);
  await git(root, 'update-index', '--index-version=3');
  await git(root, 'sparse-checkout', 'set', '--sparse-index', 'd');
  await agree(dataset, false);
  await git(root, 'sparse-checkout', 'disable');
  const id = await git(root, 'rev-parse', 'HEAD:x');
  await attempt(root, 'git', ['update-index', '--index-info'], {
    input: [1, 2, 3].map((stage) => `100644 ${id} ${stage}\tdisputed\n`).join(''),
  });
  await agree(dataset, false);
  await agree(await repository('--object-format=sha256'), false);
});

test('a damaged index is read or left to git, and never throws', async () => {
  const whole = indexFile(await repository());
  const position = fc.nat(whole.length - 1);
  fc.assert(
    fc.property(fc.array(fc.tuple(position, fc.nat(255))), fc.option(position), (edits, cut) => {
      const bytes = Buffer.from(whole);
      for (const [at, value] of edits) bytes[at] = value;
      const index = parseIndex(bytes.subarray(0, cut ?? whole.length));
      expect(index?.slice(0, index.length).length).toBe(index?.length);
    }),
    { seed: 7, numRuns: 2000 },
  );
});

test('refs read as git reads them: loose, packed, symbolic, locked and damaged', async () => {
  const dataset = await repository();
  const { root, gitDir } = dataset;
  const agree = async (readsItself) => {
    const ours = [...(await listRefs(dataset))].map((pair) => pair.join(' ')).join('\n');
    expect(ours).toBe(await git(root, 'for-each-ref', '--format=%(refname) %(objectname)'));
    expect(readRefFiles(gitDir) !== null).toBe(readsItself);
  };
  await git(root, 'tag', '-am', 'One', 'v1');
  await git(root, 'branch', 'größe/adjusted(x)');
  await git(root, 'update-ref', 'refs/remotes/origin/main', 'HEAD~');
  await git(root, 'symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/main');
  await agree(true);
  await git(root, 'pack-refs', '--all');
  await git(root, 'update-ref', 'refs/remotes/origin/main', 'HEAD');
  writeFileSync(join(gitDir, 'refs/heads/main.lock'), '');
  await agree(true);
  writeFileSync(join(gitDir, 'refs/heads/main'), '');
  expect(readRefFiles(gitDir)).toBeNull();
  await expect(listRefs(dataset)).rejects.toMatchObject({ code: 'damaged-history' });

  const packed = join(gitDir, 'packed-refs');
  rmSync(join(gitDir, 'refs'), { recursive: true });
  mkdirSync(join(gitDir, 'refs'));
  const word = fc.oneof(fc.string(), fc.constantFrom('a'.repeat(40), 'refs/heads/a', ' ', '\n', '^', '#'));
  fc.assert(
    fc.property(fc.array(word), (words) => {
      writeFileSync(packed, words.join(''));
      for (const pair of readRefFiles(gitDir) ?? []) expect(pair.join(' ')).toMatch(/^refs\/\S+ a{40}$/);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('the work tree stands in for a blob only if it is that blob, and is never read through a link', async () => {
  const dataset = await repository();
  const { root } = dataset;
  const entries = await indexEntries(dataset, ['x', 'xx', 'xxx', 'e/f/g']);
  const outside = scratch();
  writeFiles(outside, { 'f/g': 'e/f/g' });
  for (const path of ['xxx', 'e']) rmSync(join(root, path), { recursive: true });
  symlinkSync(outside, join(root, 'e'));
  writeFiles(root, { xx: '/annex/objects/MD5E-s9--abc' });
  expect([...checkedOutBlobs(dataset, entries).values()].map(String)).toEqual(['x']);
  expect((await describeFiles(dataset, entries)).map(({ key, size }) => key ?? size)).toEqual([5, 1, 2, 3]);
});
