// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell variables

import { existsSync, lstatSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gitClone, makeDataset, makeHierarchy, ODD_NAMES } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { template } from '../../../../e2e/support/templates';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { formatRunMessage } from '../../model/runs/record';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const lastMessage = (root) => git(root, 'log', '-1', '--format=%B');
const status = (root) => git(root, 'status', '--porcelain');
const head = (root) => git(root, 'rev-parse', 'HEAD');

const braces = template('inputs for a command with braces', (folder) =>
  makeDataset({ 's/a.in': 'one 1\n', 's/b é.in': 'two 2\n', 's/.c.in': 'hidden\n' }, folder),
);

const withBraces = (dataset) => ({
  dataset,
  cmd: "awk '{print $1}' {inputs} > {outputs}; echo ${HOME} >> {outputs[0]}",
  pwd: 's',
  inputs: ['*.in'],
  outputs: ['all.txt'],
});

const ranWithBraces = stage(async () => {
  const dataset = await braces();
  const preview = await lading('run.preview', withBraces(dataset));
  const ended = await ladingCli('run.execute', withBraces(dataset));
  return { dataset, preview, ended, commit: await head(dataset) };
});

test('shell braces run as typed', async () => {
  const { dataset, preview, ended } = await ranWithBraces();
  expect(preview.command).toBe("awk '{print $1}' a.in 'b é.in' > all.txt; echo ${HOME} >> all.txt");
  expect(ended).toMatchObject({ code: 0, result: { done: 1, failures: [] } });
  expect(read(dataset, 's/all.txt')).toBe(`one\ntwo\n${process.env.HOME}\n`);
});

test("the record is DataLad's to the byte", { tags: ['datalad'] }, async () => {
  const [{ dataset }, theirs] = [await ranWithBraces(), await braces()];
  const escaped = "awk '{{print $1}}' {inputs} > {outputs}; echo ${{HOME}} >> {outputs[0]}";
  await datalad(join(theirs, 's'), 'run', '-i', '*.in', '-o', 'all.txt', escaped);
  const expected = await git(theirs, 'log', '-1', '--format=%T%n%B');
  expect(await git(dataset, 'log', '-1', '--format=%T%n%B')).toBe(expected);
});

const ranWithSidecar = stage(async () => {
  const { dataset, commit } = await ranWithBraces();
  await succeed('run.execute', {
    dataset,
    cmd: 'echo three 3 > {outputs}',
    outputs: ['s/a.in'],
    sidecar: true,
  });
  return { dataset, commit, inSidecar: await head(dataset) };
});

test('a record in a sidecar is named by its commit', async () => {
  const { dataset } = await ranWithSidecar();
  expect(await lastMessage(dataset)).toMatch(/===\n"[0-9a-f]{32}"\n/);
});

test('DataLad reruns a record, and reads one in a sidecar', { tags: ['datalad'] }, async () => {
  const { dataset, commit, inSidecar } = await ranWithSidecar();
  await datalad(dataset, 'rerun', commit);
  expect(read(dataset, 's/all.txt')).toBe(`three\ntwo\n${process.env.HOME}\n`);
  expect(await datalad(dataset, 'rerun', '--script=-', inSidecar)).toContain('echo three 3 > s/a.in');
});

test('a run that changes nothing leaves no commit and no sidecar', async () => {
  const { dataset } = await ranWithSidecar();

  const unchanged = await succeed('run.execute', { dataset, cmd: 'true', outputs: ['s'], sidecar: true });
  expect(unchanged).toMatchObject({ done: 0, commit: null });
  expect(await status(dataset)).toBe('');
});

describe('with a sidecar by DataLad', { tags: ['datalad'] }, () =>
  everyKindOfRecord((dataset) =>
    datalad(dataset, 'run', '--sidecar=yes', '-m', 'In a sidecar', '-i', 'in.txt', 'cp {inputs} out.txt'),
  ),
);

describe('with a sidecar by Lading', () =>
  everyKindOfRecord((dataset) =>
    succeed('run.execute', {
      dataset,
      sidecar: true,
      message: 'In a sidecar',
      inputs: ['in.txt'],
      cmd: 'cp {inputs} out.txt',
    }),
  ));

