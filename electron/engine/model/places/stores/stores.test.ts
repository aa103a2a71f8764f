// @module-tag sshd

import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../../e2e/support/engine';
import { serveFiles } from '../../../../../e2e/support/http';
import { placeOfSibling } from '../../../../../e2e/support/places';
import { folderIn, UNPRIVILEGED } from '../../../../../e2e/support/ria';
import { scratch } from '../../../../../e2e/support/sandbox';
import { objectsIn } from '../../../../../e2e/support/siblings';
import { startSshd } from '../../../../../e2e/support/sshd';
import { stage } from '../../../../../e2e/support/stages';
import { exec, git } from '../../../../../e2e/support/tools';
import { LeftToAnnex } from '../place';
import { parseMany } from './many-files';

const FILES = {
  'big.dat': randomBytes(3_000_000),
  'empty.dat': Buffer.alloc(0),
  ...Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`${at}.dat`, Buffer.from(`\n\n${at}\n`)])),
};
const ABSENT = 'MD5E-s6--b1946ac92492d2347c6235b4d2611184.txt';
const ignore = () => {};

let sshd;
beforeAll(async () => {
  sshd = await startSshd({ prefix: UNPRIVILEGED });
});
afterAll(() => sshd.stop());

const source = stage(async () => {
  const root = await makeDataset(FILES, join(scratch(), "the lab's $data"));
  const listed = await git(root, 'annex', 'find', `--format=\${file} \${key}\\n`);
  const keys = Object.fromEntries(listed.split('\n').map((line) => line.split(' ')));
  const store = join(scratch(), "the lab's $store");
  await succeed('sibling.createRia', { dataset: root, name: 'ria', url: store, newStoreOk: true });
  await succeed('sibling.push', { dataset: root, to: 'ria' });
  return { root, keys, store, uuid: await git(root, 'config', 'annex.uuid') };
});

let remotes = 0;

/** A place for the repository at `url`, which is expected to have that uuid. */
async function repositoryAt(url, uuid, settings = {}) {
  const { root } = await source();
  const name = `other${++remotes}`;
  for (const [key, value] of Object.entries({ url, 'annex-uuid': uuid, ...settings }))
    await git(root, 'config', `remote.${name}.${key}`, value);
  return placeOfSibling(root, name);
}

async function storeAt(url) {
  const { root } = await source();
  await git(root, 'config', 'remote.ria-storage.ora-url', `ria+${url}`);
  return placeOfSibling(root, 'ria-storage');
}

async function got(place, key, start?: string) {
  const file = join(scratch(), 'part');
  if (start) writeFileSync(file, start);
  await place.get(key, file, ignore);
  return readFileSync(file);
}

describe.each([
  'repository in a folder',
  'repository over SSH',
  'store in a folder',
  'store over SSH',
  'store over HTTP',
])('a %s', (kind) => {
  async function open() {
    const { root, store, uuid } = await source();
    if (kind.startsWith('repository'))
      return repositoryAt(kind.endsWith('SSH') ? sshd.url(root) : root, uuid);
    if (!kind.endsWith('HTTP')) return storeAt(kind.endsWith('SSH') ? sshd.url(store) : `file://${store}`);
    const web = await serveFiles(store);
    onTestFinished(web.stop);
    return storeAt(web.url);
  }

  test('gives whole files, the rest of one, and ranges, and says what it certainly lacks', async () => {
    const [{ keys }, place] = [await source(), await open()];
    const [big, names] = [FILES['big.dat'], Object.keys(FILES)];
    const [absent, ...all] = await Promise.all([
      got(place, ABSENT).catch((error) => error),
      ...names.map((name) => got(place, keys[name])),
    ]);
    expect(absent.code).toBe('gone');
    expect(names.filter((name, at) => !all[at].equals(FILES[name]))).toEqual([]);
    const resumed = await got(place, keys['big.dat'], 'kept');
    expect(resumed.equals(Buffer.concat([Buffer.from('kept'), big.subarray(4)]))).toBe(true);
    expect(await place.range(keys['big.dat'], 2_000_001, 50)).toEqual(big.subarray(2_000_001, 2_000_051));
    expect(await place.range(keys['big.dat'], 2_999_990, 50)).toEqual(big.subarray(2_999_990));
    expect(await Promise.all([place.size(keys['big.dat']), place.size(ABSENT)])).toEqual([big.length, null]);
  });
});

