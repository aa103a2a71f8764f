import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { addSubdataset, gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { asCaller, callOver, lading, succeed } from '../../../../e2e/support/engine';
import { basicLogin, listen, serveFiles } from '../../../../e2e/support/http';
import { HIDDEN_HOST, makeCertificate, startProxy, startSocksProxy } from '../../../../e2e/support/network';
import { placeIn, textFrom } from '../../../../e2e/support/places';
import { addUrlFiles, addWebFiles, initDataladRemote, keyOf } from '../../../../e2e/support/remotes';
import { scratch } from '../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { Config } from '../../git/config';
import { desktopVariables } from '../../git/desktop-proxy';
import { configuredProxy } from '../../git/http-proxy';
import { request, shortText } from '../../system/http';
import { provideSystemProxy } from '../../system/system-proxy';
import { openDataset } from '../dataset';
import { risksOf } from '../trust/risks';
import { annexNetwork, datasetNetwork } from './network';

const ALLOWED = 'annex.security.allowed-ip-addresses';
const hidden = new URL(`https://${HIDDEN_HOST}/file`);
const configOf = (settings) =>
  new Config(Object.entries<string>(settings).map(([key, value]) => ({ key, value })));
const read = async (url, settings = {}, networkOf = datasetNetwork) =>
  shortText(await request(networkOf({ root: '/' }, configOf(settings), 'lab'), new URL(url)));

let site;
let authority;
let server;
let proxy;

beforeAll(async () => {
  site = scratch();
  writeFiles(site, { file: 'content', other: 'more content' });
  authority = await makeCertificate();
  server = await serveFiles(site, { tls: authority.tls });
  proxy = await startProxy(server.port);
});
afterEach(() => {
  vi.unstubAllEnvs();
  provideSystemProxy(async () => null);
  proxy.asked.length = 0;
  proxy.options.status = undefined;
});
afterAll(() => Promise.all([proxy.stop(), server.stop()]));

test('an authority is trusted wherever git or the environment names it, and not otherwise', async () => {
  const url = `https://localhost:${server.port}/file`;
  const untrusted = { code: 'bad-certificate', message: expect.stringContaining('http.sslCAInfo') };
  const { file, folder } = authority;
  expect(await read(url, { 'http.sslcainfo': file })).toBe('content');
  expect(await read(url, { [`http.https://localhost:${server.port}.sslcapath`]: folder })).toBe('content');
  await expect(read(url, { 'http.https://elsewhere.invalid.sslcainfo': file })).rejects.toMatchObject(
    untrusted,
  );
  const variables = {
    GIT_SSL_CAINFO: file,
    SSL_CERT_FILE: file,
    REQUESTS_CA_BUNDLE: file,
    CURL_CA_BUNDLE: file,
    SSL_CERT_DIR: folder,
  };
  for (const [name, path] of Object.entries(variables)) {
    vi.stubEnv(name, path);
    expect(await read(url), name).toBe('content');
    vi.unstubAllEnvs();
  }
  await expect(read(url)).rejects.toMatchObject(untrusted);
  await expect(read(`${server.url}/file`, { 'http.sslcainfo': file })).rejects.toThrow('another name');
});

test("a request takes git's proxy, with its login, over HTTP or SOCKS", async () => {
  const trusted = { 'http.sslcainfo': authority.file };
  const withLogin = proxy.url.replace('http://', 'ann:p%40ss@');
  expect(await read(hidden, { ...trusted, 'remote.lab.proxy': withLogin })).toBe('content');
  expect(proxy.asked).toEqual([
    { url: `${HIDDEN_HOST}:443`, login: basicLogin({ user: 'ann', password: 'p@ss' }) },
  ]);
  const socks = await startSocksProxy(server.port);
  onTestFinished(socks.stop);
  expect(await read(hidden, { ...trusted, 'http.proxy': socks.url })).toBe('content');
  expect(socks.asked).toEqual([HIDDEN_HOST]);
});

test.each([
  [407, 'proxy-failed'],
  [404, 'proxy-failed'],
  [502, 'unreachable'],
])("a proxy's %i is %s, and never the server's answer", async (status, code) => {
  proxy.options.status = status;
  await expect(read(hidden, { 'http.proxy': proxy.url })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(`The proxy 127.0.0.1:${proxy.port}`),
  });
});