function everyKindOfRecord(runWithSidecar) {
  const recorded = stage(async () => {
    const dataset = await makeDataset({ 'in.txt': 'in' });
    const commit = (message) =>
      git(dataset, 'commit', '-q', '--allow-empty', '--cleanup=verbatim', '-m', message);
    await runWithSidecar(dataset);
    await commit(formatRunMessage('Old', { cmd: ['echo', 'a b'], future: 1 }));
    await commit(`Revert "${formatRunMessage('Old', { cmd: 'x' })}"`);
    await commit('[DATALAD RUNCMD] only the tag');
    await commit(formatRunMessage('Bad JSON', { cmd: 'x' }).replace('{', '{{'));
    await commit(formatRunMessage('Escapes', '../../etc/passwd'));
    await succeed('run.execute', {
      dataset,
      message: 'Commits',
      cmd: 'echo 1 > a.md; git add a.md; git commit -qm own; echo 2 > b.md',
    });
    return dataset;
  });

  test('every kind of record is listed, and a broken one hides no other', async () => {
    const dataset = await recorded();

    const { result } = await ladingCli('run.list', { dataset });
    expect(result.runs).toMatchObject([
      { message: 'Commits', parents: [expect.any(String), expect.any(String)] },
      { cmd: "echo 'a b'", inputs: [], outputs: [], pwd: '.', exit: null },
      { cmd: 'cp {inputs} out.txt', inputs: ['in.txt'], sidecar: true, author: 'Test User' },
    ]);
    expect(result.unreadable.map(({ message, problem }) => [message, problem.code])).toEqual([
      ['Escapes', 'broken-record'],
      ['Bad JSON', 'broken-record'],
    ]);
    expect((await lading('run.show', { dataset, revision: 'HEAD' })).changed.map(({ path }) => path)).toEqual(
      ['a.md', 'b.md'],
    );
    expect((await lading('run.plan', { dataset })).steps).toMatchObject([
      { action: 'run', message: 'Commits' },
    ]);
  });

  test('a record whose sidecar is absent is named, and can be verified and rerun', async () => {
    const dataset = await recorded();

    const clone = await gitClone(dataset);
    const absent = (await lading('run.list', { dataset: clone })).unreadable.at(-1);
    expect(absent.problem).toMatchObject({ code: 'record-absent', fix: { method: 'content.get' } });
    expect(await lading('run.verify', { dataset: clone, revision: absent.commit })).toMatchObject({
      identical: ['out.txt'],
      different: [],
    });
    expect(existsSync(join(clone, '.git/annex'))).toBe(false);
    expect(await succeed('run.rerun', { dataset: clone, revision: absent.commit })).toMatchObject({
      done: 1,
    });
    expect(read(clone, 'out.txt')).toBe('in');
  });
}

test('a repository with no commit has no runs', async () => {
  const unborn = scratch();
  await git(unborn, 'init', '-q');
  expect((await lading('run.list', { dataset: unborn })).runs).toEqual([]);
});

test('inputs are got through subdatasets, results are saved in each, and absent outputs left alone stay', async () => {
  const source = await makeHierarchy();
  const dataset = await gitClone(source);
  const cmd = 'cat {inputs} > raw/sum.txt';
  await succeed('run.execute', {
    dataset,
    cmd,
    inputs: ['r*/*/c.dat', 'raw/a.dat'],
    outputs: ['raw', 'top.dat'],
    message: 'Sum',
  });
  expect(read(dataset, 'raw/sum.txt')).toBe('ccccccaaaa');
  expect(await lastMessage(join(dataset, 'raw'))).toBe(await lastMessage(dataset));
  expect(await status(dataset)).toBe('');
  const shown = await lading('run.show', { dataset, revision: 'HEAD' });
  expect(shown).toMatchObject({
    expanded: 'cat raw/deep/c.dat raw/a.dat > raw/sum.txt',
    changed: [{ path: 'raw/sum.txt', state: 'added' }],
  });
  expect(await lading('run.verify', { dataset, revision: 'HEAD' })).toMatchObject({
    identical: ['raw/sum.txt'],
    different: [],
  });
  await expect(lading('run.rerun', { dataset: join(dataset, 'raw') })).rejects.toMatchObject({
    code: 'foreign-record',
  });

  await git(source, 'annex', 'drop', '--force', 'top.dat');
  const attempt = lading('run.execute', { dataset, cmd: 'touch started', inputs: ['top.dat'] });
  await expect(attempt).rejects.toMatchObject({
    code: 'input-unavailable',
    message: expect.stringContaining('top.dat'),
  });
  expect(await status(dataset)).toBe('');
});

test('what is wrong is named before anything runs, and explicit mode saves the outputs alone', async () => {
  const dataset = await makeDataset(Object.fromEntries([...ODD_NAMES, '{a}'].map((name) => [name, name])));
  const refused = async (params, code, words) => {
    const attempt = lading('run.execute', { dataset, cmd: 'touch started', ...params });
    await expect(attempt).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
    expect(existsSync(join(dataset, 'started'))).toBe(false);
  };
  await refused({ cmd: 'touch started {inptus}' }, 'unknown-placeholder', '{inptus}');
  await refused({ inputs: ['*.nothing'] }, 'input-missing', '*.nothing');
  await refused({ outputs: ['../outside'] }, 'bad-path', '../outside');
  await refused({ pwd: 'nowhere' }, 'not-found', 'nowhere');
  await refused({ container: 'none' }, 'no-such-container', 'none');
  writeFiles(dataset, { 'notes.txt': 'mine' });
  await refused({}, 'dirty-dataset', 'notes.txt');

  const inputs = ['[1]', '[*]', 'new\nline', "it's", ' lead', '{{a}}', join(dataset, '-x')];
  const cmd = 'cat -- {inputs} > out.txt; rm a—b; touch scratch.txt';
  await succeed('run.execute', { dataset, cmd, inputs, outputs: ['out*', 'a—b'], explicit: true });
  expect(read(dataset, 'out.txt')).toBe("[1]*new\nlineit's lead{a}-x");
  expect(await status(dataset)).toBe('?? notes.txt\n?? scratch.txt');
  expect((await lading('run.list', { dataset })).runs[0].inputs).toEqual(
    inputs.with(0, '[[]1]').with(6, '-x'),
  );
});

