import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { importHistory } from '../../../../e2e/support/histories';
import { serveFiles } from '../../../../e2e/support/http';
import { startPodman } from '../../../../e2e/support/podman';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const read = (dataset, path) => readFileSync(join(dataset, path), 'utf8');
const jobsOf = async (dataset) => (await lading('batch.list', { dataset })).batches[0].jobs;
const statesOf = async (dataset) => (await jobsOf(dataset)).map(({ state }) => state);

const odd = `it's $(touch x) [1]`;

const throughSubdatasets = stage(async () => {
  const source = await makeDataset({ [`in/${odd}/a.dat`]: 'odd', 'unused.dat': 'u' });
  await addSubdataset(source, 'in/sub', { 'a.dat': 'sub' });
  await addSubdataset(source, 'derived');
  const dataset = await gitClone(source);

  const { code, result } = await ladingCli('run.batch', {
    dataset,
    each: 'in/*',
    cmd: 'test ! -e unused.dat && tr a-z A-Z < {inputs} | tee "derived/{item.name}.dat" > {outputs[0]}',
    inputs: ['{item}/a.dat'],
    outputs: ['out/{item.name}.dat', 'derived/{item.name}.dat'],
    scheduler: 'local',
  });
  return { dataset, code, result, head: await git(dataset, 'rev-parse', 'HEAD') };
});

test('each job gets only its inputs, and its results are merged, through subdatasets', async () => {
  const { dataset, code, result } = await throughSubdatasets();
  expect([code, result]).toMatchObject([0, { done: 2, failures: [] }]);
  expect(
    [`out/${odd}.dat`, 'out/sub.dat', `derived/${odd}.dat`, 'derived/sub.dat'].map((path) =>
      read(dataset, path),
    ),
  ).toEqual(['ODD', 'SUB', 'ODD', 'SUB']);
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
  expect(existsSync(join(dataset, 'in/sub/.git'))).toBe(false);
});

test("the jobs' own clones leave no trace in git-annex's logs", async () => {
  const { dataset } = await throughSubdatasets();
  expect((await lading('content.whereis', { dataset, path: 'out/sub.dat' })).copies).toMatchObject([
    { here: true },
  ]);
  expect((await git(dataset, 'show', 'git-annex:uuid.log')).split('\n')).toHaveLength(2);
});

test("a batch's records are one node of the graph, and none is stale", async () => {
  const { dataset } = await throughSubdatasets();
  expect((await lading('lineage.graph', { dataset })).nodes.filter(({ runs }) => runs.length)).toMatchObject([
    { kind: 'batch', count: 2 },
  ]);
  expect((await lading('run.stale', { dataset })).stale).toEqual([]);
});

test('merging a batch again changes nothing', async () => {
  const { dataset, result, head } = await throughSubdatasets();
  expect(await succeed('batch.merge', { dataset, id: result.id })).toMatchObject({ done: 0 });
  expect(await git(dataset, 'rev-parse', 'HEAD')).toBe(head);
});

const oddRun = async (dataset) =>
  (await lading('run.list', { dataset })).runs.find(({ cmd }) => cmd.includes('touch')).commit;

test("DataLad reruns a job's record to the same result", { tags: ['datalad'] }, async () => {
  const { dataset, head } = await throughSubdatasets();
  await datalad(dataset, 'rerun', await oddRun(dataset));
  expect(await git(dataset, 'rev-parse', 'HEAD')).toBe(head);
});

test("Lading reruns a job's record to the same result", async () => {
  const { dataset, head } = await throughSubdatasets();
  await succeed('run.rerun', { dataset, revision: await oddRun(dataset) });
  expect(await git(dataset, 'rev-parse', 'HEAD')).toBe(head);
});

