import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { cancelWhen, lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { keyFor, makeLargeDataset, numberedPaths } from '../../../../e2e/support/large';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, git, writeFiles } from '../../../../e2e/support/tools';
import { WEB_UUID } from '../../model/siblings/siblings';

async function served(files) {
  const folder = scratch();
  writeFiles(folder, files);
  const server = await serveFiles(folder);
  onTestFinished(() => server.stop());
  return { folder, server };
}

/** A dataset whose files only a web server has. */
async function onTheWeb(files) {
  const { folder, server } = await served(files);
  const dataset = await makeLargeDataset(join(scratch(), 'dataset'), Object.keys(files), {
    holder: WEB_UUID,
    content: (path) => files[path],
    urlOf: (path) => `${server.url}/${path}`,
  });
  return { dataset, folder, server };
}

const numbered = (count) => Object.fromEntries(numberedPaths(1, count).map((path) => [path, path]));
const lastJob = async () => (await lading('job.list', {})).jobs.at(-1);
const BIG = 'x'.repeat(300_000);

test.each(['true', 'false'])('one 503 for each file fails none (direct: %s)', async (direct) => {
  const { dataset, server } = await onTheWeb(numbered(6));
  await git(dataset, 'config', 'lading.direct', direct);
  const seen = new Set();
  server.options.intercept = ({ url }, response) =>
    !seen.has(url) && seen.add(url) && !!response.writeHead(503).end();
  expect(await succeed('content.get', { dataset })).toMatchObject({ done: 6 });
  expect((await lastJob()).progress).toMatchObject({ items: 6, totalItems: 6, bytes: 90, totalBytes: 90 });
});

test('git-annex tries a server that is down again with a few files only', { tags: ['slow'] }, async () => {
  const { dataset, server } = await onTheWeb(numbered(12));
  await git(dataset, 'config', 'lading.direct', 'false');
  server.options.intercept = (_, response) => !!response.writeHead(503).end();
  expect((await lading('content.get', { dataset })).failures).toMatchObject(
    Array(12).fill({ code: 'server-busy' }),
  );
  expect(server.requests.length).toBe(12 + 5 * 4);
});

test('a large file goes on from each cut, however many there are', async () => {
  const content = BIG.repeat(30);
  const { dataset, server } = await onTheWeb({ 'big.dat': content });
  server.options.cutAfter = 900_000;
  await succeed('content.get', { dataset });
  expect(readFileSync(join(dataset, 'big.dat'), 'utf8') === content).toBe(true);
  const ranges = server.requests.slice(1).map(({ headers }) => headers.range);
  expect(ranges.length).toBeGreaterThan(8);
  for (const range of ranges) expect(range).toMatch(/^bytes=[1-9]\d+-$/);
});

test('a cancelled get keeps its part and records what is whole, and a spoilt part costs only a fresh start', async () => {
  const { dataset, server } = await onTheWeb({ 'big.dat': BIG, 'small.dat': 'small' });
  server.options.stallAfter = 100_000;
  cancelWhen(({ progress }) => progress.items === 1 && progress.bytes > 100_000);
  await expect(lading('content.get', { dataset })).rejects.toMatchObject({ code: 'cancelled' });
  expect(await git(dataset, 'annex', 'whereis', 'small.dat')).toContain('[here]');
  const parts = join(dataset, '.git/annex/tmp');
  expect(readdirSync(parts)).toEqual([`${keyFor(BIG)}.lading`]);
  expect(await git(dataset, 'annex', 'unused')).toMatch(/partially transferred[\s\S]*\.lading/);

  writeFiles(parts, { [`${keyFor(BIG)}.lading`]: 'spoilt' });
  server.options.stallAfter = undefined;
  await succeed('content.get', { dataset });
  expect(server.requests.slice(-2).map(({ headers }) => headers.range)).toEqual(['bytes=6-', undefined]);
  expect([readFileSync(join(dataset, 'big.dat'), 'utf8'), readdirSync(parts)]).toEqual([BIG, []]);
});

