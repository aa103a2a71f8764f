import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { gitClone, makeDataset, makeHierarchy } from '../../../../e2e/support/datasets';
import { snapshot } from '../../../../e2e/support/disk';
import { lading, succeed } from '../../../../e2e/support/engine';
import { serveFiles } from '../../../../e2e/support/http';
import { answerPrompts } from '../../../../e2e/support/prompts';
import { folderIn, makePlain, recordOf } from '../../../../e2e/support/ria';
import { checkout, scratch } from '../../../../e2e/support/sandbox';
import { gitHubAt } from '../../../../e2e/support/sites';
import { exec, git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { call } from '../../engine';
import { sourceCacheFolder } from '../../system/folders';

beforeEach(() => {
  vi.unstubAllEnvs();
  vi.stubEnv('XDG_CACHE_HOME', scratch());
});

const cached = () => (existsSync(sourceCacheFolder()) ? readdirSync(sourceCacheFolder()) : []);
const namesIn = async (source, more = {}) =>
  (await lading('source.list', { source, ...more })).entries
    .map(({ name }) => name)
    .filter((name) => name[0] !== '.');

async function commit(repository, files) {
  writeFiles(repository, files);
  await git(repository, 'add', '.');
  await git(repository, 'commit', '-qm', 'More');
}

/** `ds000030` on a GitHub that is a folder, with `old.txt` in its version 1.0.0 and `new.txt` added since. */
async function publish() {
  const hub = scratch();
  const source = await makePlain({ 'old.txt': 'old' }, {}, join(hub, 'OpenNeuroDatasets', 'ds000030'));
  await git(source, 'tag', '-am', 'First', '1.0.0');
  await commit(source, { 'new.txt': 'new' });
  for (const [name, value] of Object.entries(gitHubAt(hub))) vi.stubEnv(name, value);
  return source;
}

test('a source lists as its clone would, with its content absent, down through its subdatasets', async () => {
  const source = await makeHierarchy();
  const before = await snapshot(source);
  const { entries } = await lading('source.list', { source });
  expect(entries).toContainEqual(expect.objectContaining({ name: 'top.dat', content: 'absent', size: 3 }));
  expect(entries).toContainEqual({ name: 'raw', kind: 'subdataset', installed: false });
  expect((await lading('source.list', { source, path: 'raw/deep' })).entries).toContainEqual(
    expect.objectContaining({ name: 'c.dat', content: 'absent', size: 6 }),
  );
  await expect(lading('source.list', { source, path: 'nothing' })).rejects.toMatchObject({
    code: 'not-found',
  });
  await expect(lading('source.list', { source, path: '../x' })).rejects.toMatchObject({ code: 'bad-path' });
  expect(await snapshot(source)).toBe(before);
});

test('an absent subdataset is read at its recorded commit, with no change to the dataset and no annex in the cache', async () => {
  const source = await makeHierarchy();
  const dataset = await gitClone(source);
  await commit(join(source, 'raw'), { 'later.md': 'later' });
  const before = await snapshot(dataset);
  const { repository, revision } = await lading('source.lookInto', { dataset, path: 'raw' });
  expect(revision).toBe(await git(dataset, 'rev-parse', 'HEAD:raw'));
  const { total } = await lading('tree.rollups', { dataset: repository, revision });
  expect(total.annexed).toEqual({ files: 2, bytes: 9 });
  expect(await snapshot(dataset)).toBe(before);
  expect(readdirSync(dirname(repository))).toEqual(['.git']);
  await expect(lading('content.get', { dataset: repository })).rejects.toMatchObject({
    code: 'not-a-dataset',
  });
  expect(existsSync(join(repository, 'annex'))).toBe(false);

  renameSync(source, `${source}-gone`);
  expect(await lading('source.lookInto', { dataset, path: 'raw/a.dat' })).toMatchObject({
    repository,
    path: 'a.dat',
  });
  await expect(lading('source.lookInto', { dataset, path: 'raw/deep' })).rejects.toMatchObject({
    code: 'source-not-found',
  });
  await expect(lading('source.lookInto', { dataset, path: 'top.dat' })).rejects.toMatchObject({
    code: 'not-a-subdataset',
  });
});

test('a look tells its progress, is kept for its user alone, and reads an annexed file from where it is', async () => {
  const source = await makeDataset({ 'notes.dat': 'Read me' });
  const phases = [];
  // By a plain path git would link the objects, and count none.
  vi.stubEnv('GIT_CONFIG_COUNT', '1');
  vi.stubEnv('GIT_CONFIG_KEY_0', `url.file://${source}.insteadOf`);
  vi.stubEnv('GIT_CONFIG_VALUE_0', 'lab:calls');
  await call('source.look', { source: 'lab:calls' }, { onPhase: (text) => phases.push(text) });
  expect(phases.join()).toMatch(/objects: +\d+%/);
  if (process.platform !== 'win32') expect(statSync(sourceCacheFolder()).mode & 0o077).toBe(0);
  const { repository: dataset, revision } = await lading('source.look', { source });
  const { text } = await lading('preview.text', { dataset, revision, path: 'notes.dat', stream: true });
  expect(text).toBe('Read me');
  expect(existsSync(join(dataset, 'annex'))).toBe(false);
});

test('a look follows its source, fetches only when that has changed, and is dated when it cannot ask', async () => {
  const source = await publish();
  expect(await namesIn('ds000030')).toEqual(['new.txt', 'old.txt']);
  expect(await namesIn('doi:10.18112/openneuro.ds000030.v1.0.0')).toEqual(['old.txt']);
  await expect(namesIn('ds000030', { version: '9' })).rejects.toMatchObject({ code: 'no-such-branch' });
  expect(cached()).toHaveLength(1);
  await commit(source, { 'newer.txt': 'newer' });
  const { time, revision } = await lading('source.look', { source: 'ds000030' });
  expect(revision).toBe(await git(source, 'rev-parse', 'HEAD'));
  renameSync(source, `${source}-gone`);
  expect(await lading('source.look', { source: 'ds000030' })).toMatchObject({
    revision,
    time,
    outdated: { code: 'source-not-found' },
  });
});

test('a cancelled look leaves nothing, and several at once all answer', async () => {
  const source = await makePlain({ 'a.txt': 'a' });
  await git(source, 'update-server-info');
  const leaving = new AbortController();
  const server = await serveFiles(source, {
    intercept: ({ url }) => url.includes('/objects/') && !leaving.signal.aborted && (leaving.abort() ?? true),
  });
  onTestFinished(() => server.stop());
  const params = { source: server.url };
  await expect(call('source.list', params, { abandon: leaving.signal })).rejects.toMatchObject({
    code: 'cancelled',
  });
  expect(cached()).toEqual([]);
  const [one, two, other] = await Promise.all([
    lading('source.list', params),
    lading('source.list', params),
    ladingCli('source.list', params),
  ]);
  expect(one.entries.map(({ name }) => name)).toContain('a.txt');
  expect([two, other.result]).toEqual([one, one]);
});

test('subdatasets are found by the template of the top, in a store on a server that asks for a login', async () => {
  const store = scratch();
  const server = await serveFiles(store, { login: { user: 'ada', password: 'secret' } });
  onTestFinished(() => server.stop());
  const scans = await makePlain({ 'T1w.txt': 'scan' });
  const subject = await makePlain({}, { T1w: await recordOf(scans, { url: './T1w' }) });
  for (const part of [scans, subject]) {
    await git(store, 'clone', '-q', '--bare', part, await folderIn(store, part));
    await git(await folderIn(store, part), 'update-server-info');
  }
  const template = `[datalad "get"]\nsubdataset-source-candidate-100store = "ria+${server.url}#{id}"\n`;
  const dataset = await makePlain({ '.datalad/config': template }, { one: await recordOf(subject) });
  const asked = answerPrompts({ user: 'ada', password: 'secret' });
  const { revision } = await lading('source.lookInto', { dataset, path: 'one/T1w' });
  expect(revision).toBe(await git(scans, 'rev-parse', 'HEAD'));
  expect(asked).toHaveLength(1);
});

test('the cache drops what was used longest ago, and what a killed Lading left', async () => {
  const look = async () =>
    (await lading('source.look', { source: await makePlain({ 'a.txt': 'a' }) })).repository;
  const [oldest, older] = [await look(), await look()];
  for (const [at, repository] of [oldest, older].entries()) {
    const note = join(repository, 'lading-source.json');
    writeFileSync(note, JSON.stringify({ ...JSON.parse(readFileSync(note, 'utf8')), bytes: 1.5e9 }));
    utimesSync(note, 1000 + at, 1000 + at);
  }
  mkdirSync(join(sourceCacheFolder(), '.lading-clone-99999999-left'));
  const newest = await look();
  expect([oldest, older, newest].map(existsSync)).toEqual([false, true, true]);
  expect(cached()).toHaveLength(2);
});

test('Clone takes a DOI, at its version and with the real address as its origin', async () => {
  await publish();
  const destination = join(scratch(), 'clone');
  await succeed('dataset.clone', {
    source: 'https://doi.org/10.18112/openneuro.ds000030.v1.0.0',
    destination,
  });
  expect(['old.txt', 'new.txt'].map((name) => existsSync(join(destination, name)))).toEqual([true, false]);
  expect(await git(destination, 'config', 'remote.origin.url')).toBe(
    'https://github.com/OpenNeuroDatasets/ds000030',
  );
});

test("a folder here called ds000030 is that folder, unless it is the clone's own destination", async () => {
  await publish();
  const folder = scratch();
  const inFolder = async (method, params) =>
    JSON.parse(
      await exec(folder, process.execPath, [
        join(checkout, 'bin', 'lading'),
        'call',
        method,
        JSON.stringify(params),
      ]),
    );
  mkdirSync(join(folder, 'ds000030'));
  expect(await inFolder('dataset.clone', { source: 'ds000030', destination: 'ds000030' })).toMatchObject({
    done: 1,
  });
  expect(await inFolder('source.resolve', { text: 'ds000030' })).toEqual({
    source: 'ds000030',
    name: 'ds000030',
    version: null,
  });
});

test("a user's own rewrite of a name comes before the archives", async () => {
  for (const [name, value] of Object.entries({ ...gitHubAt('/mirror'), GIT_CONFIG_VALUE_0: 'DANDI:' }))
    vi.stubEnv(name, value);
  expect((await lading('source.resolve', { text: 'DANDI:000003' })).source).toBe('DANDI:000003');
});
