import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone } from './support/datasets';
import { serveFiles } from './support/http';
import { makeLargeDataset, numberedPaths } from './support/large';
import { button, expectJob, row, screen } from './support/page';
import { scratch } from './support/sandbox';
import { git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const WEB = '00000000-0000-0000-0000-000000000001';
const content = (path) => path.repeat(100);

async function onTheWeb(paths) {
  const folder = scratch();
  writeFiles(folder, Object.fromEntries(paths.map((path) => [path, content(path)])));
  const server = await serveFiles(folder);
  const urlOf = (path) => `${server.url}/${path}`;
  return {
    server,
    dataset: await makeLargeDataset(join(scratch(), 'study'), paths, { holder: WEB, content, urlOf }),
  };
}

test('hundreds of failures are one line that lists each source, and a retry marks its rows', async ({
  launch,
}) => {
  const { server, dataset: source } = await onTheWeb(['a.dat', ...numberedPaths(1, 300)]);
  await git(source, 'annex', 'init', '-q');
  await git(
    source,
    'annex',
    'initremote',
    'backup',
    'type=directory',
    `directory=${scratch()}`,
    'encryption=none',
  );
  await git(source, 'annex', 'get', '-q', 'a.dat');
  await git(source, 'annex', 'copy', '-q', '--to=backup', 'a.dat');
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init', '-q');
  renameSync(source, `${source}-unplugged`);
  server.options.intercept = (_, response) => !!response.writeHead(503, { 'retry-after': '3600' }).end();
  const { page } = await launch(dataset);
  await expect(row(page, 'a.dat')).toContainText('not here');
  await button(page, 'Get all').dblclick();
  const job = await expectJob(page, 'Get clone', 'failed');
  await expect(page.locator('[data-job]')).toHaveCount(1);
  await expect(job.getByRole('alert')).toHaveText([/^300 failed: d000/, /^a\.dat/]);
  const sources = job.getByRole('list', { name: 'Sources' }).getByRole('listitem');
  await expect(sources).toHaveText([/^origin/, /^web/, /^backup.*Enable backup$/]);
  await screen(page, 'get-failed-everywhere');

  let release: (answered: boolean) => void;
  const held = new Promise<boolean>((resolve) => (release = resolve));
  server.options.intercept = () => held;
  await button(job, 'Retry').click();
  await expect(row(page, 'a.dat')).toContainText('getting');
  release(false);
  await expect(job).toHaveAttribute('data-state', 'done');
  await expect(row(page, 'a.dat')).not.toContainText(/getting|not here/);
  await server.stop();
});

test('an unfinished get is offered after a restart, and goes on from its part', {
  tag: ['@browser'],
}, async ({ launch }) => {
  const { server, dataset } = await onTheWeb(['a.dat']);
  server.options.stallAfter = 200;
  // A served engine is stopped without a question.
  const first = await launch(dataset, { served: true });
  await row(first.page, 'a.dat').dblclick();
  await expect(first.page.locator('[data-job]')).toContainText('200 of 500 B');
  await first.close();

  server.options.stallAfter = undefined;
  const { page } = await launch();
  const notices = page.getByRole('region', { name: 'Notices' });
  await expect(notices).toContainText('Unfinished in study: Get a.dat');
  await screen(page, 'unfinished-get');
  await button(notices, 'Go on').click();
  await expectJob(page, 'Get a.dat');
  await expect(button(notices, 'Go on')).toBeHidden();
  expect(server.requests.at(-1).headers.range).toBe('bytes=200-');
  await server.stop();
});