test('a server that is down is not asked for every file, and all are one cause', async () => {
  const { dataset, server } = await onTheWeb(numbered(300));
  server.options.intercept = (_, response) => !!response.writeHead(429, { 'retry-after': '3600' }).end();
  expect((await lading('content.get', { dataset })).failures).toHaveLength(300);
  expect(server.requests.length).toBeLessThan(40);
  expect((await lastJob()).causes).toMatchObject([{ count: 300, problem: { code: 'server-busy' } }]);
  server.options.intercept = undefined;
  expect(await succeed('content.get', { dataset })).toMatchObject({ done: 300 });
});

test('many keys are recorded at once, also after a drop by a clock that is ahead', async () => {
  const { dataset } = await onTheWeb(numbered(60));
  await git(dataset, 'annex', 'init', '-q');
  const uuid = await git(dataset, 'config', 'annex.uuid');
  const env = { GIT_ANNEX_VECTOR_CLOCK: '4000000000' };
  await exec(dataset, 'git-annex', ['setpresentkey', keyFor('d000/f00001.dat'), uuid, '0'], { env });
  await succeed('content.get', { dataset });
  expect(readdirSync(join(dataset, '.git/annex/journal'))).toEqual([]);
  const logged = await git(dataset, 'annex', 'find', `--in=${uuid}`, '--and', '--in=web');
  expect(logged.split('\n')).toHaveLength(60);
  expect(await git(dataset, 'for-each-ref', 'refs/remotes')).toBe('');
});

test('wrong content is not kept, the next source is tried, and a failure lists each with its reason', async () => {
  const source = await makeDataset({ 'a.dat': 'aaaa', 'b.dat': 'bbbb' });
  const { folder, server } = await served({ 'a.dat': 'aaaa', 'b.dat': 'bbbb' });
  const storage = scratch();
  await git(
    source,
    'annex',
    'initremote',
    'backup',
    'type=directory',
    `directory=${storage}`,
    'encryption=none',
  );
  await git(source, 'annex', 'copy', '-q', '--to=backup', '.');
  await git(source, 'annex', 'untrust', 'backup');
  for (const name of ['a.dat', 'b.dat'])
    await git(source, 'annex', 'addurl', `--file=${name}`, `${server.url}/${name}`);
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init', '-q');
  await git(dataset, 'config', 'remote.web.annex-cost', '50');
  writeFiles(folder, { 'a.dat': 'AAAA' });
  await succeed('content.get', { dataset, paths: ['a.dat'] });
  expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('aaaa');

  renameSync(source, `${source}-unplugged`);
  const failure = async () => (await lading('content.get', { dataset, paths: ['b.dat'] })).failures[0];
  server.options.intercept = (_, response) => !!response.writeHead(503, { 'retry-after': '3600' }).end();
  const forNow = await failure();
  expect(forNow).toMatchObject({
    code: 'server-busy',
    message: expect.stringContaining('from web or origin'),
  });
  expect(forNow.sources).toMatchObject([
    { source: 'web', code: 'server-busy' },
    { source: 'origin', message: expect.stringContaining(source) },
    { source: 'backup', code: 'remote-not-enabled' },
  ]);
  // An untrusted backup is no cure for a passing fault.
  expect(JSON.stringify(forNow)).not.toContain('Enable backup');

  server.options.intercept = undefined;
  rmSync(join(folder, 'b.dat'));
  const forGood = await failure();
  expect([forGood.sources[0].code, forGood.fix.label]).toEqual(['gone', 'Enable backup']);
  expect(existsSync(join(dataset, 'b.dat'))).toBe(false);
});