test("git-annex's requests go without a proxy whose address is not allowed, and then name it", async () => {
  const settings = { 'http.sslcainfo': authority.file, 'http.proxy': proxy.url };
  expect(await read(hidden, { ...settings, [ALLOWED]: '127.0.0.1' }, annexNetwork)).toBe('content');
  const route = await annexNetwork({ root: '/' }, configOf(settings)).routeTo(hidden);
  expect(route.proxy).toBeUndefined();
  const closed = await listen(() => {});
  await closed.stop();
  const direct = { routeTo: async () => ({ ...route, guard: undefined }) };
  await expect(request(direct, new URL(closed.url))).rejects.toMatchObject({
    code: 'private-address',
    message: expect.stringContaining('without the proxy 127.0.0.1'),
    fix: { params: { address: '127.0.0.1' } },
  });
});

test("git-annex's own requests follow git's proxy and authority too", {
  tags: ['linux', 'slow'],
}, async () => {
  const dataset = await makeDataset();
  await addWebFiles(dataset, { file: ['content', hidden.href] });
  for (const setting of [
    ['http.proxy', proxy.url],
    ['http.sslCAInfo', authority.file],
    ['lading.direct', 'false'],
  ])
    await git(dataset, 'config', ...setting);
  await succeed('content.get', { dataset });
  expect(readFileSync(join(dataset, 'file'), 'utf8')).toBe('content');
  await succeed('content.drop', { dataset, paths: ['file'] });
});

test("the desktop's proxy serves the engine and a special remote", { tags: ['slow'] }, async () => {
  const dataset = await makeDataset();
  await initDataladRemote(dataset);
  await addUrlFiles(dataset, {
    file: ['content', hidden.href],
    other: ['more content', new URL('other', hidden).href],
  });
  provideSystemProxy(async (origin) =>
    origin === hidden.origin ? `PROXY 127.0.0.1:${proxy.port}; DIRECT` : 'DIRECT',
  );
  vi.stubEnv('SSL_CERT_FILE', authority.file);
  await succeed('content.get', { dataset, paths: ['file'] });
  await git(dataset, 'config', 'lading.direct', 'false');
  await succeed('content.get', { dataset, paths: ['other'] });
  expect(proxy.asked).toHaveLength(2);
});

test("git and git-annex take the desktop's proxy to clone, fetch, get and drop", {
  tags: ['linux', 'slow'],
}, async () => {
  const source = await makeDataset({ scan: 'a scan' }, join(site, 'study'));
  await git(source, 'update-server-info');
  provideSystemProxy(async () => `PROXY 127.0.0.1:${proxy.port}`);
  vi.stubEnv('GIT_SSL_CAINFO', authority.file);
  const dataset = join(scratch(), 'clone');
  // An institution's proxy mostly has a private address, which git-annex uses only once it is allowed.
  await git('/', 'config', '--global', '--unset', ALLOWED);
  onTestFinished(() => git('/', 'config', '--global', ALLOWED, '127.0.0.1'));
  await succeed('dataset.clone', { source: new URL('study/.git', hidden).href, destination: dataset });
  const [failure] = (await lading('content.get', { dataset })).failures;
  expect([failure.code, failure.fix?.label]).toEqual(['private-address', 'Allow 127.0.0.1']);
  await succeed(failure.fix.method, failure.fix.params);
  await succeed('sibling.fetch', { dataset });
  await git(dataset, 'config', 'lading.direct', 'false');
  await succeed('content.get', { dataset });
  expect(readFileSync(join(dataset, 'scan'), 'utf8')).toBe('a scan');
  await succeed('content.drop', { dataset, paths: ['scan'] });
  expect(readFileSync(join(dataset, '.git/config'), 'utf8')).not.toContain('proxy');
});

