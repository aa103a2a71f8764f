import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { makeDataset } from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { listen, serveFiles } from '../../../../../e2e/support/http';
import { placeIn, textFrom } from '../../../../../e2e/support/places';
import { answerPrompts } from '../../../../../e2e/support/prompts';
import { addUrlFiles, addWebFiles, initDataladRemote, keyOf } from '../../../../../e2e/support/remotes';
import { scratch } from '../../../../../e2e/support/sandbox';
import { git, writeFiles } from '../../../../../e2e/support/tools';
import { LeftToAnnex } from '../place';

const TEXT = '0123456789';
const LARGE = 'x'.repeat(2 << 20);

describe('URLs on the web', () => {
  const contents = {
    plain: TEXT,
    second: 'at the second',
    gone: 'gone',
    newer: 'old',
    video: 'video',
    large: LARGE,
  };
  const keys = Object.fromEntries(Object.entries(contents).map(([name, text]) => [name, keyOf(name, text)]));
  const open = (settings = {}) => placeIn(dataset, 'web', Object.values(keys), settings);
  let web;
  let dataset;

  beforeAll(async () => {
    const site = scratch();
    writeFiles(site, { plain: TEXT, second: contents.second, newer: 'a newer file', large: LARGE });
    web = await serveFiles(site);
    dataset = await makeDataset();
    const at = (name) => `${web.url}/${name}`;
    await addWebFiles(dataset, {
      ...Object.fromEntries(Object.entries(contents).map(([name, text]) => [name, [text, at(name)]])),
      second: [contents.second, at('a-lost-one'), at('second')],
      video: [contents.video, at('video'), `yt:${at('page')}`],
    });
  });
  beforeEach(() => {
    web.requests.length = 0;
    web.options.intercept = undefined;
  });
  afterAll(() => web.stop());

  test('a redirect may name its target in raw UTF-8, and one to FTP is left to git-annex', async () => {
    let location = Buffer.from('/pläin').toString('latin1');
    web.options.intercept = ({ url }, response) =>
      !!(url === '/pl%C3%A4in'
        ? response.end(TEXT)
        : response.writeHead(url === '/plain' ? 302 : 404, { location }).end());
    const place = await open();
    expect(await textFrom(place, keys.plain)).toBe(TEXT);
    location = `ftp://127.0.0.1:${web.port}/plain`;
    await expect(textFrom(place, keys.plain)).rejects.toBeInstanceOf(LeftToAnnex);
  });

  test('content, its size and its parts come over one connection', async () => {
    const sockets = new Set();
    web.options.intercept = ({ socket }) => void sockets.add(socket);
    const place = await open();
    expect(await textFrom(place, keys.plain)).toBe(TEXT);
    expect(await textFrom(place, keys.second)).toBe(contents.second);
    expect(String(await place.range(keys.plain, 2, 3))).toBe('234');
    expect(String(await place.range(keys.plain, 8, 100))).toBe('89');
    expect(await place.range(keys.plain, 10, 1)).toHaveLength(0);
    expect(await place.size(keys.plain)).toBe(10);
    expect(sockets.size).toBeLessThanOrEqual(2);
  });

  test('what is gone is told from what has changed, and from a doubt', async () => {
    const place = await open();
    expect([await place.size(keys.gone), await place.size(keys.newer)]).toEqual([null, 12]);
    await expect(textFrom(place, keys.gone)).rejects.toMatchObject({ code: 'gone' });
    await expect(textFrom(place, keys.newer)).rejects.toMatchObject({ code: 'damaged-content' });
    await expect(place.range(keys.newer, 0, 2)).rejects.toMatchObject({ code: 'damaged-content' });
    web.options.intercept = ({ url }, response) => url === '/second' && !!response.writeHead(503).end();
    await expect(place.size(keys.second)).rejects.toMatchObject({ code: 'server-busy' });
  });

  test('a download goes on from its part, and starts over at a server that sends only whole files', async () => {
    const [place, file] = [await open(), join(scratch(), 'part')];
    writeFileSync(file, '0123');
    expect(await textFrom(place, keys.plain, file)).toBe(TEXT);
    expect(web.requests.map(({ headers }) => headers.range)).toEqual(['bytes=4-']);
    web.options.intercept = ({ headers }) => void Reflect.deleteProperty(headers, 'range');
    writeFileSync(file, '0123');
    expect(await textFrom(place, keys.plain, file)).toBe(TEXT);
    expect(String(await place.range(keys.plain, 2, 3))).toBe('234');
    await expect(place.range(keys.large, LARGE.length - 5, 5)).rejects.toMatchObject({ code: 'no-ranges' });
  });

  test.each([
    [401, 'login-needed'],
    [403, 'access-denied'],
    [410, 'gone'],
    [408, 'server-busy'],
    [429, 'server-busy'],
    [500, 'server-busy'],
    [501, 'not-available'],
    [204, 'not-available'],
  ])('the status %i is %s', async (status, code) => {
    web.options.intercept = (_, response) => !!response.writeHead(status, { 'retry-after': '7' }).end();
    await expect(textFrom(await open(), keys.plain)).rejects.toMatchObject({
      code,
      message: expect.stringContaining(String(status)),
      ...(code === 'server-busy' && { waitMs: 7000 }),
    });
  });

  test('a connection that breaks off leaves the part that arrived', async () => {
    web.options.cutAfter = 4;
    onTestFinished(() => void Reflect.deleteProperty(web.options, 'cutAfter'));
    const file = join(scratch(), 'part');
    await expect(textFrom(await open(), keys.plain, file)).rejects.toMatchObject({ code: 'connection-lost' });
    expect(TEXT.startsWith(readFileSync(file, 'utf8'))).toBe(true);
  });

  test('what only git-annex understands is left to it', async () => {
    expect((await open()).handles(keys.video)).toBe(false);
    for (const key of ['annex.web-options', 'annex.http-headers', 'annex.bwlimit'])
      expect(await open({ [key]: 'set' }), key).toBeNull();
  });

  test("git-annex's rules hold for a redirect, and before anything is sent", {
    tags: ['linux'],
  }, async () => {
    let connections = 0;
    const other = await listen((_, response) => response.end(TEXT), { host: '127.0.0.2' });
    other.server.on('connection', () => connections++);
    onTestFinished(other.stop);
    const redirectTo = (location) => {
      web.options.intercept = (_, response) => !!response.writeHead(302, { location }).end();
    };
    const allowing = (words) => open({ 'annex.security.allowed-ip-addresses': words });
    redirectTo(other.url);
    for (const words of ['127.0.0.1', `127.0.0.1 [127.0.0.2]:${other.port + 1}`])
      await expect(textFrom(await allowing(words), keys.plain)).rejects.toMatchObject({
        code: 'private-address',
        fix: { method: 'network.allowAddress', params: { address: '127.0.0.2', dataset } },
      });
    expect(connections).toBe(0);
    expect(await textFrom(await allowing(`127.0.0.1 [127.0.0.2]:${other.port}`), keys.plain)).toBe(TEXT);

    // A name is checked by what it leads to, though a connection to that server is being kept.
    const named = await serveFiles(scratch(), { intercept: (_, response) => !!response.end(TEXT) });
    onTestFinished(named.stop);
    redirectTo(`http://localhost:${named.port}/`);
    expect(await textFrom(await open(), keys.plain)).toBe(TEXT);
    await expect(textFrom(await allowing(`[127.0.0.1]:${web.port}`), keys.plain)).rejects.toMatchObject({
      message: expect.stringContaining('localhost is on this computer, at 127.0.0.1'),
    });
    redirectTo(`https://127.0.0.1:${named.port}/`);
    const plainOnly = await open({ 'annex.security.allowed-url-schemes': 'http' });
    await expect(textFrom(plainOnly, keys.plain)).rejects.toMatchObject({ code: 'bad-source' });
    expect(named.requests).toHaveLength(1);
  });
});