describe.each(['folder', 'ssh'])('by %s', (kind) => {
  const urlOf = (path) => (kind === 'ssh' ? sshd.url(path) : path);

  test('a bare and tuned repository is read, until its disk is unplugged or another takes its place', async () => {
    const folder = scratch();
    const bare = join(folder, 'bare.git');
    await git(folder, 'init', '-q', '--bare', bare);
    await git(bare, 'annex', 'init', '-q', '-c', 'annex.tune.objecthash1=true');
    writeFileSync(join(folder, 'hello'), 'hello\n');
    await git(bare, 'annex', 'setkey', ABSENT, join(folder, 'hello'));
    const uuid = await git(bare, 'config', 'annex.uuid');
    const place = await repositoryAt(urlOf(join(folder, 'bare')), uuid);
    expect(String(await got(place, ABSENT))).toBe('hello\n');
    await expect(got(await repositoryAt(urlOf(bare), 'another'), ABSENT)).rejects.toMatchObject({
      code: 'wrong-dataset',
    });
    renameSync(bare, join(folder, 'away'));
    for (const one of [place, await repositoryAt(urlOf(bare), uuid)])
      await expect(one.size(ABSENT)).rejects.toMatchObject({
        code: 'source-not-found',
        message: /is not there/,
      });
  });

  test('content is got from an archive', { tags: ['archivers'] }, async () => {
    const { root, store, keys } = await source();
    const copy = join(scratch(), 'store');
    await exec('/', 'cp', ['-R', store, copy]);
    const folder = await folderIn(copy, root);
    await exec(join(folder, 'annex/objects'), '7z', ['a', '-mx0', join(folder, 'archives/archive.7z'), '.']);
    rmSync(join(folder, 'annex/objects'), { recursive: true });
    const place = await storeAt(kind === 'ssh' ? sshd.url(copy) : `file://${copy}`);
    expect([await got(place, keys['7.dat']), await place.size(keys['7.dat'])]).toEqual([FILES['7.dat'], 4]);
    await expect(place.range(keys['7.dat'], 0, 1)).rejects.toMatchObject({ code: 'archived' });
  });

  test('a first get during an outage names the cause, and the next one works', async () => {
    const origin = await makeDataset({ 'a.dat': 'a' });
    const clone = await gitClone(origin);
    const down = kind === 'ssh' && (await startSshd());
    if (down) await down.stop();
    else renameSync(origin, `${origin}.away`);
    await git(clone, 'remote', 'set-url', 'origin', down ? down.url(origin) : origin);
    const { failures } = await lading('content.get', { dataset: clone });
    expect(failures).toMatchObject([{ message: down ? /cannot be reached/ : /is not there/ }]);
    if (down) await git(clone, 'remote', 'set-url', 'origin', sshd.url(origin));
    else renameSync(`${origin}.away`, origin);
    await succeed('content.get', { dataset: clone });
    expect(readFileSync(join(clone, 'a.dat'), 'utf8')).toBe('a');
  });
});

test('one file that may not be read, or that has grown, fails no other of its batch', {
  tags: ['linux'],
}, async () => {
  const { root, store, keys } = await source();
  for (const spoil of [
    (file) => chmodSync(file, 0),
    (file) => writeFileSync(file, 'much longer than it was'),
  ]) {
    const copy = join(scratch(), 'store');
    await exec('/', 'cp', ['-R', store, copy]);
    const file = objectsIn(await folderIn(copy, root)).find((path) => path.endsWith(keys['2.dat']));
    spoil(file);
    const place = await storeAt(sshd.url(copy));
    const results = await Promise.all(
      [1, 2, 3].map((at) => got(place, keys[`${at}.dat`]).then(String, ({ code }) => code)),
    );
    expect(results).toEqual([
      '\n\n1\n',
      expect.stringMatching(/^(permission-denied|much longer than it was)$/),
      '\n\n3\n',
    ]);
  }
});

test('a get over SSH goes on where the connection was lost', async () => {
  const content = randomBytes(17_000_000);
  const origin = await makeDataset();
  await saveFiles(origin, { 'huge.dat': content });
  const clone = await gitClone(origin);
  await git(clone, 'remote', 'set-url', 'origin', sshd.url(origin));
  await git(clone, 'annex', 'init', '-q');
  const before = sshd.bytes();
  sshd.cutAfter(12_000_000);
  await succeed('content.get', { dataset: clone });
  expect(readFileSync(join(clone, 'huge.dat')).equals(content)).toBe(true);
  expect(sshd.bytes() - before).toBeLessThan(25_000_000);
});

test('a host that gives only git-annex-shell leaves the content to git-annex', async () => {
  const { root, uuid, keys } = await source();
  const only = `case $SSH_ORIGINAL_COMMAND in git*) ;; *) echo 'Invalid command' >&2; exit 1;; esac;`;
  const forge = await startSshd({ prefix: [only] });
  onTestFinished(forge.stop);
  await expect(got(await repositoryAt(forge.url(root), uuid), keys['1.dat'])).rejects.toBeInstanceOf(
    LeftToAnnex,
  );
  const clone = await gitClone(root);
  await git(clone, 'remote', 'set-url', 'origin', `${forge.host}:${root}`);
  await git(clone, 'config', 'remote.ria-storage.annex-ignore', 'true');
  await succeed('content.get', { dataset: clone, paths: ['1.dat', '2.dat', '3.dat'] });
  expect([existsSync(join(clone, '3.dat')), forge.connections()]).toEqual([true, 1]);
});

test.each(['annex-start-command', 'annex-shell', 'annex-ssh-options', 'annex-bwlimit'])(
  'a repository with %s is left to git-annex',
  async (setting) => {
    expect(
      await repositoryAt(sshd.url('/any'), 'uuid', { [setting]: 'set', 'annex-ignore': 'true' }),
    ).toBeNull();
  },
);

test('the reply for many files is read back as it was made, and refused if a byte is missing', () => {
  const files = fc.array(fc.option(fc.uint8Array({ maxLength: 30 })), { minLength: 1 });
  const property = fc.property(files, (contents) => {
    const found = contents.filter((content) => content !== null);
    const counts = found.map(({ length }, at) => `  ${length} ./file ${at}\n`);
    const letters = contents.map((content) => (content ? 'y' : 'n')).join('');
    const head = `${letters}\n${counts.join('')}${found.length > 1 ? '1 total\n' : ''}\n`;
    const reply = Buffer.concat([Buffer.from(head), ...found]);
    expect(parseMany(reply, contents.length, true)).toEqual({
      sizes: contents.map((content) => content?.length ?? null),
      content: Buffer.concat(found),
    });
    expect(parseMany(reply.subarray(0, -1), contents.length, true)).toBeNull();
  });
  fc.assert(property, { seed: 1 });
});
