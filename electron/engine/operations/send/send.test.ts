// @module-tag sshd

import { randomBytes } from 'node:crypto';
import { chmodSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, onEvent, succeed } from '../../../../e2e/support/engine';
import { filesUnder, folderIn } from '../../../../e2e/support/ria';
import { scratch } from '../../../../e2e/support/sandbox';
import { codesOf, damage, objectsIn, tipOf } from '../../../../e2e/support/siblings';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { datalad, exec, git } from '../../../../e2e/support/tools';
import { PAUSES_MS } from '../../runtime/retry';

for (const pauses of Object.values(PAUSES_MS)) pauses.fill(1);

const small = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at}.dat`, `file ${at}`]));

let sshd;
beforeAll(async () => {
  sshd = await startSshd();
});
afterAll(() => sshd.stop());

async function withStore(dataset, url, more = {}) {
  const store = join(scratch(), "lab's store");
  await succeed('sibling.createRia', {
    dataset,
    name: 'lab',
    url: `ria+${url(store)}`,
    newStoreOk: true,
    ...more,
  });
  return { store, folder: await folderIn(store, dataset), push: { dataset, to: 'lab' } };
}

const inFolder = (store) => `file://${store}`;
async function recorded(dataset) {
  const uuid = await git(dataset, 'config', 'remote.lab-storage.annex-uuid');
  const lines = await git(dataset, 'grep', '.', 'git-annex', '--', '*/*.log');
  return [...lines.matchAll(new RegExp(`([^/]+)\\.log:\\S+ 1 ${uuid}`, 'g'))].map(([, key]) => key).sort();
}
const keysIn = (folder) =>
  filesUnder(join(folder, 'annex'))
    .map((file) => basename(file))
    .sort();

/** Each file and folder with its mode, and each file with its checksum. */
function describeObjects(folder) {
  return exec(join(folder, 'annex'), 'sh', [
    '-c',
    'find . -exec ls -ld {} + | cut -c1-10; find . -type f -exec cksum {} + | sort',
  ]);
}