describe('a repository on a web server', () => {
  const files = Object.fromEntries(['a', 'b', 'c'].map((name) => [name, `content ${name}`]));
  const keys = Object.entries(files).map(([name, text]) => keyOf(name, text));

  async function readerOf(source, path, options = {}) {
    const web = await serveFiles(source, options);
    onTestFinished(web.stop);
    const uuid = await git(source, 'config', 'annex.uuid');
    const settings = { 'remote.lab.url': web.url + path, 'remote.lab.annex-uuid': uuid };
    return { web, settings };
  }

  test('its layout is learnt once, and its login comes from git', async () => {
    const [source, dataset] = [await makeDataset(files), await makeDataset()];
    const login = { user: 'ann', password: 'secret' };
    const { web, settings } = await readerOf(join(source, '.git'), '/', { login });
    await git(
      dataset,
      'config',
      `credential.${web.url}.helper`,
      '!printf "username=ann\\npassword=secret\\n" #',
    );
    const place = await placeIn(dataset, 'lab', keys, settings);
    for (const [at, text] of Object.values(files).entries())
      expect(await textFrom(place, keys[at])).toBe(text);
    // One without the login, and one in the layout of a bare repository.
    expect(web.requests).toHaveLength(keys.length + 2);
    expect(await place.size(keyOf('d', 'not there'))).toBeNull();
    expect(
      await placeIn(dataset, 'lab', keys, { ...settings, 'remote.lab.annexurl': 'annex+http://x' }),
    ).toBeNull();
  });

  test('a bare one with a tuned layout takes one request for each key', async () => {
    const [dataset, bare] = [scratch(), scratch()];
    await git(dataset, 'init', '-q');
    await git(dataset, '-c', 'annex.tune.objecthash1=true', 'annex', 'init', '-q');
    writeFiles(dataset, files);
    await git(dataset, 'annex', 'add', '-q', '--backend=MD5E', '.');
    await git(dataset, 'commit', '-q', '--no-verify', '-m', 'Save');
    await git(dataset, 'clone', '-q', '--bare', '.', bare);
    await git(bare, 'annex', 'init', '-q');
    await git(dataset, 'remote', 'add', 'bare', bare);
    await git(dataset, 'annex', 'copy', '-q', '--to=bare');
    const { web, settings } = await readerOf(bare, '');
    await git(dataset, 'remote', 'remove', 'bare');
    const place = await placeIn(dataset, 'lab', keys, settings);
    for (const [at, text] of Object.values(files).entries())
      expect(await textFrom(place, keys[at])).toBe(text);
    expect(web.requests).toHaveLength(keys.length);
  });
});

