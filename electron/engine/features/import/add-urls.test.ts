import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { startS3 } from '../../../../e2e/support/s3';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';

const site = scratch();
let server;
beforeAll(async () => {
  writeFiles(site, { 'a.txt': 'hello\n', 'b b.txt': 'other\n', 'c.txt': 'third one\n' });
  server = await serveFiles(site);
});
afterAll(() => server.stop());

function recipe(dataset, rows, more = {}) {
  const table = join(scratch(), 'urls.csv');
  writeFiles('/', { [table]: `${rows.join('\n').replaceAll('@', server.url)}\n` });
  return { dataset, table, urlFormat: '{url}', filenameFormat: '{name}', ...more };
}
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const downloads = () =>
  server.requests
    .filter(({ method, headers }) => method === 'GET' && headers.range !== 'bytes=0-0')
    .map(({ path }) => path);

const imported = stage(async () => {
  const dataset = join(scratch(), 'new');
  const rows = [
    'url,name,Größe',
    '@/a.txt,s1//raw//a.txt,very big',
    '@/b b.txt,s1/-x [1].txt,',
    '@/late.txt,s2//late.txt,2',
  ];
  const params = recipe(dataset, rows, { dropAfter: true });
  return { dataset, params, ...(await ladingCli('import.addUrls', params)) };
});

test('a table becomes nested datasets, and a row that fails stops no other', async () => {
  const { dataset, code, result } = await imported();
  expect([code, result.done]).toEqual([1, 2]);
  expect(result.failures).toMatchObject([{ path: 's2/late.txt', code: 'download-failed' }]);
  expect(await git(dataset, 'log', '-1', '--format=%B')).toMatch(
    /^\[DATALAD\] add 2 files .*\n\nurl_file='urls.csv'/,
  );
});

const importedAgain = stage(async () => {
  const { dataset, params } = await imported();

  writeFiles(site, { 'late.txt': 'late' });
  server.requests.length = 0;
  return { dataset, report: await succeed('import.addUrls', params) };
});

test('a second run adds only what failed, and the files have their metadata', async () => {
  const { dataset, report } = await importedAgain();
  expect(report).toMatchObject({ done: 1, skipped: 2 });
  expect(downloads()).toEqual(['/late.txt']);
  expect(existsSync(join(dataset, 's1/raw/a.txt'))).toBe(false);
  expect(await git(join(dataset, 's1/raw'), 'annex', 'metadata', '-g', 'Größe', 'a.txt')).toBe('very big');
});

test('DataLad finds an imported hierarchy clean, and gets its content', { tags: ['datalad'] }, async () => {
  const { dataset } = await importedAgain();
  expect(await datalad(dataset, 'status', '-r')).toMatch(/nothing to save/);

  const clone = join(scratch(), 'clone');
  await datalad('/', 'clone', dataset, clone);
  await datalad(clone, 'get', 's1/raw/a.txt', 's1/-x [1].txt');
  expect([read(clone, 's1/raw/a.txt'), read(clone, 's1/-x [1].txt')]).toEqual(['hello\n', 'other\n']);
});

const importedFast = stage(async () => {
  const dataset = await makeDataset();
  server.options.intercept = (request, response) => {
    response.setHeader('x-amz-version-id', 'v.7');
    if (request.url.startsWith('/c'))
      response.setHeader('content-disposition', 'attachment; filename="../named.txt"');
  };
  server.requests.length = 0;
  const rows = ['url,size,md5', '@/a.txt,6,b1946ac92492d2347c6235b4d2611184', '@/c.txt,,'];
  const more = {
    key: 'et:MD5-s{size}--{md5}',
    fast: true,
    versionUrls: true,
    filenameFormat: '{_url_filename}',
  };
  const report = await succeed('import.addUrls', recipe(dataset, rows, more));
  server.options.intercept = undefined;
  return { dataset, report };
});

test('known keys and fast mode download nothing, versions are pinned, and servers can name the files', async () => {
  const { dataset, report } = await importedFast();
  expect(report).toMatchObject({ done: 2 });
  expect(downloads()).toEqual([]);
  expect(await git(dataset, 'annex', 'lookupkey', 'a.txt', 'named.txt')).toMatch(
    /^MD5E-s6--b1946\w+\.txt\nV?URL-s10--/,
  );
  expect((await lading('content.whereis', { dataset, path: 'a.txt' })).urls).toEqual([
    `${server.url}/a.txt?versionId=v.7`,
  ]);
});

test('DataLad gets what was imported without a download', { tags: ['datalad'] }, async () => {
  const { dataset } = await importedFast();
  await datalad(dataset, 'get', '.');
  expect([read(dataset, 'a.txt'), read(dataset, 'named.txt')]).toEqual(['hello\n', 'third one\n']);
});

