// @module-tag sshd

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { answerPrompts } from '../../../../e2e/support/prompts';
import { initDataladRemote } from '../../../../e2e/support/remotes';
import { S3_KEYS, startS3 } from '../../../../e2e/support/s3';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { startWebdav } from '../../../../e2e/support/webdav';

const KEYS = { key_id: S3_KEYS.keyId, secret_id: S3_KEYS.secret };
const LOGIN = { user: 'ada', password: 'dav secret' };
const NAMES = ['bucket', 'cloud', 'disk', 'server'];
const disk = join(scratch(), 'disk');
let [s3, dav, sshd, dataset, clone] = [];

const add = (name, type, location, more = {}) =>
  lading('remote.add', { dataset, name, type, location, ...more });
const failureOf = async (name) =>
  (await lading('content.get', { dataset: clone, paths: [name] })).failures[0];

beforeAll(async () => {
  [s3, dav, sshd] = await Promise.all([startS3(), startWebdav(LOGIN), startSshd()]);
  dataset = await makeDataset(Object.fromEntries(NAMES.map((name) => [name, `on ${name}`])));
});

afterAll(() => Promise.all([s3, dav, sshd].map((server) => server.stop())));

test('a remote that cannot be added names the cause and leaves nothing behind', async () => {
  const bucket = { dataset, name: 'bucket', type: 'S3', location: 'lab', endpoint: s3.url };
  const wrong = await ladingCli('remote.add', bucket, {
    AWS_ACCESS_KEY_ID: 'WRONG',
    AWS_SECRET_ACCESS_KEY: 'unshown',
  });
  expect(wrong.result.error).toMatchObject({
    code: 'login-needed',
    message: expect.stringContaining('refused'),
  });
  expect(JSON.stringify(wrong)).not.toContain('unshown');
  await expect(add('disk', 'directory', join(disk, 'unplugged/x'))).rejects.toMatchObject({
    code: 'not-found',
  });
  await expect(add('disk', 'directory', join(dataset, 'x'))).rejects.toMatchObject({ code: 'bad-path' });
  await expect(add('--fast', 'directory', disk)).rejects.toMatchObject({ code: 'bad-params' });
  await expect(add('server', 'rsync', '-e x')).rejects.toMatchObject({ code: 'bad-params' });
  expect(await git(dataset, 'remote')).toBe('');
  expect([existsSync(disk), await lading('remote.list', { dataset })]).toEqual([false, { remotes: [] }]);
});

const added = stage(async () => {
  const shown = answerPrompts({ ...KEYS, secret_id: 'wrong' }, KEYS, { ...LOGIN, password: 'wrong' }, LOGIN);
  await add('disk', 'directory', disk, { chunkMiB: 1 });
  await add('server', 'rsync', `${sshd.host}:${scratch()}`);
  await add('bucket', 'S3', 'lab/study', { endpoint: s3.url });
  await add('cloud', 'webdav', `${dav.url}/study`);
  return shown;
});

test('a folder, an rsync target, a bucket and a WebDAV folder are added, asking again after a wrong login', async () => {
  const shown = await added();
  await expect(add('disk', 'directory', disk)).rejects.toMatchObject({ code: 'exists' });
  expect(shown.map(({ warning = '' }) => warning.includes('refused'))).toEqual([false, true, false, true]);
});

test('DataLad pushes to a bucket that Lading added', { tags: ['datalad'] }, async () => {
  await added();
  await datalad(dataset, 'push', '--to', 'bucket', 'bucket');
  expect(await git(dataset, 'annex', 'find', '--in=bucket')).toBe('bucket');
});

const moved = stage(async () => {
  await added();
  for (const name of NAMES) await git(dataset, 'annex', 'move', '--to', name, name);
});

test('git-annex stores content in them, and their record holds no login', async () => {
  await moved();
  expect([...s3.buckets.get('lab').keys()]).toContainEqual(expect.stringMatching(/^study\/MD5E-s9-/));
  expect([...dav.files.values()].map(String)).toContain('on cloud');
  expect(await git(dataset, 'show', 'git-annex:remote.log')).not.toMatch(/secret|creds=/);
});

