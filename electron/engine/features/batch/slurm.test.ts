// @module-tag slurm
// @module-tag sshd

import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { importHistory } from '../../../../e2e/support/histories';
import { checkout, scratch } from '../../../../e2e/support/sandbox';
import { startSlurm } from '../../../../e2e/support/slurm';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

let slurm;
let sshd;
let overSsh;
beforeAll(async () => {
  [slurm, sshd] = await Promise.all([startSlurm({ arraySize: 16 }), startSshd()]);
  overSsh = { host: sshd.host, setup: slurm.setup, lading: join(checkout, 'bin/lading'), scratch: scratch() };
});
afterAll(() => Promise.all([slurm?.stop(), sshd?.stop()]));

const batchOf = async (dataset) => (await lading('batch.list', { dataset })).batches[0];
const patiently = { timeout: 280_000, interval: 200 };

test.each(['directly', 'over SSH'])(
  '20 jobs run %s; one fails, one is killed, and both are retried',
  async (way) => {
    const names = Array.from({ length: 20 }, (_, index) =>
      index === 19 ? "z '$(exit 1)\n%a" : `s${index + 10}`,
    );
    const signs = scratch();
    const script = `if [ ! -e ${signs}/mended ]; then case $1 in
    */s11) echo no such voxel >&2; exit 3;;
    */s12) echo $SLURM_ARRAY_JOB_ID'_'$SLURM_ARRAY_TASK_ID > ${signs}/id; mv ${signs}/id ${signs}/stuck; sleep 600;;
  esac; fi
  cat "$1/in" > "$1/out"`;
    const dataset = await importHistory([
      { files: { 'job.sh': script, ...Object.fromEntries(names.map((name) => [`sub/${name}/in`, name])) } },
    ]);
    const where = way === 'directly' ? { setup: slurm.setup, scratch: scratch() } : overSsh;
    const cluster = { ...where, partition: 'short', account: 'bats', time: '30', cpus: 1 };
    const request = {
      dataset,
      each: 'sub/*',
      cmd: 'sh job.sh {item}',
      inputs: ['{item}/in'],
      outputs: ['{item}/out'],
    };
    const ended = ladingCli('run.batch', { ...request, scheduler: 'slurm', cluster });

    await expect.poll(() => existsSync(join(signs, 'stuck')), patiently).toBe(true);
    const stuck = readFileSync(join(signs, 'stuck'), 'utf8').trim();
    expect(await slurm.slurm('squeue', '-h', '-j', stuck, '-o', '%P %a %l')).toBe('short bats 30:00');
    if (cluster.host) sshd.dropConnections();
    await slurm.slurm('scancel', stuck);
    const { code, result } = await ended;
    expect([code, result]).toMatchObject([
      1,
      {
        done: 18,
        failures: [
          { path: 'sub/s11', code: 'command-failed' },
          { path: 'sub/s12', code: 'job-killed' },
        ],
      },
    ]);
    const { id } = result;
    expect((await lading('batch.log', { dataset, id, job: 1 })).text).toContain('no such voxel');

    writeFiles(signs, { mended: '' });
    expect(await succeed('batch.retry', { dataset, id })).toMatchObject({ done: 2, skipped: 18 });
    expect(await succeed('batch.merge', { dataset, id, wait: true })).toMatchObject({ done: 2 });
    expect(names.map((name) => readFileSync(join(dataset, 'sub', name, 'out'), 'utf8'))).toEqual(names);
    expect((await lading('run.list', { dataset })).runs).toHaveLength(20);
    expect(
      (await lading('lineage.graph', { dataset })).nodes.filter(({ runs }) => runs.length),
    ).toMatchObject([{ kind: 'batch', count: 20 }]);
  },
);

test('what the cluster lacks and what Slurm rejects are named, and leave nothing behind', async () => {
  const dataset = await importHistory([{ files: { a: '' } }]);
  const start = (change) =>
    lading('batch.start', {
      dataset,
      each: '*',
      cmd: 'true',
      scheduler: 'slurm',
      cluster: { ...overSsh, ...change },
    });
  await expect(start({ lading: '/no/lading' })).rejects.toMatchObject({
    code: 'cluster-not-ready',
    message: expect.stringMatching(/lacks:\n• Lading's headless bundle[^•]*$/),
  });
  await expect(start({ partition: 'long' })).rejects.toMatchObject({
    code: 'submission-rejected',
    message: expect.stringContaining('Invalid partition'),
  });
  expect(await batchOf(dataset)).toBeUndefined();
});

test('through a RIA store, content stays in the store; a lost connection is shown, and a job is cancelled', async () => {
  const server = await startSshd();
  const dataset = await makeDataset({ 'a/in.dat': 'a', 'b/in.dat': 'b' });
  await succeed('sibling.createRia', {
    dataset,
    name: 'store',
    url: `ria+${server.url(join(scratch(), 'store'))}`,
    newStoreOk: true,
  });
  const folder = scratch();
  const { id } = await succeed('batch.start', {
    ...{
      dataset,
      each: '[ab]',
      inputs: ['{item}/in.dat'],
      outputs: ['{item}/out.dat'],
      scheduler: 'slurm',
      atOnce: 1,
    },
    cmd: '[ {item} = a ] || sleep 600; tr a-z A-Z < {inputs} > {outputs}',
    cluster: { ...overSsh, host: server.host, via: 'store', folder },
  });
  const states = async () => (await batchOf(dataset)).jobs.map(({ state }) => state);
  await expect.poll(states, patiently).toEqual(['finished', 'running']);

  renameSync(server.keyFile, `${server.keyFile}.away`);
  server.dropConnections();
  expect(await batchOf(dataset)).toMatchObject({
    problem: { message: expect.any(String) },
    jobs: [{ state: 'finished' }, { state: 'running' }],
  });
  renameSync(`${server.keyFile}.away`, server.keyFile);

  await succeed('batch.cancel', { dataset, id });
  await expect.poll(() => slurm.slurm('squeue', '-h'), patiently).toBe('');
  await succeed('batch.merge', { dataset, id });
  expect(await states()).toEqual(['merged', 'cancelled']);
  expect((await lading('content.whereis', { dataset, path: 'a/out.dat' })).copies).toMatchObject([
    { name: 'store-storage' },
  ]);
  await succeed('content.get', { dataset, paths: ['a/out.dat'] });
  expect(readFileSync(join(dataset, 'a/out.dat'), 'utf8')).toBe('A');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
  await succeed('batch.remove', { dataset, id });
  expect(existsSync(join(folder, id))).toBe(false);
  await server.stop();
});
