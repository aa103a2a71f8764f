import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { idOf, makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { git } from '../../../../e2e/support/tools';

const read = (...parts) => readFileSync(join(...parts), 'utf8');

async function pushToStore(dataset, name, store) {
  await succeed('sibling.createRia', { dataset, name, url: `ria+file://${store}`, newStoreOk: true });
  await git(dataset, 'push', '-q', name, 'main');
}

test('an old version finds its subdataset at the address that the newest one records', async () => {
  const sub = await makePlain({ 'a.txt': 'a' });
  const top = await makePlain({}, { sub: await recordOf(sub, { url: join(scratch(), 'gone') }) });
  await git(top, 'tag', 'v1');
  await git(top, 'config', '-f', '.gitmodules', 'submodule.sub.url', sub);
  await git(top, 'commit', '-qam', 'The subdataset has moved');
  const destination = join(scratch(), 'old');
  await succeed('dataset.clone', { source: top, destination, branch: 'v1', recursive: true });
  expect(read(destination, 'sub/a.txt')).toBe('a');
});

test('each store of the top dataset is asked by id, at every level, though the clone came from elsewhere', async () => {
  const [empty, full] = [scratch(), scratch()];
  const deep = await makePlain({ 'a.txt': 'a' });
  await pushToStore(deep, 'full', full);
  const sub = await makePlain({}, { deep: await recordOf(deep, { url: './deep' }) });
  const top = await makeDataset();
  await succeed('dataset.clone', { source: sub, destination: join(top, 'sub'), into: top });
  await pushToStore(top, 'empty', empty);
  await pushToStore(top, 'full', full);
  const dataset = await gitClone(top);
  renameSync(full, `${full}-away`);
  const [{ sources }] = (await lading('dataset.install', { dataset, recursive: true })).failures;
  const id = await idOf(deep);
  expect(sources).toEqual(
    expect.arrayContaining([
      expect.objectContaining({
        source: `ria+file://${empty}#${id}`,
        message: expect.stringContaining('no dataset'),
      }),
      expect.objectContaining({
        source: `ria+file://${full}#${id}`,
        message: expect.stringContaining('no RIA store'),
      }),
    ]),
  );
  renameSync(`${full}-away`, full);
  await succeed('dataset.install', { dataset, recursive: true });
  expect(read(dataset, 'sub/deep/a.txt')).toBe('a');
});

test('a relative source holds when the project moves, and when the subdataset moves in it', async () => {
  const [project, moved] = [join(scratch(), 'project'), join(scratch(), 'moved')];
  mkdirSync(project);
  const raw = await makeDataset({ 'a.dat': 'a' }, join(project, 'raw'));
  const study = await makePlain({}, {}, join(project, 'study'));
  const source = relative(process.cwd(), raw);
  await succeed('dataset.clone', { source, destination: join(study, 'in/raw'), into: study });
  expect(await git(study, 'config', '-f', '.gitmodules', 'submodule.in/raw.url')).toBe('../raw');
  renameSync(project, moved);
  const dataset = join(moved, 'study');
  await succeed('files.move', { dataset, moves: [{ from: 'in/raw', to: 'raw' }] });
  await succeed('content.get', { dataset, paths: ['raw/a.dat'] });
  expect(read(dataset, 'raw/a.dat')).toBe('a');
});

test("a store's version may be a commit, whole or by its first digits", async () => {
  const [store, source] = [scratch(), await makePlain({ 'v.txt': 'one' })];
  const first = await git(source, 'rev-parse', 'HEAD');
  writeFileSync(join(source, 'v.txt'), 'two');
  await git(source, 'commit', '-qam', 'Two');
  await pushToStore(source, 's', store);
  const address = `ria+file://${store}#${await idOf(source)}`;
  const cloneAt = async (version) => {
    const destination = join(scratch(), 'clone');
    await lading('dataset.clone', { source: `${address}@${version}`, destination });
    return [read(destination, 'v.txt'), await git(destination, 'status', '--porcelain')];
  };
  for (const version of [first, first.slice(0, 8)]) expect(await cloneAt(version)).toEqual(['one', '']);
  await expect(cloneAt('0123abcd')).rejects.toMatchObject({ code: 'no-such-branch' });
});

test('a clone and a fetch are repeated after a 503 or a reset, and not after a refused login', async () => {
  const source = await makePlain({ 'a.txt': 'a' });
  await git(source, 'update-server-info');
  let faults: (number | 'reset')[] = [503, 'reset'];
  const web = await serveFiles(source, {
    intercept(request, response) {
      const fault = faults.shift();
      return fault && Boolean(fault === 'reset' ? request.socket.destroy() : response.writeHead(fault).end());
    },
  });
  onTestFinished(web.stop);
  const [url, dataset] = [`${web.url}/.git`, join(scratch(), 'clone')];
  await succeed('dataset.clone', { source: url, destination: dataset });
  writeFileSync(join(source, 'a.txt'), 'b');
  await git(source, 'commit', '-qam', 'Two');
  await git(source, 'update-server-info');
  faults = [503];
  await succeed('dataset.update', { dataset });
  expect(await git(dataset, 'show', 'origin/main:a.txt')).toBe('b');
  faults = [401, 401];
  const refused = lading('dataset.clone', { source: url, destination: join(scratch(), 'clone') });
  await expect(refused).rejects.toMatchObject({ code: 'login-needed' });
  expect(faults).toEqual([401]);
});

test('an address that needs a helper names its package, and is cloned once that is installed', async () => {
  const [bin, source, destination] = [scratch(), await makePlain({ 'a.txt': 'a' }), join(scratch(), 'clone')];
  const clone = () => lading('dataset.clone', { source: 'osf://abcde', destination });
  await expect(clone()).rejects.toMatchObject({
    code: 'missing-tool',
    message: expect.stringContaining('datalad-osf'),
  });
  expect(existsSync(destination)).toBe(false);
  const helper = `#!/bin/sh\nread -r _; printf 'connect\\n\\n'; read -r _; echo; exec git upload-pack '${source}'\n`;
  writeFileSync(join(bin, 'git-remote-osf'), helper, { mode: 0o755 });
  vi.stubEnv('PATH', bin + delimiter + process.env.PATH);
  onTestFinished(() => void vi.unstubAllEnvs());
  await clone();
  expect(read(destination, 'a.txt')).toBe('a');
});