describe.each(['folder', 'ssh'])('to a store by %s', (kind) => {
  const url = (store) => (kind === 'ssh' ? sshd.url(store) : inFolder(store));

  const pushedBothWays = stage(async () => {
    const dataset = await makeDataset({ ...small(12), 'empty.dat': '', 'big.dat': randomBytes(2_000_000) });
    writeFileSync(
      join(dataset, '.git/info/attributes'),
      'a* annex.backend=WORM\nlong* annex.backend=SHA512E\nskein* annex.backend=SKEIN256\n',
    );
    await saveFiles(dataset, { 'a:b%c&d': 'odd', 'long.dat': 'long', 'skein.dat': 'left to git-annex' });
    const { store, folder } = await withStore(dataset, url, { shared: 'group' });
    const [twin, twinStore] = [join(scratch(), 'twin'), join(scratch(), 'store')];
    await exec('/', 'cp', ['-Rp', dataset, twin]);
    await exec('/', 'cp', ['-Rp', store, twinStore]);
    const twinFolder = await folderIn(twinStore, twin);
    await git(twin, 'config', 'lading.direct', 'false');
    await git(twin, 'config', 'remote.lab-storage.ora-url', `ria+${url(twinStore)}`);
    await git(twin, 'remote', 'set-url', 'lab', twinFolder);
    const reports = [];
    for (const one of [dataset, twin])
      reports.push(await succeed('sibling.push', { dataset: one, to: 'lab' }));
    return { store, reports, folders: [folder, twinFolder], dataset };
  });

  test('both lanes leave the same store, the same logs and the same report', async () => {
    const { reports, folders } = await pushedBothWays();
    expect(reports[0]).toEqual(reports[1]);
    expect(keysIn(folders[0])).toHaveLength(17);
    const [ours, theirs] = await Promise.all(folders.map(describeObjects));
    expect(ours.split('\n').sort()).toEqual(theirs.split('\n').sort());
    const logs = await Promise.all(
      folders.map((folder) => git(folder, 'grep', '.', 'git-annex', '--', '*/*.log')),
    );
    const [ourLog, theirLog] = logs.map((text) =>
      text
        .replace(/:[\d.]+s /g, ': ')
        .split('\n')
        .sort(),
    );
    expect(ourLog).toEqual(theirLog);
    expect(filesUnder(folders[0]).filter((path) => path.startsWith('ora-remote'))).toEqual([]);
  });

  test('DataLad reads what was sent', { tags: ['datalad'] }, async () => {
    const { store, dataset } = await pushedBothWays();
    const plain = join(scratch(), 'store');
    await exec('/', 'cp', ['-R', store, plain]);
    const id = await git(dataset, 'config', '-f', '.datalad/config', 'datalad.dataset.id');
    const clone = join(scratch(), 'clone');
    await datalad('/', 'clone', `ria+file://${plain}#${id}`, clone);
    await git(clone, 'annex', 'enableremote', 'lab-storage', `url=ria+file://${plain}`);
    await datalad(clone, 'get', '0.dat', 'big.dat', 'long.dat');
    for (const name of ['0.dat', 'big.dat', 'long.dat'])
      expect(readFileSync(join(clone, name)).equals(readFileSync(join(dataset, name)))).toBe(true);
  });

  test('damaged content stays here and holds back the history, and a short copy there is replaced', async () => {
    const dataset = await makeDataset({ ...small(4), 'big.dat': randomBytes(2_000_000) });
    const { folder, push } = await withStore(dataset, url);
    for (const name of ['0.dat', 'big.dat']) damage(realpathSync(join(dataset, name)), 'corrupt');
    const short = join(folder, 'annex', realpathSync(join(dataset, '1.dat')).replace(/.*\/annex\//, ''));
    mkdirSync(dirname(short), { recursive: true });
    writeFileSync(short, 'fi');
    const report = await lading('sibling.push', push);
    expect(codesOf(report)).toEqual([
      '.: history-held-back',
      '0.dat: damaged-content',
      'big.dat: damaged-content',
    ]);
    expect([keysIn(folder).length, readFileSync(short, 'utf8'), await tipOf(folder)]).toEqual([
      3,
      'file 1',
      '',
    ]);
    expect(filesUnder(join(dataset, '.git/annex/journal'))).toEqual([]);
    expect(await recorded(dataset)).toEqual(keysIn(folder));
    expect(filesUnder(folder).filter((path) => path.startsWith('ora-remote'))).toEqual([]);
  });
});

async function server(options = {}) {
  const own = await startSshd(options);
  onTestFinished(own.stop);
  return own;
}

/** A server on which a script stands in for a program. */
function serverWith(program, script) {
  const bin = scratch();
  writeFileSync(join(bin, program), `#!/bin/sh\nPATH=\${PATH#*:}\n${script}\n`, { mode: 0o755 });
  return server({ prefix: [`PATH=${bin}:$PATH`] });
}

test.each([
  ['has no hard links', 'cp', 'exit 1'],
  ['loses bytes and says nothing', 'tar', 'tar "$@"; for f in */*/*/*; do printf f >"$f"; done'],
])('a host that %s still gets each small file whole', async (_, program, script) => {
  const dataset = await makeDataset(small(5));
  const { folder, push } = await withStore(dataset, (await serverWith(program, script)).url);
  await succeed('sibling.push', push);
  expect(objectsIn(join(folder, 'annex')).map((file) => statSync(file).size)).toEqual([6, 6, 6, 6, 6]);
});

test('a full store is named as the disk that has no room', async () => {
  const full = await serverWith('tar', 'echo "tar: Cannot write: No space left on device" >&2; exit 2');
  const dataset = await makeDataset(small(2));
  const { folder, push } = await withStore(dataset, full.url);
  const { failures } = await lading('sibling.push', push);
  expect(failures.find(({ code }) => code === 'disk-full')?.message).toMatch(/The store ria\+ssh.* no room/);
  expect([await recorded(dataset), keysIn(folder)]).toEqual([[], []]);
});

const large = () => makeDataset({ ...small(3), 'z.dat': randomBytes(20_000_000) });

test("an upload goes on where the connection was lost, whatever the server's start-up files say", async () => {
  const sshd = await server({ prefix: ['echo "/etc/profile.d/site.sh: Permission denied" >&2;'] });
  const dataset = await large();
  const { folder, push } = await withStore(dataset, sshd.url);
  const [bytes, connections] = [sshd.bytes(), sshd.connections()];
  sshd.cutAfter(15_000_000);
  await succeed('sibling.push', push);
  expect(sshd.connections()).toBe(connections + 1);
  expect(sshd.bytes() - bytes).toBeLessThan(30_000_000);
  const sent = objectsIn(join(folder, 'annex')).find((file) => statSync(file).size > 6);
  expect(readFileSync(sent).equals(readFileSync(join(dataset, 'z.dat')))).toBe(true);
});

test('after a cancel, what has arrived is recorded, no part stays, and no history has gone', async () => {
  const dataset = await large();
  const { folder, push } = await withStore(dataset, sshd.url);
  let id;
  onTestFinished(
    onEvent((event) => {
      if (event.type === 'job') id = event.job.id;
    }),
  );
  sshd.whenPast(5_000_000, () => lading('job.cancel', { id }));
  await expect(lading('sibling.push', { ...push, jobs: 1 })).rejects.toMatchObject({ code: 'cancelled' });
  expect([await recorded(dataset), keysIn(folder).length, await tipOf(folder)]).toEqual([
    keysIn(folder),
    3,
    '',
  ]);
  expect(filesUnder(folder).filter((path) => path.startsWith('ora-remote'))).toEqual([]);
});

test('an outage that outlasts the retries records only what arrived, and holds back the history', async () => {
  const dying = await server();
  const dataset = await large();
  const { folder, push } = await withStore(dataset, dying.url);
  dying.whenPast(5_000_000, dying.stop);
  const report = await lading('sibling.push', { ...push, jobs: 1 });
  expect(codesOf(report)).toEqual(expect.arrayContaining(['.: history-held-back', 'z.dat: unreachable']));
  expect([await recorded(dataset), keysIn(folder).length]).toEqual([keysIn(folder), 3]);
});

test('content that is dropped while it is sent is neither stored nor recorded', async () => {
  const dataset = await large();
  const { folder, push } = await withStore(dataset, sshd.url);
  const object = realpathSync(join(dataset, 'z.dat'));
  sshd.whenPast(1_000_000, () => {
    chmodSync(dirname(object), 0o755);
    rmSync(object);
  });
  const report = await lading('sibling.push', { ...push, jobs: 1 });
  expect(codesOf(report)).toEqual(['.: history-held-back', 'z.dat: content-absent']);
  expect([await recorded(dataset), keysIn(folder).length]).toEqual([keysIn(folder), 3]);
  expect(filesUnder(folder).filter((path) => path.startsWith('ora-remote'))).toEqual([]);
});
