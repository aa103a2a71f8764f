import { existsSync, lstatSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { stage } from '../../../../e2e/support/stages';
import { datalad, exec, git, writeFiles } from '../../../../e2e/support/tools';
import { parseAnnexSize } from '../../annex/intake-rules';

const FILES = {
  'a.dat': 'aaaa',
  'd/twin.dat': 'aaaa',
  'empty.dat': '',
  'd/open.dat': 'unlocked',
  'open-twin.dat': 'unlocked',
};
const OTHER_KEYS = { 'sha.dat': 'SHA256E', 'worm.dat': 'WORM', 'skein.dat': 'SKEIN256E' };

async function makeSource(...init) {
  const root = join(scratch(), 'source');
  if (init.length > 0) {
    await git('/', 'init', '-q', root);
    await git(root, 'annex', 'init', '-q', ...init);
    writeFiles(root, FILES);
    await git(root, 'annex', 'add', '-q', '.');
  } else await makeDataset(FILES, root);
  for (const [name, backend] of Object.entries(OTHER_KEYS)) {
    writeFiles(root, { [name]: backend });
    await git(root, 'annex', 'add', '-q', `--backend=${backend}`, name);
  }
  await git(root, 'annex', 'unlock', '-q', 'd/open.dat', 'open-twin.dat');
  await git(root, 'commit', '-q', '-m', 'More');
  return root;
}

const source = stage(() => makeSource());

function entriesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => !/^\.git(\/|$)|\.lck$/.test(name))
    .sort()
    .map((name) => {
      const stats = lstatSync(join(folder, name));
      const text = stats.isFile() ? `${stats.nlink} ${readFileSync(join(folder, name))}` : '';
      return `${name} ${(stats.mode & 0o777).toString(8)} ${text}`;
    });
}

/** All that a get changes, and what git and git-annex then say. */
async function stateOf(dataset) {
  return {
    journal: readdirSync(join(dataset, '.git/annex/journal')),
    status: await git(dataset, 'status', '--porcelain'),
    logged: await git(dataset, 'annex', 'find', `--in=${await git(dataset, 'config', 'annex.uuid')}`),
    files: entriesIn(dataset),
    objects: entriesIn(join(dataset, '.git/annex/objects')),
    unfinished: readdirSync(join(dataset, '.git/annex/tmp')),
    fsck: await git(dataset, 'annex', 'fsck', '-q'),
  };
}

async function cloneWith(from, settings) {
  const dataset = await gitClone(from);
  for (const [key, value] of Object.entries(settings)) await git(dataset, 'config', key, value);
  return dataset;
}

/** The keys that git-annex itself was asked to get in the last job. */
async function gotByAnnex() {
  const { lines } = await lading('job.log', { id: (await lading('job.list', {})).jobs.at(-1).id });
  return lines.flatMap((line) => /^get (\w+)-\S+ ok$/.exec(line)?.[1] ?? []).sort();
}

async function expectSameDataset(from, settings, prepare = async (_) => {}) {
  const results = [];
  for (const direct of ['true', 'false']) {
    const dataset = await cloneWith(from, { ...settings, 'lading.direct': direct });
    await prepare(dataset);
    // The twin that is not asked for is filled too. Parallel jobs of git-annex race for the umask.
    const paths = ['a.dat', 'empty.dat', 'd', ...Object.keys(OTHER_KEYS)];
    await succeed('content.get', { dataset, paths, jobs: 1 });
    results.push({ dataset, byAnnex: await gotByAnnex(), state: await stateOf(dataset) });
  }
  const [direct, annex] = results;
  expect([direct.byAnnex, annex.byAnnex.length]).toEqual([['SKEIN256E'], 6]);
  expect(direct.state).toEqual(annex.state);
  expect(direct.state.status).toBe('');
  expect(readFileSync(join(direct.dataset, 'open-twin.dat'), 'utf8')).toBe('unlocked');
  return direct.dataset;
}

const plain = stage(async () => expectSameDataset(await source(), {}));