test('a stump in a bucket or a WebDAV folder permits no drop, and a backup replaces it', async () => {
  const own = await makeDataset({ 'a.dat': 'all of the content' });
  answerPrompts(KEYS, LOGIN);
  await succeed('remote.add', {
    dataset: own,
    name: 's3',
    type: 'S3',
    location: 'stumps/a b',
    endpoint: s3.url,
  });
  await succeed('remote.add', {
    dataset: own,
    name: 'dav',
    type: 'webdav',
    location: `${dav.url}/stumps`,
    chunkMiB: 1,
  });
  for (const to of ['s3', 'dav']) await succeed('sibling.push', { dataset: own, to });
  const [object] = [...s3.buckets.get('stumps').keys()].filter((name) => name.includes('MD5E'));
  s3.put('stumps', object, 'all of');
  dav.files.set(
    [...dav.files.keys()].find((name) => /^\/stumps\/.*MD5E/.test(name)),
    Buffer.from('all'),
  );
  expect((await lading('content.drop', { dataset: own })).failures[0].message).toMatch(
    /in (s3|dav) is damaged; the copy in (s3|dav) is damaged/,
  );
  for (const to of ['s3', 'dav'])
    expect(await succeed('sibling.backUp', { dataset: own, to })).toMatchObject({ done: 1 });
  expect(String(s3.buckets.get('stumps').get(object).at(-1).content)).toBe('all of the content');
  expect([...dav.files.values()].map(String)).toContain('all of the content');
  await succeed('content.drop', { dataset: own });
});

const enabled = stage(async () => {
  await moved();
  clone = await gitClone(dataset);
  const shown = answerPrompts({ ...KEYS, secret_id: 'wrong' }, KEYS, LOGIN, { folder: disk });
  const { failures } = await lading('content.get', { dataset: clone });
  for (const { fix } of failures) await succeed(fix.method, fix.params);
  await succeed('content.get', { dataset: clone });
  return { shown, failures };
});

test("in a clone, each failure's button enables its remote, asking for the folder or the login", async () => {
  const { shown, failures } = await enabled();
  expect(failures.map(({ code }) => code)).toEqual(Array(4).fill('remote-not-enabled'));
  for (const name of NAMES) expect(readFileSync(join(clone, name), 'utf8')).toBe(`on ${name}`);
  expect(shown.map(({ title }) => title)).toEqual([
    'Log in to bucket',
    'Log in to bucket',
    'Log in to cloud',
    'Where is disk?',
  ]);
});

test('enabling a sibling asks for its login too', async () => {
  await moved();
  const other = await gitClone(dataset);
  const shown = answerPrompts(LOGIN);
  await succeed('sibling.enable', { dataset: other, name: 'cloud', recursive: true });
  await succeed('content.get', { dataset: other, paths: ['cloud'] });
  expect(shown.map(({ title }) => title)).toEqual(['Log in to cloud']);
});

test('a login that git-annex keeps is listed and forgotten, and a get then offers to log in', async () => {
  await enabled();
  const listed = async () =>
    (await lading('login.list', { dataset: clone })).remotes.map(({ name }) => name).sort();
  expect(await listed()).toEqual(['bucket', 'cloud']);
  await succeed('content.drop', { dataset: clone, paths: ['bucket', 'cloud'] });
  answerPrompts(KEYS, LOGIN);
  for (const name of ['bucket', 'cloud']) {
    await succeed('remote.forgetLogin', { dataset: clone, name });
    expect(await listed()).not.toContain(name);
    const { code, fix } = await failureOf(name);
    expect([code, fix.label]).toEqual(['login-needed', `Log in to ${name}`]);
    await succeed(fix.method, fix.params);
    expect(await failureOf(name)).toBeUndefined();
  }
});

test('a file without a checksum is got only after the user allows it', async () => {
  await enabled();
  const site = scratch();
  writeFiles(site, { fast: 'no checksum' });
  const web = await serveFiles(site);
  await initDataladRemote(clone);
  // Current git-annex would add it under a VURL key, which gains a checksum at the first get.
  await git(clone, 'annex', 'fromkey', '--force', 'URL--fast', 'fast');
  await git(clone, 'annex', 'addurl', '--relaxed', '--file=fast', `${web.url}/fast`);
  const { code, fix } = await failureOf('fast');
  expect(code).toBe('unverifiable');
  await succeed(fix.method, fix.params);
  expect(await failureOf('fast')).toBeUndefined();
  await web.stop();
});
