import { chmodSync, existsSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { startProxy } from '../../../../e2e/support/network';
import { keyOf } from '../../../../e2e/support/remotes';
import { filesUnder } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git, writeFiles } from '../../../../e2e/support/tools';

async function servedDataset(count, options = {}) {
  const files = Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, `content ${at}`]));
  const [site, dataset] = [scratch(), await makeDataset(files)];
  writeFiles(site, files);
  const web = await serveFiles(site, options);
  onTestFinished(web.stop);
  const input = Object.entries(files).map(([name, text]) => `${keyOf(name, text)} ${web.url}/${name}\n`);
  await exec(dataset, 'git', ['annex', 'registerurl', '--batch'], { input: input.join('') });
  return { site, dataset, web };
}

const messagesOf = ({ failures }) => Object.fromEntries(failures.map(({ path, message }) => [path, message]));

test('a drop asks a server for many copies at once, and keeps each file that it must', async () => {
  const { site, dataset, web } = await servedDataset(40);
  await git(dataset, 'annex', 'unlock', 'f10', 'f11');
  writeFiles(dataset, { '.git/info/attributes': 'f3 annex.numcopies=2\n' });
  await git(dataset, 'annex', 'required', 'here', 'include=f4');
  await git(dataset, 'commit', '-q', '-m', 'Unlock');
  rmSync(join(site, 'f0'));
  writeFileSync(join(site, 'f1'), 'a stump');
  const waiting = [];
  web.options.intercept = async ({ url, headers }) => {
    if (headers['user-agent'] === 'Lading') return undefined;
    // It goes after Lading has seen it, and before git-annex asks.
    if (url === '/f2') rmSync(join(site, 'f2'), { force: true });
    // The first of git-annex's questions is answered only once there is a second.
    await new Promise((go) => waiting.push(go) > 1 && waiting.map((one) => one()));
    return undefined;
  };
  const report = await lading('content.drop', { dataset, paths: ['.'] });
  expect(messagesOf(report)).toEqual({
    f0: expect.stringContaining('no longer there'),
    f1: expect.stringContaining('no longer there'),
    f2: expect.stringContaining('could not be verified'),
    f3: expect.stringContaining('2 other copies are required'),
    f4: expect.stringContaining('set to require it'),
  });
  expect(report.done).toBe(35);
  expect(await git(dataset, 'annex', 'find', '--in=here')).toBe('f0\nf1\nf2\nf3\nf4');
  expect(await git(dataset, 'annex', 'find', '--copies=2')).toBe('f0\nf1\nf2\nf3\nf4');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('a drop says why a server could not be asked, and offers the fix', { tags: ['linux'] }, async () => {
  const { dataset } = await servedDataset(1, { host: '127.0.0.2' });
  expect((await lading('content.drop', { dataset, paths: ['f0'] })).failures).toMatchObject([
    {
      code: 'unsafe-drop',
      message: expect.stringContaining('127.0.0.2'),
      fix: { method: 'network.allowAddress' },
    },
  ]);
  expect(existsSync(join(dataset, 'f0'))).toBe(true);
});

test('a page of untold length in the place of a file is no copy of it', async () => {
  const { dataset, web } = await servedDataset(2);
  web.options.intercept = ({ url }, response) => {
    response.write(url === '/f0' ? '<html>Please sign in</html>' : 'content 1');
    return !!response.end();
  };
  const report = await lading('content.drop', { dataset, paths: ['.'] });
  expect(messagesOf(report)).toEqual({ f0: expect.stringContaining('no longer there') });
  expect(await git(dataset, 'annex', 'find', '--in=here')).toBe('f0');
});

test('a stump in a RIA store on a web server is no copy', async () => {
  const [store, dataset] = [scratch(), await makeDataset({ cut: 'cut short', whole: 'whole' })];
  const web = await serveFiles(store);
  onTestFinished(web.stop);
  await succeed('sibling.createRia', { dataset, name: 'lab', url: `ria+file://${store}`, newStoreOk: true });
  await succeed('sibling.push', { dataset, to: 'lab' });
  await git(dataset, 'config', 'remote.lab-storage.ora-url', `ria+${web.url}`);
  const stump = join(
    store,
    filesUnder(store).find((path) => path.endsWith(keyOf('cut', 'cut short'))),
  );
  chmodSync(stump, 0o644);
  writeFileSync(stump, 'cut');
  const report = await lading('content.drop', { dataset, paths: ['.'] });
  expect(messagesOf(report)).toEqual({ cut: expect.stringContaining('damaged') });
  expect(await git(dataset, 'annex', 'find', '--in=here')).toBe('cut');
  expect(web.requests).not.toEqual([]);
});

test('git-annex asks a server that takes no proxy without one', async () => {
  const { dataset, web } = await servedDataset(1);
  const proxy = await startProxy(web.port, { status: 502 });
  onTestFinished(proxy.stop);
  await git(dataset, 'config', 'http.proxy', proxy.url);
  await succeed('content.drop', { dataset, paths: ['f0'] });
  expect(proxy.asked).toEqual([]);
});

test('a cancelled drop leaves no record of a copy that it has removed', async () => {
  const { dataset, web } = await servedDataset(2);
  web.options.intercept = async ({ headers }) => {
    if (headers['user-agent'] === 'Lading') return undefined;
    // As if git-annex were ended between removing the content and recording that.
    const object = realpathSync(join(dataset, 'f0'));
    chmodSync(dirname(object), 0o755);
    rmSync(object);
    const { jobs } = await lading('job.list', {});
    await lading('job.cancel', { id: jobs.at(-1).id });
    return true;
  };
  await expect(lading('content.drop', { dataset, paths: ['.'] })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(await git(dataset, 'annex', 'find', '--copies=2')).toBe('f1');
});