test("the desktop's proxy is lent only where it applies, and never outranks a setting", async () => {
  const [far, near] = [new URL('https://far.invalid'), new URL('https://near.invalid')];
  provideSystemProxy(async (origin) => (origin === near.origin ? 'DIRECT' : 'PROXY gate.invalid:80'));
  const lent = await desktopVariables(configOf({}), [far, near]);
  expect(lent).toMatchObject({
    https_proxy: 'http://gate.invalid:80',
    no_proxy: 'localhost,127.0.0.1,near.invalid',
  });
  expect(await desktopVariables(configOf({}), [near])).toEqual({});
  expect(await desktopVariables(configOf({ 'http.proxy': '' }), [far])).toEqual({});
  // A special remote inherits these, and still asks the desktop for each server.
  expect(configuredProxy(configOf({}), lent, far)).toBeUndefined();
  vi.stubEnv('https_proxy', 'http://own.invalid');
  expect(await desktopVariables(configOf({}), [far])).toEqual({});
});

test('a mistyped proxy does not stop work that needs no network', async () => {
  const dataset = await gitClone(await makeDataset({ file: 'content' }));
  await git(dataset, 'config', 'http.proxy', 'http://proxy:port');
  await succeed('content.get', { dataset });
  await succeed('content.drop', { dataset, paths: ['file'] });
});

test("a dataset's own proxy is not used before the user trusts it", async () => {
  const dataset = await makeDataset();
  await addWebFiles(dataset, { file: ['content', hidden.href] });
  await git(dataset, 'config', 'http.proxy', proxy.url);
  await git(dataset, 'config', 'http.https://lab.invalid.sslCAInfo', authority.file);
  expect((await risksOf(openDataset(dataset))).risks).toHaveLength(2);
  const refusal = new LadingError('untrusted', 'Not trusted.');
  callOver({ interactive: false, send() {}, requireTrust: () => Promise.reject(refusal) });
  onTestFinished(() => callOver());
  const key = keyOf('file', 'content');
  const place = await placeIn(dataset, 'web', [key]);
  await expect(asCaller(() => textFrom(place, key))).rejects.toBe(refusal);
  expect(proxy.asked).toEqual([]);
});

test.for(['true', 'false'])(
  'the fix for a private address adds that one address, for subdatasets too (direct: %s)',
  { tags: ['linux'] },
  async (direct) => {
    const lab = await serveFiles(site, { host: '127.0.0.2' });
    onTestFinished(async () => {
      await git('/', 'config', '--global', ALLOWED, '127.0.0.1');
      await lab.stop();
    });
    const dataset = await makeDataset();
    const sub = await addSubdataset(dataset, 'sub');
    await addWebFiles(sub, { file: ['content', `${lab.url}/file`] });
    await git(sub, 'config', 'lading.direct', direct);
    const get = { dataset, paths: ['sub/file'] };
    const [{ code, fix }] = (await lading('content.get', get)).failures;
    expect([code, fix.label, lab.requests.length]).toEqual(['private-address', 'Allow 127.0.0.2', 0]);
    expect(existsSync(join(sub, 'file'))).toBe(false);
    expect([dataset, sub]).toContain(fix.params.dataset);
    await succeed(fix.method, fix.params);
    await succeed('content.get', get);

    await git(sub, 'config', ALLOWED, '127.0.0.3');
    await succeed(fix.method, { address: '127.0.0.2', dataset });
    expect(await git(dataset, 'config', ALLOWED)).toBe('127.0.0.1 127.0.0.2');
    expect(await git(sub, 'config', ALLOWED)).toBe('127.0.0.3 127.0.0.2');
    await expect(lading(fix.method, { address: 'all' })).rejects.toMatchObject({ code: 'bad-params' });
  },
);
