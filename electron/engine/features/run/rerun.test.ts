import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { addSubdataset, makeDataset, recordSubdataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { home, scratch } from '../../../../e2e/support/sandbox';
import { datalad, exec, git, ladingCli } from '../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const head = (root) => git(root, 'rev-parse', 'HEAD');
const subjects = async (root, range) =>
  (await git(root, 'log', '--topo-order', '--format=%s', range))
    .replaceAll('[DATALAD RUNCMD] ', '')
    .split('\n');

let original;
let first;

/** DataLad's: a run, a plain commit, and a run in a folder that declares no output. */
beforeAll(async () => {
  original = await makeDataset({ 'raw.txt': 'b\na\n' });
  await git(original, 'tag', 'start');
  await datalad(
    original,
    'run',
    '-m',
    'Sort',
    '-i',
    'raw.txt',
    '-o',
    'sorted.txt',
    'sort {inputs} > {outputs}',
  );
  first = await head(original);
  await saveFiles(original, { 'report/README.md': 'About' }, 'Describe');
  await datalad(
    join(original, 'report'),
    'run',
    '-m',
    'Count',
    '-i',
    '../sorted.txt',
    'wc -l < {inputs} > count.txt; echo fixed > fixed.txt',
  );
});

async function copy() {
  const dataset = join(scratch(), 'copy');
  await exec('/', 'cp', ['-a', original, dataset]);
  return dataset;
}

async function changeInput(dataset, text) {
  rmSync(join(dataset, 'raw.txt'));
  await saveFiles(dataset, { 'raw.txt': text }, 'New data');
}

test("Lading reruns a range of DataLad's records to the same commits as DataLad, and reruns its own reruns", async () => {
  const [dataset, oracle] = [await copy(), await copy()];
  expect(await ladingCli('run.rerun', { dataset })).toMatchObject({ code: 0, result: { done: 1 } });
  expect(await head(dataset)).toBe(await head(original));

  for (const root of [dataset, oracle]) await changeInput(root, 'c\nb\na\n');
  await succeed('run.rerun', { dataset, since: 'start' });
  await datalad(oracle, 'rerun', '--since=start');
  const history = (root) => git(root, 'log', '--format=%T%n%B');
  expect(await history(dataset)).toBe(await history(oracle));
  expect(read(dataset, 'report/count.txt').trim()).toBe('3');

  // The rerun did not commit fixed.txt, which must be unlocked all the same.
  const verified = await lading('run.verify', { dataset, revision: 'HEAD' });
  expect(verified).toMatchObject({ identical: ['report/count.txt', 'report/fixed.txt'], different: [] });
  const { script } = await lading('run.script', { dataset, since: 'start', revision: 'HEAD~3' });
  const bare = scratch();
  mkdirSync(join(bare, 'report'));
  await exec(bare, 'sh', [], { input: `printf 'z\\ny\\n' > raw.txt\n${script}` });
  expect([read(bare, 'sorted.txt'), read(bare, 'report/count.txt').trim()]).toEqual(['y\nz\n', '2']);
});

test('a range with a merge is replayed onto another base on a new branch, as its plan says', async () => {
  const dataset = await copy();
  await git(dataset, 'checkout', '-q', '-b', 'side', first);
  await succeed('run.execute', { dataset, cmd: 'head -1 sorted.txt > top.txt', message: 'Top' });
  await git(dataset, 'checkout', '-q', 'main');
  await git(dataset, 'merge', '-q', '-m', 'Join', 'side');
  const main = await head(dataset);
  await git(dataset, 'checkout', '-q', '-b', 'other', 'start');
  await changeInput(dataset, 'z\ny\nx\n');
  await git(dataset, 'checkout', '-q', 'main');

  const range = { dataset, since: '', onto: 'other', branch: 'again' };
  const { steps } = await lading('run.plan', range);
  expect(steps.map(({ action }) => action).sort()).toEqual(['merge', 'pick', 'run', 'run', 'run']);
  expect(await succeed('run.rerun', range)).toMatchObject({ done: 3 });
  expect(await git(dataset, 'branch', '--show-current')).toBe('again');
  expect(await subjects(dataset, 'other..again')).toEqual(await subjects(dataset, 'start..main'));
  expect([read(dataset, 'top.txt'), read(dataset, 'report/count.txt').trim()]).toEqual(['x\n', '3']);
  expect(await git(dataset, 'rev-parse', 'main')).toBe(main);

  await succeed('run.rerun', { dataset, revision: first, onto: '' });
  expect(await git(dataset, 'rev-parse', 'HEAD^', 'HEAD^{tree}')).toBe(
    await git(dataset, 'rev-parse', 'start', `${first}^{tree}`),
  );
  for (const [params, code] of [
    [{ branch: 'main' }, 'branch-exists'],
    [{ branch: '-D' }, 'bad-name'],
    [{ revision: '--all' }, 'no-such-revision'],
    [{ revision: 'start' }, 'not-a-run'],
  ] as const)
    await expect(lading('run.rerun', { dataset, ...params })).rejects.toMatchObject({ code });
});

test('verify uses the inputs of the time, shows a difference in text, and leaves the dataset untouched', async () => {
  const dataset = await copy();
  await changeInput(dataset, 'changed since\n');
  const cmd = `(echo same; echo $$) > ${dataset}/pid.txt; echo $$ > pid.md; echo ok > ok.md; rm sorted.txt; mkdir -p d; touch d/$$`;
  await succeed('run.execute', { dataset, cmd, outputs: ['d'] });
  const disk = () => exec(dataset, 'find', ['.', '-printf', '%p %s %T@\\n']);
  const before = await disk();

  const { code, result } = await ladingCli('run.verify', { dataset, revision: 'HEAD' });
  expect(code).toBe(0);
  expect(result.identical).toEqual(['ok.md', 'sorted.txt']);
  expect(
    result.files
      .filter(({ path }) => path.startsWith('d/'))
      .map(({ state }) => state)
      .sort(),
  ).toEqual(['extra', 'missing']);
  expect(result.different.slice(2)).toEqual(['pid.md', 'pid.txt']);
  expect(result.files.find(({ path }) => path === 'pid.txt').patch).toMatch(/ same\n-\d+\n\+\d+\n/);
  expect(await lading('run.verify', { dataset, revision: first })).toMatchObject({
    identical: ['sorted.txt'],
    different: [],
  });
  expect(await disk()).toBe(before);
  expect(readdirSync(join(home, '.cache/lading/verify'))).toEqual([]);
});

test('on an older base a run sees its subdataset as it was, and a conflict stops the replay with nothing half done', async () => {
  const dataset = await makeDataset({ 'notes.md': 'one\n' });
  const raw = await addSubdataset(dataset, 'raw', { 'a.txt': 'early' });
  const params = { dataset, cmd: 'cat {inputs} > copy.txt; echo $$ > notes.md', inputs: ['raw/*.txt'] };
  const { commit } = await succeed('run.execute', params);
  await saveFiles(dataset, { 'notes.md': 'by hand\n' }, 'Edit');
  await saveFiles(raw, { 'b.txt': 'late' });
  await recordSubdataset(dataset, 'raw');
  await addSubdataset(dataset, 'later');

  const { done, failures } = await lading('run.rerun', {
    dataset,
    since: `${commit}^`,
    onto: '',
    branch: 'again',
  });
  expect([done, read(dataset, 'copy.txt')]).toEqual([1, 'early']);
  expect(failures).toMatchObject([{ code: 'conflict', message: expect.stringContaining('notes.md') }]);
  expect(await git(dataset, 'status', '--porcelain')).toBe('?? later/');
  expect(await git(raw, 'ls-tree', '--name-only', 'main')).toContain('b.txt');
});