test('an existing file gets a URL only if that has its content, and is replaced only if saved and on request', async () => {
  const dataset = await makeDataset({
    'same.txt': 'hello\n',
    'differs.txt': 'HELLO\n',
    'gone.txt': 'mine',
    'in-git.md': 'hello\n',
  });
  writeFiles(dataset, { 'unsaved.txt': 'my notes' });
  const rows = [
    'url,name',
    '@/a.txt,same.txt',
    '@/a.txt,in-git.md',
    '@/a.txt,differs.txt',
    '@/a.txt,unsaved.txt',
    '@/404,gone.txt',
  ];
  const run = async (ifExists) => {
    const { failures } = await lading('import.addUrls', recipe(dataset, rows, { ifExists }));
    expect(await git(dataset, 'status', '--porcelain')).toBe('?? unsaved.txt');
    return failures.map(({ path, code }) => `${path} ${code}`);
  };
  const urls = async (path) => (await lading('content.whereis', { dataset, path })).urls;
  expect(await run('skip')).toEqual([]);
  expect(await run(undefined)).toEqual([
    'differs.txt exists',
    'unsaved.txt exists',
    'gone.txt download-failed',
  ]);
  expect([await urls('same.txt'), await urls('differs.txt')]).toEqual([[`${server.url}/a.txt`], []]);
  expect(await run('overwrite')).toEqual(['unsaved.txt exists', 'gone.txt download-failed']);
  expect(['differs.txt', 'unsaved.txt', 'gone.txt'].map((path) => read(dataset, path))).toEqual([
    'hello\n',
    'my notes',
    'mine',
  ]);
});

test('a cancelled import is finished by running it again', async () => {
  const dataset = await makeDataset();
  server.options.intercept = async (request) => {
    if (request.url !== '/c.txt') return false;
    const { jobs } = await lading('job.list', {});
    await lading('job.cancel', { id: jobs.at(-1).id });
    return true;
  };
  const params = recipe(dataset, ['url,name', '@/a.txt,a.txt', '@/c.txt,c.txt'], { jobs: 1 });
  await expect(lading('import.addUrls', params)).rejects.toMatchObject({ code: 'cancelled' });
  server.options.intercept = undefined;
  expect(await succeed('import.addUrls', params)).toMatchObject({ done: 1, skipped: 1 });
  expect(await git(dataset, 'annex', 'metadata', '-g', 'name', 'a.txt')).toBe('a.txt');
});

test('a single URL is added on an adjusted branch', async () => {
  const dataset = await makeDataset({ 'a.txt': 'a', 'c.txt': 'c' });
  await git(dataset, 'annex', 'adjust', '--unlock');
  await succeed('import.addUrl', { dataset, url: `${server.url}/b b.txt`, path: 'd/b.txt' });
  expect(read(dataset, 'd/b.txt')).toBe('other\n');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
  expect(await git(dataset, 'ls-tree', '-r', '--name-only', 'main')).toMatch(/a\.txt\nc\.txt\nd\/b\.txt$/);
});

test('a file that an interrupted import linked, but did not fill, gets its content; a dropped one does not', async () => {
  const dataset = await makeDataset();
  const params = recipe(dataset, ['url,name', '@/a.txt,a.txt', '@/c.txt,c.txt']);
  await succeed('import.addUrl', { dataset, url: `${server.url}/a.txt`, path: 'a.txt' });
  await git(dataset, 'annex', 'addurl', '--file=c.txt', `${server.url}/c.txt`);
  await git(dataset, 'annex', 'drop', '--force', 'a.txt', 'c.txt');
  await git(dataset, 'reset', '-q');
  expect(await succeed('import.addUrls', params)).toMatchObject({ done: 1, skipped: 1 });
  expect(['a.txt', 'c.txt'].map((name) => existsSync(join(dataset, name)))).toEqual([false, true]);
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test('s3 URLs go through the datalad remote, downloaded or by key, at the version that the table names', async () => {
  const s3 = await startS3({ publicBuckets: ['open'] });
  vi.stubEnv('AWS_ENDPOINT_URL_S3', s3.url);
  try {
    const old = s3.put('open', 'a.txt', 'hello\n');
    const latest = s3.put('open', 'a.txt', 'newer');
    const dataset = await makeDataset();
    const rows = ['url,name,md5', `${old},old.txt,b1946ac92492d2347c6235b4d2611184`, `${latest},new.txt,`];
    await succeed('import.addUrls', recipe(dataset, rows, { key: 'et:MD5--{md5}' }));
    expect(await succeed('content.get', { dataset })).toMatchObject({ done: 1, skipped: 1 });
    expect([read(dataset, 'old.txt'), read(dataset, 'new.txt')]).toEqual(['hello\n', 'newer']);
  } finally {
    await s3.stop();
    vi.unstubAllEnvs();
  }
});