test("a login of the datalad remote that one dataset's settings give serves no other", async () => {
  const site = scratch();
  writeFiles(site, { file: TEXT });
  const web = await serveFiles(site, { login: { user: 'ann', password: 'secret' } });
  onTestFinished(web.stop);
  writeFiles(process.env.HOME, {
    '.config/datalad/providers/lab.cfg': `[provider:lab]\nurl_re = ${web.url}/.*\nauthentication_type = http_basic_auth\ncredential = lab\n[credential:lab]\ntype = user_password\n`,
  });
  const dataset = await makeDataset();
  await initDataladRemote(dataset);
  await addUrlFiles(dataset, { file: [TEXT, `${web.url}/file`] });
  const key = keyOf('file', TEXT);
  const own = { 'datalad.credential.lab.user': 'ann', 'datalad.credential.lab.password': 'secret' };
  expect(await textFrom(await placeIn(dataset, 'datalad', [key], own), key)).toBe(TEXT);
  expect((await lading('content.get', { dataset })).failures).toMatchObject([{ code: 'login-needed' }]);
  expect(existsSync(join(dataset, 'file'))).toBe(false);

  const shown = answerPrompts({ user: 'ann', password: 'secret' });
  await succeed('content.get', { dataset });
  expect([shown.length, readFileSync(join(dataset, 'file'), 'utf8')]).toEqual([1, TEXT]);
});
