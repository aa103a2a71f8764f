import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addSubdataset, makeDataset, recordSubdataset, saveFiles } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading, succeed } from '../../../../e2e/support/engine';
import { home, scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { template } from '../../../../e2e/support/templates';
import { datalad, exec, git, ladingCli } from '../../../../e2e/support/tools';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const head = (root) => git(root, 'rev-parse', 'HEAD');
const subjects = async (root, range) =>
  (await git(root, 'log', '--topo-order', '--format=%s', range))
    .replaceAll('[DATALAD RUNCMD] ', '')
    .split('\n');

const RUNNERS = {
  DataLad: (dataset, { pwd = '.', message, inputs, outputs = [], cmd }) =>
    datalad(
      join(dataset, pwd),
      'run',
      '-m',
      message,
      ...inputs.flatMap((path) => ['-i', path]),
      ...outputs.flatMap((path) => ['-o', path]),
      cmd,
    ),
  Lading: (dataset, run) => succeed('run.execute', { dataset, ...run }),
};

/** A run, a plain commit, and a run in a folder that declares no output. */
const recordedBy = (tool) =>
  template(`two runs by ${tool}`, async (dataset) => {
    await makeDataset({ 'raw.txt': 'b\na\n' }, dataset);
    await git(dataset, 'tag', 'start');
    await RUNNERS[tool](dataset, {
      message: 'Sort',
      inputs: ['raw.txt'],
      outputs: ['sorted.txt'],
      cmd: 'sort {inputs} > {outputs}',
    });
    await saveFiles(dataset, { 'report/README.md': 'About' }, 'Describe');
    await RUNNERS[tool](dataset, {
      pwd: 'report',
      message: 'Count',
      inputs: ['../sorted.txt'],
      cmd: 'wc -l < {inputs} > count.txt; echo fixed > fixed.txt',
    });
  });

const firstRun = (dataset) => git(dataset, 'rev-parse', 'HEAD~2');

async function changeInput(dataset, text) {
  rmSync(join(dataset, 'raw.txt'));
  await saveFiles(dataset, { 'raw.txt': text }, 'New data');
}

describe("DataLad's records", { tags: ['datalad'] }, () => reruns(recordedBy('DataLad')));
describe("Lading's records", () => reruns(recordedBy('Lading')));

function reruns(copy) {
  test('a rerun that changes nothing makes no commit', async () => {
    const dataset = await copy();
    const before = await head(dataset);
    expect(await ladingCli('run.rerun', { dataset })).toMatchObject({ code: 0, result: { done: 1 } });
    expect(await head(dataset)).toBe(before);
  });

  const rangeRerun = stage(async () => {
    const dataset = await copy();
    await changeInput(dataset, 'c\nb\na\n');
    await succeed('run.rerun', { dataset, since: 'start' });
    return dataset;
  });

  test('a range is rerun to the same commits as DataLad makes', { tags: ['datalad'] }, async () => {
    const [dataset, oracle] = [await rangeRerun(), await copy()];
    await changeInput(oracle, 'c\nb\na\n');
    await datalad(oracle, 'rerun', '--since=start');
    const history = (root) => git(root, 'log', '--format=%T%n%B');
    expect(await history(dataset)).toBe(await history(oracle));
  });

  test('a range is rerun on new input, and the rerun is verified', async () => {
    const dataset = await rangeRerun();
    expect(read(dataset, 'report/count.txt').trim()).toBe('3');

    // The rerun did not commit fixed.txt, which must be unlocked all the same.
    const verified = await lading('run.verify', { dataset, revision: 'HEAD' });
    expect(verified).toMatchObject({ identical: ['report/count.txt', 'report/fixed.txt'], different: [] });
  });

  test('a range becomes a script that needs only a shell', async () => {
    const dataset = await rangeRerun();
    const { script } = await lading('run.script', { dataset, since: 'start', revision: 'HEAD~3' });
    const bare = scratch();
    mkdirSync(join(bare, 'report'));
    await exec(bare, 'sh', [], { input: `printf 'z\\ny\\n' > raw.txt\n${script}` });
    expect([read(bare, 'sorted.txt'), read(bare, 'report/count.txt').trim()]).toEqual(['y\nz\n', '2']);
  });

  test('a range with a merge is replayed onto another base on a new branch, as its plan says', async () => {
    const dataset = await copy();
    const first = await firstRun(dataset);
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
  });

  test('one run is replayed onto its own parent', async () => {
    const dataset = await copy();
    const first = await firstRun(dataset);

    await succeed('run.rerun', { dataset, revision: first, onto: '' });
    expect(await git(dataset, 'rev-parse', 'HEAD^', 'HEAD^{tree}')).toBe(
      await git(dataset, 'rev-parse', 'start', `${first}^{tree}`),
    );
  });

  test('a rerun that cannot be is refused with its cause', async () => {
    const dataset = await copy();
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
    const first = await firstRun(dataset);
    await changeInput(dataset, 'changed since\n');
    const cmd = `(echo same; echo $$) > ${dataset}/pid.txt; echo $$ > pid.md; echo ok > ok.md; rm sorted.txt; mkdir -p d; touch d/$$`;
    await succeed('run.execute', { dataset, cmd, outputs: ['d'] });
    const before = await snapshot(dataset);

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
    expect(await snapshot(dataset)).toBe(before);
    expect(readdirSync(join(home, '.cache/lading/verify'))).toEqual([]);
  });
}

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