test('both lanes leave the same dataset, and an unknown backend goes to git-annex', async () => {
  const dataset = await plain();
  await git(dataset, 'annex', 'drop', '-q', '.');
  expect(readFileSync(join(dataset, 'd/open.dat'), 'utf8')).toMatch(/^\/annex\/objects\//);
});

test('DataLad finds a dataset clean that was filled directly', { tags: ['datalad'] }, async () => {
  const dataset = await gitClone(await source());
  await succeed('content.get', { dataset });
  expect(await datalad(dataset, 'status', '--annex', 'availability')).toMatch(/8 annex'd files.*\n.*clean/);
});

test.each([
  ['shared with a group', { 'core.sharedRepository': 'group' }],
  ['shared with all', { 'core.sharedRepository': 'all' }],
  ['thin', { 'annex.thin': 'true' }],
])('both lanes leave the same dataset if it is %s', { tags: ['slow'] }, async (_, settings) => {
  await expectSameDataset(await source(), settings);
});

test('both lanes leave the same adjusted or tuned dataset', { tags: ['slow'] }, async () => {
  await expectSameDataset(await source(), {}, (dataset) => git(dataset, 'annex', 'adjust', '--unlock'));
  await expectSameDataset(await makeSource('-c', 'annex.tune.objecthash1=true'), {});
});

const small = stage(() => makeDataset({ 'a.dat': 'aaaa', 'b.dat': 'bbbb' }));

test('the disk reserve holds, and a hook on content sends the get to git-annex', async () => {
  const dataset = await cloneWith(await small(), { 'annex.diskreserve': '900 terabytes' });
  expect((await lading('content.get', { dataset })).failures).toMatchObject(
    Array(2).fill({ code: 'disk-full', message: expect.stringContaining('annex.diskreserve') }),
  );
  await git(dataset, 'config', '--unset', 'annex.diskreserve');
  await git(dataset, 'config', 'annex.freezecontent-command', 'true');
  await succeed('content.get', { dataset });
  expect(await gotByAnnex()).toEqual(['MD5E', 'MD5E']);
});

test('a key for which git-annex has a transfer lock is left to git-annex', async () => {
  const dataset = await cloneWith(await small(), {});
  await git(dataset, 'annex', 'init', '-q');
  const key = await git(dataset, 'annex', 'lookupkey', 'a.dat');
  const uuid = await git(dataset, 'config', 'remote.origin.annex-uuid');
  writeFiles(dataset, { [`.git/annex/transfer/download/${uuid}/lck.${key}`]: '' });
  await succeed('content.get', { dataset });
  expect(await gotByAnnex()).toEqual(['MD5E']);
});

test('content that a killed get had placed is recorded and filled in by the next', async () => {
  const dataset = await cloneWith(await source(), {});
  await succeed('content.get', { dataset, paths: ['d/open.dat'] });
  const [key, uuid] = [
    await git(dataset, 'annex', 'lookupkey', 'd/open.dat'),
    await git(dataset, 'config', 'annex.uuid'),
  ];
  await git(dataset, 'annex', 'setpresentkey', key, uuid, '0');
  rmSync(join(dataset, 'open-twin.dat'));
  writeFileSync(join(dataset, 'open-twin.dat'), `/annex/objects/${key}\n`);
  const note = join(dataset, '.git/annex/lading-arrivals.json');
  writeFileSync(
    note,
    JSON.stringify({ version: 1, keys: [key, 'MD5-s1--00000000000000000000000000000000'] }),
  );
  await succeed('content.get', { dataset, paths: ['d/open.dat'] });
  expect(await git(dataset, 'annex', 'whereis', '--key', key)).toContain(uuid);
  expect([readFileSync(join(dataset, 'open-twin.dat'), 'utf8'), existsSync(note)]).toEqual([
    'unlocked',
    false,
  ]);
});

test('a get fills an unlocked file that is in conflict, and leaves the conflict open', async () => {
  const dataset = await cloneWith(await source(), {});
  await git(dataset, 'annex', 'init', '-q');
  const [ours, theirs] = (await git(dataset, 'rev-parse', ':open-twin.dat', ':.gitattributes')).split('\n');
  const input = [`0 ${ours}`, `100644 ${ours} 2`, `100644 ${theirs} 3`].map((at) => `${at}\topen-twin.dat\n`);
  await exec(dataset, 'git', ['update-index', '--index-info'], { input: input.join('') });
  await succeed('content.get', { dataset, paths: ['open-twin.dat'] });
  expect(readFileSync(join(dataset, 'open-twin.dat'), 'utf8')).toBe('unlocked');
  expect(await git(dataset, 'status', '--porcelain')).toBe('AA open-twin.dat');
});

test("sizes are read as git-annex's settings spell them", () => {
  const units = {
    '': 1,
    b: 1,
    kb: 1e3,
    ' MB': 1e6,
    ' megabytes': 1e6,
    GiB: 2 ** 30,
    ' kibibyte': 1024,
    t: 1e12,
  };
  const unit = fc.constantFrom(...Object.entries(units));
  fc.assert(
    fc.property(fc.nat(9999), unit, (count, [name, bytes]) => parseAnnexSize(count + name) === count * bytes),
    { seed: 1 },
  );
  fc.assert(
    fc.property(fc.string(), (text) => (parseAnnexSize(text) ?? 0) >= 0),
    { seed: 1 },
  );
  expect(['1 mb 2 kb', '-1', '5 parsecs', ''].map(parseAnnexSize)).toEqual([null, null, null, null]);
});