test('jobs that wrote one path, or a path that changed since, are reported and kept on branches', async () => {
  const scripts = {
    a: 'echo a > same',
    b: 'echo b > same',
    c: 'echo c > mine',
    d: 'echo d > own',
    e: ':',
    f: 'echo f > x',
    g: 'mkdir x; echo g > x/y',
  };
  const dataset = await importHistory([
    { files: Object.fromEntries(Object.entries(scripts).map(([name, text]) => [`jobs/${name}`, text])) },
  ]);
  const { id } = await succeed('batch.start', { dataset, each: 'jobs/*', cmd: 'sh {item}' });
  writeFiles(dataset, { mine: 'mine' });
  await expect(lading('batch.merge', { dataset, id, wait: true })).rejects.toMatchObject({
    code: 'dirty-dataset',
  });
  await expect(lading('batch.remove', { dataset, id })).rejects.toMatchObject({ code: 'unmerged-results' });
  await git(dataset, 'add', 'mine');
  await git(dataset, 'commit', '-qm', 'Mine');

  const report = await lading('batch.merge', { dataset, id });
  expect(report).toMatchObject({ done: 1, skipped: 1 });
  expect(await statesOf(dataset)).toEqual([
    'conflict',
    'conflict',
    'conflict',
    'merged',
    'merged',
    'conflict',
    'conflict',
  ]);
  expect(report.failures[0].message).toContain('It wrote same, and so did the job for jobs/b');
  expect([read(dataset, 'mine'), read(dataset, 'own'), existsSync(join(dataset, 'same'))]).toEqual([
    'mine',
    'd\n',
    false,
  ]);
  expect(await git(dataset, 'show', `batch/${id}/1-1:same`)).toBe('b');
  await succeed('batch.remove', { dataset, id, discard: true });
  expect((await lading('batch.list', { dataset })).batches).toEqual([]);
});

test.each([
  [{ each: 'nothing*' }, 'no-items'],
  [{ each: '../*' }, 'bad-path'],
  [{ cmd: 'echo {itme}' }, 'unknown-placeholder'],
  [{ cmd: undefined }, 'bad-params'],
])('%o is refused before anything starts', async (change, code) => {
  const dataset = await importHistory([{ files: { a: '' } }]);
  await expect(lading('run.batch', { dataset, each: '*', cmd: 'true', ...change })).rejects.toMatchObject({
    code,
  });
  expect((await lading('batch.list', { dataset })).batches).toEqual([]);
});

const splitTable = stage(async () => {
  const served = scratch();
  writeFiles(served, { one: '1', two: '22' });
  const server = await serveFiles(served);
  const folder = scratch();
  const table = `Who,link,2021\n,,kg\nann,${server.url}/one,scän\nbob,${server.url}/two,scan\n`;
  writeFiles(folder, { 'urls.csv': Buffer.from(table, 'latin1') });
  const dataset = await makeDataset();
  const recipe = {
    table: join(folder, 'urls.csv'),
    encoding: 'windows-1252',
    urlFormat: '{1}',
    filenameFormat: '{who}//{2021}.dat',
    column: 'who',
  };
  const report = await succeed('run.batch', { dataset, import: recipe }).finally(server.stop);
  return { dataset, server, report };
});

test('a URL table is split by a column, and each job makes its subdataset', async () => {
  const { dataset, server, report } = await splitTable();
  expect(report).toMatchObject({ done: 2 });
  expect([read(dataset, 'ann/scän.dat'), read(dataset, 'bob/scan.dat')]).toEqual(['1', '22']);
  expect((await lading('content.whereis', { dataset, path: 'bob/scan.dat' })).urls).toEqual([
    `${server.url}/two`,
  ]);
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('DataLad lists the subdatasets that the jobs made', { tags: ['datalad'] }, async () => {
  const { dataset } = await splitTable();
  expect(await datalad(dataset, '-f', '{gitmodule_name}', 'subdatasets')).toBe('ann\nbob');
});

test('a job runs in a container, and is merged into an adjusted branch', { tags: ['podman'] }, async ({
  onTestFinished,
}) => {
  const { env, image, stop } = await startPodman();
  onTestFinished(async () => void (await stop()));
  const dataset = await makeDataset({ 'a/in.dat': 'a\n' });
  expect((await ladingCli('container.add', { dataset, name: 'tools', url: image }, env)).code).toBe(0);
  await git(dataset, 'annex', 'adjust', '--unlock');
  const request = { dataset, each: 'a', container: 'tools', inputs: ['{item}'], outputs: ['{item}.dat'] };
  const { result } = await ladingCli(
    'run.batch',
    { ...request, cmd: 'cat /etc/where {item}/in.dat > {outputs}' },
    env,
  );
  expect(result).toMatchObject({ done: 1, failures: [] });
  expect(read(dataset, 'a.dat')).toBe('inside the container\na\n');
  expect(await git(dataset, 'status', '--porcelain', '--branch')).toBe('## adjusted/main(unlocked)');
  expect(await git(dataset, 'ls-tree', 'main', 'a.dat')).toMatch(/^120000/);
});
