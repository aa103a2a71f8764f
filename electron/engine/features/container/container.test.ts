import { existsSync, lstatSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pack } from 'tar-stream';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  recordSubdataset,
  saveFiles,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { standIns, startPodman } from '../../../../e2e/support/podman';
import { oraclePath, scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { exec, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { forThisMachine } from '../../model/containers/runtimes';
import { unpackImage } from './unpack-image';

const read = (root, path) => readFileSync(join(root, path), 'utf8');
const newest = async (dataset) => (await lading('run.list', { dataset })).runs[0];
const IMAGE = '.datalad/environments/tools/image';

afterEach(() => vi.unstubAllEnvs());

describe('with Podman', { tags: ['podman', 'datalad'] }, () => {
  let engine;
  beforeAll(async () => {
    engine = await startPodman();
    Object.assign(process.env, engine.env);
  });
  afterAll(() => engine.stop());

  /** DataLad, with the Python that has its container extension. */
  const datalad = (cwd, ...args) =>
    exec(cwd, 'datalad', args, {
      env: { PATH: [engine.docker.folder, '/usr/bin', oraclePath].join(delimiter) },
    });

  test("Docker is called as DataLad's adapter calls it, and Podman goes on without a network that it cannot set up", async () => {
    const dataset = await makeDataset();
    const archive = join(scratch(), 'saved.tar');
    await engine.podman('save', '-o', archive, engine.image);
    const id = `sha256:${await engine.podman('image', 'inspect', '--format={{.Id}}', engine.image)}`;
    const tools = standIns({
      docker: `case $1 in save) cp ${archive} "$3";; load) cat > /dev/null;; run) echo $$;; esac`,
      podman: `case "$*" in images*) echo ${id};; *--network=none*) echo offline;; *) echo 'Error: netavark: no bridge' >&2; exit 126;; esac`,
    });
    vi.stubEnv('PATH', tools.path);
    vi.stubEnv('LADING_CONTAINER_ENGINE', 'docker');
    await succeed('container.add', { dataset, name: 'tools', url: 'dhub://library/tools:1' });
    await succeed('run.execute', { dataset, cmd: 'echo "a b" > out.txt', container: 'tools' });
    const user = `${process.getuid()}:${process.getgid()}`;
    expect(tools.calls().map((call) => call.replace(/\S+image\.tar|lading-[\w-]{36}/, 'X'))).toEqual([
      'docker pull library/tools:1',
      'docker save -o X library/tools:1',
      'docker images --all --quiet --no-trunc',
      'docker load --quiet',
      `docker run -v ${dataset}:/tmp -w /tmp --rm --interactive --name X -u ${user} ${id} echo a b`,
    ]);
    vi.stubEnv('LADING_CONTAINER_ENGINE', 'podman');
    await succeed('run.rerun', { dataset });
    expect(read(dataset, 'out.txt')).toBe('offline\n');
  });

  const added = stage(async () => {
    const source = await makeDataset({ 'in.txt': 'b\na\n' });
    const { code } = await ladingCli('container.add', { dataset: source, name: 'tools', url: engine.image });
    return { source, code };
  });

  test("an image of Podman's is saved in the annex", async () => {
    const { source, code } = await added();
    expect(code).toBe(0);
    expect(await git(source, 'log', '-1', '--format=%s')).toBe(
      "[DATALAD] Configure containerized environment 'tools'",
    );
    expect(lstatSync(join(source, IMAGE, 'manifest.json')).isSymbolicLink()).toBe(true);
  });

  const runByBoth = stage(async () => {
    const { source } = await added();
    const cmd = "sh -c 'sort {inputs} /etc/where > {outputs}'";
    await succeed('run.execute', {
      dataset: source,
      cmd,
      inputs: ['in.txt'],
      outputs: ['out.txt'],
      container: '',
    });
    const ours = await newest(source);
    await datalad(source, 'containers-run', '-i', 'in.txt', '-o', 'theirs.txt', cmd);
    const theirs = await newest(source);
    return { source, ours, theirs };
  });

  test("a step runs in a real container, and its record is DataLad's", async () => {
    const { source, ours, theirs } = await runByBoth();
    expect(read(source, 'out.txt')).toBe('a\nb\ninside the container\n');
    expect([ours.cmd, ours.extraInputs]).toEqual([theirs.cmd, theirs.extraInputs]);
  });

  const inputChanged = stage(async () => {
    const runs = await runByBoth();
    const { source } = runs;
    rmSync(join(source, 'in.txt'));
    await saveFiles(source, { 'in.txt': 'c\n' });
    return runs;
  });

  test("DataLad repeats Lading's record", async () => {
    const { source, ours } = await inputChanged();
    await datalad(source, 'rerun', ours.commit);
    expect(read(source, 'out.txt')).toBe('c\ninside the container\n');
  });

  test("Lading repeats DataLad's record in a clone, with no image loaded and no Python", async () => {
    const { source, theirs } = await inputChanged();

    const dataset = await gitClone(source);
    await engine.podman('rmi', '--all');
    const python = standIns({ python3: 'exit 97', python: 'exit 97' });
    vi.stubEnv('PATH', python.path);
    const listed = await ladingCli('container.list', { dataset });
    expect(listed.result.containers).toMatchObject([{ name: 'tools', image: IMAGE, content: 'absent' }]);
    await succeed('run.rerun', { dataset, revision: theirs.commit });
    expect(read(dataset, 'theirs.txt')).toBe('c\ninside the container\n');
    expect(python.calls()).toEqual([]);
    expect((await lading('run.show', { dataset, revision: 'HEAD' })).container).toEqual({
      name: 'tools',
      image: IMAGE,
    });
  });

  test('a cancel ends the container', async () => {
    const dataset = await gitClone((await added()).source);

    const running = lading('run.execute', {
      dataset,
      cmd: "sh -c ': > started; sleep 600'",
      container: 'tools',
    });
    await expect.poll(() => existsSync(join(dataset, 'started')), { timeout: 120_000 }).toBe(true);
    const { id } = (await lading('job.list', {})).jobs.at(-1);
    await Promise.all([
      lading('job.cancel', { id }),
      expect(running).rejects.toMatchObject({ code: 'cancelled' }),
    ]);
    await expect.poll(() => engine.podman('ps', '--quiet'), { timeout: 60_000, interval: 500 }).toBe('');
  });

  test('DataLad lists the containers that Lading has added and not removed', async () => {
    const [dataset, folder] = [await makeDataset(), scratch()];
    writeFiles(folder, { tools: 'tools', wrapper: 'wrapper' });
    for (const name of ['tools', 'wrapper'])
      await succeed('container.add', { dataset, name, url: join(folder, name) });
    await succeed('container.remove', { dataset, name: 'tools', removeImage: true });
    expect(await datalad(dataset, 'containers-list')).toBe('wrapper -> .datalad/environments/wrapper/image');
  });
});

test("Singularity and Apptainer get the documented calls, for a subdataset's container that is installed and got on demand", async () => {
  const source = await makeDataset({ 'code/README.md': 'Code' });
  const inner = await addSubdataset(source, 'envs');
  const body =
    'case $1 in build) echo "$3" > "$2";; exec) shift 3; cat "$1"; echo $DATALAD_CONTAINER_NAME;; esac';
  const singularity = standIns({ singularity: body });
  const plainPath = process.env.PATH;
  await expect(
    lading('container.add', { dataset: inner, name: 'tools', url: 'docker://tools:1' }),
  ).rejects.toMatchObject({
    code: 'missing-runtime',
    message: expect.stringContaining('Singularity or Apptainer'),
  });
  vi.stubEnv('PATH', singularity.path);
  await succeed('container.add', { dataset: inner, name: 'tools', url: 'docker://tools:1' });
  expect(singularity.calls()).toEqual(['singularity build image docker://tools:1']);
  expect((await lading('container.list', { dataset: inner })).containers[0].callFormat).toBe(
    'singularity exec {img} {cmd}',
  );
  await succeed('container.update', {
    dataset: inner,
    name: 'tools',
    callFormat: 'singularity exec -B {{pwd}} {img} {cmd}',
  });
  await recordSubdataset(source, 'envs');
  expect((await lading('container.list', { dataset: source })).containers).toEqual([]);
  expect((await lading('container.list', { dataset: source, recursive: true })).containers).toMatchObject([
    { name: 'envs/tools', image: `envs/${IMAGE}`, content: 'here' },
  ]);

  const dataset = await gitClone(source);
  const params = { dataset, cmd: 'analyse > out.txt', pwd: 'code', container: 'envs/tools' };
  vi.stubEnv('PATH', plainPath);
  await expect(lading('run.execute', params)).rejects.toMatchObject({ code: 'missing-runtime' });
  const apptainer = standIns({ apptainer: body });
  vi.stubEnv('PATH', apptainer.path);
  await succeed('run.execute', params);
  expect(apptainer.calls()).toEqual([`apptainer exec -B ${dataset}/code ../envs/${IMAGE} analyse`]);
  expect(read(dataset, 'code/out.txt')).toBe('docker://tools:1\nenvs/tools\n');
  expect(await newest(dataset)).toMatchObject({
    cmd: `singularity exec -B {pwd} ../envs/${IMAGE} analyse > out.txt`,
    extraInputs: [`../envs/${IMAGE}`],
  });

  for (const root of [join(dataset, 'envs'), inner]) await git(root, 'annex', 'drop', '--force', '--all');
  await expect(lading('run.rerun', { dataset })).rejects.toMatchObject({ code: 'input-unavailable' });
  expect(apptainer.calls()).toHaveLength(1);
});

test('an image is added from the web or a file, updated and removed, and a failure changes nothing', async () => {
  const dataset = await makeDataset();
  const folder = scratch();
  writeFiles(folder, { 'tools.sif': 'first' });
  writeFileSync(join(folder, 'wrapper'), '#!/bin/sh\necho "wrapped $*"\n', { mode: 0o755 });
  const server = await serveFiles(folder);
  try {
    await succeed('container.add', {
      dataset,
      name: 'tools',
      url: `${server.url}/tools.sif`,
      callFormat: 'cat {img} {cmd}',
    });
    expect(await git(dataset, 'annex', 'whereis', IMAGE)).toContain(server.url);
    writeFiles(folder, { 'tools.sif': 'second' });
    await succeed('container.update', { dataset, name: 'tools' });
    expect(read(dataset, IMAGE)).toBe('second');
    const before = await git(dataset, 'rev-parse', 'HEAD');
    for (const [method, params, code] of [
      ['update', { url: `${server.url}/gone` }, 'download-failed'],
      ['add', { url: join(folder, 'wrapper') }, 'container-exists'],
      ['add', { name: '../x', url: 'x' }, 'bad-name'],
      ['add', { name: 'x', url: join(folder, 'gone') }, 'not-found'],
      ['add', { name: 'x', url: 'dhub://--help' }, 'bad-source'],
      ['add', { name: 'x', url: 'x', callFormat: 'run {pwd} {cmd}' }, 'unknown-placeholder'],
    ] as const)
      await expect(
        lading(`container.${method}`, { dataset, name: 'tools', ...params }),
      ).rejects.toMatchObject({ code });
    expect([await git(dataset, 'rev-parse', 'HEAD'), await git(dataset, 'status', '--porcelain')]).toEqual([
      before,
      '',
    ]);
    expect(read(dataset, IMAGE)).toBe('second');
  } finally {
    await server.stop();
  }
  await succeed('container.add', { dataset, name: 'wrapper', url: join(folder, 'wrapper') });
  await expect(lading('run.execute', { dataset, cmd: 'x', container: '' })).rejects.toThrow('tools, wrapper');
  await succeed('container.remove', { dataset, name: 'tools', removeImage: true });
  await succeed('run.execute', { dataset, cmd: 'x > out.txt', container: '' });
  expect([read(dataset, 'out.txt'), existsSync(join(dataset, IMAGE))]).toEqual(['wrapped x\n', false]);
});

test('a shub:// image is fetched through the hub, and a clone gets it the same way', async () => {
  const [source, folder] = [await makeDataset(), scratch()];
  const hub = await serveFiles(folder);
  try {
    writeFiles(folder, {
      'api/lab/tools:1': JSON.stringify({ image: `${hub.url}/tools.simg` }),
      'tools.simg': 'image',
    });
    await git(source, 'config', '--global', 'lading.shub.api', `${hub.url}/api/`);
    await succeed('container.add', { dataset: source, name: 'tools', url: 'shub://lab/tools:1' });
    const dataset = await gitClone(source);
    await git(dataset, 'remote', 'set-url', 'origin', join(folder, 'gone'));
    await succeed('content.get', { dataset, paths: [IMAGE] });
    expect(read(dataset, IMAGE)).toBe('image');
    expect((await lading('container.list', { dataset })).containers).toMatchObject([
      { callFormat: 'singularity exec {img} {cmd}', updateUrl: 'shub://lab/tools:1' },
    ]);
  } finally {
    await hub.stop();
  }
});

test('any Python that a record names gives way to the adapter', () => {
  for (const python of ['python', '/opt/env-3/bin/python3.11', '"C:\\Program Files\\python.exe"'])
    expect(forThisMachine(`cd x && ${python} -m datalad_container.adapters.docker run i c`)).toBe(
      'cd x && lading-docker-adapter run i c',
    );
  expect(forThisMachine("sh -c 'python -m datalad_container.adapters.docker run i c'")).toBe(
    "sh -c 'lading-docker-adapter run i c'",
  );
});

test('a saved image cannot write or read outside its folder', async () => {
  const base = scratch();
  writeFiles(base, { secret: 'secret' });
  const manifest = JSON.stringify([{ Config: 'c.json', Layers: ['layer.tar'] }]);
  for (const header of [
    { name: '../escaped' },
    { name: 'layer.tar', type: 'symlink', linkname: '../secret' },
  ] as const) {
    const archive = pack();
    archive.entry({ name: 'manifest.json' }, manifest);
    archive.entry(header, '');
    archive.finalize();
    writeFileSync(join(base, 'image.tar'), await buffer(archive));
    await expect(
      unpackImage(join(base, 'image.tar'), join(base, 'image'), new AbortController().signal),
    ).rejects.toMatchObject({ code: 'bad-path' });
  }
  expect([existsSync(join(base, 'escaped')), existsSync(join(base, 'image/layer.tar'))]).toEqual([
    false,
    false,
  ]);
});
