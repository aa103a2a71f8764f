import { expect, onTestFinished, test } from 'vitest';
import { serveFiles } from '../../../e2e/support/http';
import { scratch } from '../../../e2e/support/sandbox';
import { writeFiles } from '../../../e2e/support/tools';
import { request, shortText } from '../../programs/git-annex-remote-datalad/request';
import { servedNames } from '../operations/import/ask-server';

test('a connection that was lost while idle fails no request, and a new one that drops does', async () => {
  const site = scratch();
  writeFiles(site, { file: 'content' });
  const web = await serveFiles(site, { dropsKept: true });
  onTestFinished(web.stop);
  const url = new URL('/file', web.url);
  for (let round = 0; round < 5; round++) {
    expect((await servedNames([url.href])).get(url.href)).toBe('file');
    expect(await shortText(await request(url, {}))).toBe('content');
  }
  web.options.intercept = ({ socket }) => Boolean(socket.destroy());
  await expect(request(url, {})).rejects.toMatchObject({ code: 'connection-lost' });
});