test('a part outlasts a refusal for lack of room, and goes once git-annex has got the content', async () => {
  const { dataset } = await onTheWeb({ 'big.dat': BIG });
  const parts = join(dataset, '.git/annex/tmp');
  await git(dataset, 'annex', 'init', '-q');
  writeFiles(parts, { [`${keyFor(BIG)}.lading`]: 'xxx' });
  await git(dataset, 'config', 'annex.diskreserve', '900 terabytes');
  expect((await lading('content.get', { dataset })).failures).toMatchObject([{ code: 'disk-full' }]);
  expect(readdirSync(parts)).toHaveLength(1);
  await git(dataset, 'config', '--unset', 'annex.diskreserve');
  await git(dataset, 'config', 'annex.verify', 'false');
  await succeed('content.get', { dataset });
  expect((await lading('job.log', { id: (await lastJob()).id })).lines.join()).toContain('git-annex get');
  expect(readdirSync(parts)).toEqual([]);
});

test('unlocked files open while a get goes on, and a lock on the index at its end spoils nothing', {
  tags: ['slow'],
}, async () => {
  const { dataset, server } = await onTheWeb({ 'early.dat': 'early', 'late.dat': 'late' });
  await git(dataset, 'annex', 'init', '-q');
  await git(dataset, 'annex', 'adjust', '--unlock');
  const [lock, note] = [join(dataset, '.git/index.lock'), join(dataset, '.git/annex/lading-arrivals.json')];
  let early: string;
  server.options.intercept = async ({ url }) => {
    if (url !== '/late.dat') return false;
    while (!/size: 5\b/.test(await git(dataset, 'ls-files', '--debug', 'early.dat'))) await pause(100);
    early = readFileSync(join(dataset, 'early.dat'), 'utf8');
    writeFileSync(lock, '');
  };
  expect(await succeed('content.get', { dataset })).toMatchObject({ done: 2 });
  expect([early, readFileSync(join(dataset, 'late.dat'), 'utf8')]).toEqual(['early', 'late']);
  rmSync(lock);
  await succeed('content.get', { dataset });
  expect([await git(dataset, 'status', '--porcelain'), existsSync(note)]).toEqual(['', false]);
});

test('a second web remote, such as DANDI has, is not offered when its URLs have failed', async () => {
  const { dataset: source, server } = await onTheWeb({ 'a.dat': 'aaaa' });
  await git(source, 'annex', 'init', '-q');
  await git(source, 'annex', 'initremote', '--sameas=web', 'api', 'type=web', 'urlinclude=*');
  const dataset = await gitClone(source);
  server.options.intercept = (_, response) => !!response.writeHead(404).end();
  const [{ fix, sources }] = (await lading('content.get', { dataset })).failures;
  expect([fix, sources.map(({ source }) => source)]).toEqual([undefined, ['web']]);
});

test("a further web remote takes its share of the URLs, as DANDI's does, and is tried at its own cost", async () => {
  const { folder, server } = await served({ 'api/a.dat': 'aaaa', 'api/b.dat': 'bbbb', 's3/a.dat': 'aaaa' });
  const dataset = await makeDataset({ 'a.dat': 'aaaa', 'b.dat': 'bbbb' });
  for (const path of ['api/a.dat', 'api/b.dat', 's3/a.dat', 's3/b.dat'])
    await git(dataset, 'annex', 'registerurl', keyFor(path.at(-5).repeat(4)), `${server.url}/${path}`);
  await git(
    dataset,
    'annex',
    'initremote',
    '--sameas=web',
    'api',
    'type=web',
    'urlinclude=*/API/*',
    'cost=300',
  );
  await git(dataset, 'annex', 'drop', '-q', '--force', '.');
  expect(existsSync(join(folder, 's3/b.dat'))).toBe(false);
  await succeed('content.get', { dataset, jobs: 1 });
  expect(server.requests.map(({ path }) => path)).toEqual(['/s3/a.dat', '/s3/b.dat', '/api/b.dat']);
  expect(new Set(server.requests.map(({ headers }) => headers['user-agent']))).toEqual(new Set(['Lading']));
  await succeed('content.drop', { dataset, paths: ['a.dat'] });
});