test('a run that fails commits nothing, and what it left can be kept or discarded', async () => {
  const dataset = await makeDataset({ 'old.txt': 'old', 'idle.txt': 'idle' });
  const start = await head(dataset);
  const params = {
    dataset,
    cmd: 'echo new > old.txt; echo half > half.txt; touch mine.txt; echo oops >&2; exit 3',
    outputs: ['*.txt'],
  };
  await expect(lading('run.execute', params)).rejects.toMatchObject({
    code: 'command-failed',
    detail: 'oops',
  });
  expect(await head(dataset)).toBe(start);
  expect(lstatSync(join(dataset, 'idle.txt')).isSymbolicLink()).toBe(true);
  expect(read(dataset, '.git/COMMIT_EDITMSG')).toContain('"exit": 3');
  writeFiles(dataset, { 'mine.txt': 'edited since' });
  expect((await lading('run.leftovers', { dataset })).leftovers).toMatchObject({
    exit: 3,
    paths: ['half.txt', 'old.txt'],
  });
  await succeed('run.discard', { dataset });
  expect([await status(dataset), read(dataset, 'old.txt')]).toEqual(['?? mine.txt', 'old']);
  rmSync(join(dataset, 'mine.txt'));

  await expect(lading('run.execute', params)).rejects.toThrow('exit code 3');
  await succeed('run.keep', { dataset });
  expect((await lading('run.list', { dataset })).runs).toMatchObject([{ exit: 3 }]);
  expect(await succeed('run.rerun', { dataset })).toMatchObject({ done: 1 });
});

test('a cancelled run leaves no process, and what it wrote is listed', { tags: ['linux'] }, async () => {
  const dataset = await makeDataset();

  const running = lading('run.execute', {
    dataset,
    cmd: 'sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait',
  });
  await expect.poll(() => existsSync(join(dataset, 'pid')), { timeout: 120_000 }).toBe(true);
  const job = (await lading('job.list', {})).jobs.at(-1);
  await Promise.all([
    lading('job.cancel', { id: job.id }),
    expect(running).rejects.toMatchObject({ code: 'cancelled' }),
  ]);
  const stat = `/proc/${read(dataset, 'pid').trim()}/stat`;
  expect(existsSync(stat) ? read('/', stat) : ') Z').toContain(') Z');
  expect((await lading('run.leftovers', { dataset })).leftovers.paths).toEqual(['pid']);
});

test('on an adjusted branch the run lands on the real branch, and is verified', async () => {
  const dataset = await makeDataset({ 'in.txt': 'b\na\n', 'out.txt': 'old' });
  await git(dataset, 'annex', 'adjust', '--unlock');
  const { commit } = await succeed('run.execute', {
    dataset,
    cmd: 'sort {inputs} > {outputs}',
    inputs: ['in.txt'],
    outputs: ['out.txt'],
  });
  expect(commit).toBe(await git(dataset, 'rev-parse', 'main'));
  expect((await lading('run.list', { dataset })).runs).toMatchObject([{ commit }]);
  expect(await lading('run.verify', { dataset, revision: commit })).toMatchObject({
    identical: ['out.txt'],
    different: [],
  });
  await expect(lading('run.rerun', { dataset, branch: 'new' })).rejects.toMatchObject({
    code: 'adjusted-branch',
  });
});

test('a command too long for one argument runs, with substitutions and a temporary folder, in a plain git repository', async () => {
  const dataset = scratch();
  const names = Array.from({ length: 700 }, (_, index) => `${'n'.repeat(200)}${index}.in`);
  writeFiles(dataset, Object.fromEntries(names.map((name) => [name, 'x'])));
  await git(dataset, 'init', '-q');
  await git(dataset, 'add', '.');
  await git(dataset, 'commit', '-qm', 'Data');
  await git(dataset, 'config', 'datalad.run.substitutions.result', 'count.txt');
  const cmd = 'cat {inputs} > {tmpdir}/all; wc -c < {tmpdir}/all > {result}';
  await succeed('run.execute', { dataset, cmd, inputs: ['**/*.in'], outputs: ['{result}'] });
  expect(read(dataset, 'count.txt').trim()).toBe('700');
  expect((await lading('run.list', { dataset })).runs).toMatchObject([{ cmd, outputs: ['count.txt'] }]);
  expect(await lading('run.verify', { dataset, revision: 'HEAD' })).toMatchObject({
    identical: ['count.txt'],
  });
});
