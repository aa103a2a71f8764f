import { expect, onTestFinished, test, vi } from 'vitest';
import { listen, serveFiles } from '../../../e2e/support/http';
import { scratch } from '../../../e2e/support/sandbox';
import { writeFiles } from '../../../e2e/support/tools';
import { userNetwork } from '../model/network/network';
import { WebStore } from '../model/ria/web-store';
import { servedNames } from '../operations/import/ask-server';
import { withTask } from '../runtime/task';
import { followRedirects, request, shortText } from './http';

test('a connection that was lost while idle fails no request, and a new one that drops does', async () => {
  const site = scratch();
  writeFiles(site, { file: 'content' });
  const web = await serveFiles(site, { dropsKept: true });
  onTestFinished(web.stop);
  const url = new URL('/file', web.url);
  for (let round = 0; round < 5; round++) {
    expect((await servedNames([url.href])).get(url.href)).toBe('file');
    expect(await shortText(await request(userNetwork(), url, {}))).toBe('content');
  }
  web.options.intercept = ({ socket }) => Boolean(socket.destroy());
  await expect(request(userNetwork(), url, {})).rejects.toMatchObject({ code: 'connection-lost' });
});

test('downloads, RIA stores and imports all go through the proxy', async () => {
  const asked = [];
  const proxy = await listen(({ method, url }, response) => {
    asked.push(`${method} ${url}`);
    response.end('by proxy');
  });
  vi.stubEnv('http_proxy', proxy.url);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    return proxy.stop();
  });
  const url = 'http://store.invalid/file';
  expect(await shortText(await request(userNetwork(), new URL(url)))).toBe('by proxy');
  expect(await new WebStore().readText(url)).toBe('by proxy');
  expect((await servedNames([url])).get(url)).toBe('file');
  expect(asked).toEqual([`GET ${url}`, `GET ${url}`, `HEAD ${url}`]);
});

test.each([
  ['/round', 'not-available'],
  ['file:///etc/passwd', 'bad-source'],
])('a redirect to %s ends with %s', async (location, code) => {
  const web = await listen((_, response) => response.writeHead(302, { location }).end());
  onTestFinished(web.stop);
  await expect(followRedirects(new URL(web.url), (url) => request(userNetwork(), url))).rejects.toMatchObject(
    { code },
  );
});

test('a cancel ends a request that gets no answer', async () => {
  const cancel = new AbortController();
  const web = await listen(() => cancel.abort());
  onTestFinished(web.stop);
  const asking = withTask({ signal: cancel.signal }, () => request(userNetwork(), new URL(web.url)));
  await expect(asking).rejects.toMatchObject({ code: 'cancelled' });
});
