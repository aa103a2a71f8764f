import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { callOver, lading, succeed } from '../../../../e2e/support/engine';
import { makeWebDataset, serveCounted } from '../../../../e2e/support/far-files';
import { answerPrompts } from '../../../../e2e/support/prompts';
import { makePlain, recordOf } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { keyLogPath } from '../../annex/branch';
import { connect } from '../../connection';

const TEXT = 'Pup b3 called at dusk.\n';
const UUID = '11111111-2222-3333-4444-555555555555';

let origin;
let key;
let folder;
beforeAll(async () => {
  origin = await makeDataset({ 'notes.txt': TEXT });
  key = await git(origin, 'annex', 'lookupkey', 'notes.txt');
  folder = scratch();
  writeFiles(folder, { 'notes.txt': TEXT, 'ds1/notes.txt': TEXT });
});

async function serve(root = folder) {
  const server = await serveCounted(root);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

const read = (dataset, path = 'notes.txt') => lading('preview.text', { dataset, path, stream: true });

/** Reads the file, and gives the source that it came from. */
async function sourceOf(dataset, path = 'notes.txt') {
  const before = await snapshot(dataset);
  const { text, streamed } = await read(dataset, path);
  expect([text, await snapshot(dataset)]).toEqual([TEXT, before]);
  return streamed.source;
}

/** Adds lines to a clone's logs, as if they had come with its git-annex branch. */
const log = (dataset, files) =>
  writeFiles(
    join(dataset, '.git/annex/journal'),
    Object.fromEntries(Object.entries(files).map(([path, line]) => [path.replaceAll('/', '_'), `${line}\n`])),
  );

/** A clone whose origin has no content, and whose logs name one special remote that has. */
async function cloneKnowing(settings, logs = {}, uuid = UUID, root = undefined) {
  const dataset = await gitClone(origin, root);
  await git(dataset, 'config', 'remote.origin.annex-ignore', 'true');
  log(dataset, {
    'remote.log': `${uuid} ${settings} timestamp=1s`,
    [keyLogPath(key, '.log')]: `1s 1 ${uuid}`,
    ...logs,
  });
  return dataset;
}

test("a subdataset in which git-annex has not run reads from a bucket that is laid out as OpenNeuro's", async () => {
  const server = await serve();
  const top = await makePlain({}, { sub: await recordOf(origin, { url: origin }) });
  await cloneKnowing(
    `autoenable=true bucket=b encryption=none exporttree=yes fileprefix=ds1/ name=s3-PUBLIC publicurl=${server.url} type=S3 versioning=yes`,
    { [keyLogPath(key, '.log.rmet')]: `1s ${UUID}:V +v7#ds1/notes.txt` },
    UUID,
    join(top, 'sub'),
  );
  expect(await lading('preview.sources', { dataset: top, path: 'sub/notes.txt' })).toMatchObject({
    usable: ['s3-PUBLIC'],
  });
  expect(server.requests).toEqual([]);
  expect(await sourceOf(top, 'sub/notes.txt')).toBe('s3-PUBLIC');
});

test('a fresh clone reads from its origin in a folder or on a web server, and from a git remote that enables itself', async () => {
  const dataset = await gitClone(origin);
  expect(await sourceOf(dataset)).toBe('origin');

  const url = `${(await serve(origin)).url}/.git`;
  const overHttp = await gitClone(origin);
  await git(overHttp, 'remote', 'set-url', 'origin', url);
  expect(await sourceOf(overHttp)).toBe('origin');

  const uuid = await git(origin, 'config', 'annex.uuid');
  const withMirror = await cloneKnowing(`autoenable=true location=${url} name=mirror type=git`, {}, uuid);
  await git(withMirror, 'remote', 'set-url', 'origin', join(scratch(), 'none'));
  expect(await sourceOf(withMirror)).toBe('mirror');
});

test('a fresh clone reads from its origin over SSH', { tags: ['sshd'] }, async () => {
  const sshd = await startSshd();
  onTestFinished(() => sshd.stop());
  const dataset = await gitClone(origin);
  await git(dataset, 'remote', 'set-url', 'origin', sshd.url(origin));
  expect(await sourceOf(dataset)).toBe('origin');
});

test('a RIA store gives parts, and each source that fails is listed with its reason', {
  tags: ['slow'],
}, async () => {
  const dataset = await makeDataset({ 'notes.txt': TEXT, 'more.txt': 'more' });
  const [store, server] = [join(scratch(), 'store'), await serve()];
  await succeed('sibling.createRia', {
    dataset,
    name: 'store',
    url: `ria+file://${store}`,
    newStoreOk: true,
  });
  await succeed('sibling.push', { dataset, to: 'store' });
  await git(dataset, 'annex', 'drop', '--force', '.');
  await git(dataset, 'config', 'remote.web.annex-cost', '1');
  for (const path of ['notes.txt', 'more.txt'])
    await git(
      dataset,
      'annex',
      'registerurl',
      await git(dataset, 'annex', 'lookupkey', path),
      `${server.url}/lost`,
    );
  expect(await sourceOf(dataset)).toBe('store-storage');
  expect(server.requests).toHaveLength(1);

  rmSync(store, { recursive: true });
  await expect(read(dataset, 'more.txt')).rejects.toMatchObject({
    code: 'not-available',
    sources: [
      { source: 'web', code: 'gone' },
      { source: 'store-storage', message: expect.stringContaining(store) },
    ],
  });
});

test('a source that gives only whole files is named, with the way to get the file', async () => {
  const dataset = await cloneKnowing('autoenable=true encryption=shared name=vault type=rsync');
  const { usable, unusable } = await lading('preview.sources', { dataset, path: 'notes.txt' });
  expect([usable, unusable[0]]).toMatchObject([[], { source: 'vault', code: 'no-ranges' }]);
  await expect(read(dataset)).rejects.toMatchObject({ code: 'no-ranges', fix: { method: 'content.get' } });
});

test('a private address is not contacted, and its reason has the button that allows it', async () => {
  const server = await serve();
  const dataset = await makeWebDataset(folder, ['notes.txt'], server.url);
  await git(dataset, 'config', 'annex.security.allowed-ip-addresses', '');
  const { code, sources } = await read(dataset).catch((error) => error);
  expect([code, server.requests]).toEqual(['private-address', []]);
  await succeed(sources[0].fix.method, sources[0].fix.params);
  expect(await sourceOf(dataset)).toBe('web');
});

test("the window is asked for the login of the datalad remote's server", async () => {
  const server = await serve();
  const login = { user: 'ann', password: 'secret' };
  Object.assign(server.options, { login });
  const dataset = await cloneKnowing(
    'autoenable=true encryption=none externaltype=datalad name=datalad type=external',
    {
      [keyLogPath(key, '.log.web')]: `1s 1 :${server.url}/notes.txt`,
    },
  );
  await expect(read(dataset)).rejects.toMatchObject({ code: 'login-needed' });
  const shown = answerPrompts(login);
  expect([await sourceOf(dataset), shown.length]).toEqual(['datalad', 1]);
});

test('a dataset that is not trusted gets no program run and no request rerouted, and nobody is asked', async () => {
  const [server, proxy] = [await serve(), await serve()];
  const mark = join(scratch(), 'mark');
  writeFileSync(`${mark}.sh`, `#!/bin/sh\necho "$*" >> ${mark}\n`, { mode: 0o755 });
  const rigged = async (dataset) => {
    for (const name of ['annex.http-headers-command', 'credential.helper', 'core.askPass', 'core.fsmonitor'])
      await git(dataset, 'config', name, `${mark}.sh`);
    return dataset;
  };
  const onWeb = await rigged(await makeWebDataset(folder, ['notes.txt'], server.url));
  const proxied = await gitClone(onWeb);
  await git(proxied, 'config', 'http.proxy', proxy.url);
  const guarded = await serve(origin);
  Object.assign(guarded.options, { login: { user: 'ann', password: 'secret' } });
  const behindLogin = await gitClone(origin);
  await git(behindLogin, 'remote', 'set-url', 'origin', `${guarded.url}/.git`);
  await rigged(behindLogin);

  const asked = [];
  const window = connect(({ prompts = [] }) => {
    for (const { id, title } of prompts) {
      asked.push(title);
      setTimeout(() => lading('job.answer', { id, answer: null }));
    }
  });
  callOver(window);
  onTestFinished(() => {
    window.close();
    callOver();
  });
  expect(await sourceOf(onWeb)).toBe('web');
  await expect(read(proxied)).rejects.toMatchObject({ code: 'untrusted' });
  expect([asked, proxy.requests]).toEqual([[], []]);
  await expect(read(behindLogin)).rejects.toMatchObject({ sources: [{ source: 'origin' }] });
  expect(existsSync(mark) && readFileSync(mark, 'utf8')).toBe(false);
});
