// @module-tag sshd

import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { addSubdataset, makeDataset, saveFiles } from '../../../e2e/support/datasets';
import { succeed } from '../../../e2e/support/engine';
import { scratch } from '../../../e2e/support/sandbox';
import { startSshd } from '../../../e2e/support/sshd';
import { exec, git } from '../../../e2e/support/tools';
import { withTask } from '../runtime/task';
import { withLogins } from './login-link';
import { run, start } from './spawn';

async function server(options = {}) {
  const sshd = await startSshd(options);
  onTestFinished(sshd.stop);
  return sshd;
}

test('clone, get, push, update, drop, a RIA store and rsync share one login', {
  tags: ['slow'],
}, async () => {
  const sshd = await server();
  const origin = await makeDataset({ 'a.dat': 'a' });
  await addSubdataset(origin, 'sub', { 'b.dat': 'b' });
  await git(origin, 'config', 'receive.denyCurrentBranch', 'updateInstead');
  const dataset = join(scratch(), 'clone');
  await succeed('dataset.clone', {
    source: sshd.url(origin),
    destination: dataset,
    recursive: true,
    withContent: true,
  });
  await saveFiles(dataset, { 'c.dat': 'c', 'd.dat': 'd' });
  await succeed('sibling.push', { dataset, to: 'origin' });
  await succeed('dataset.update', { dataset, recursive: true });
  await succeed('sibling.createRia', {
    dataset,
    name: 'ria',
    url: `ria+${sshd.url(join(scratch(), 'store'))}`,
    newStoreOk: true,
  });
  await git(dataset, 'config', 'lading.direct', 'false');
  await succeed('sibling.push', { dataset, to: 'ria' });
  await run(
    'git-annex',
    ['initremote', 'far', 'type=rsync', 'encryption=none', `rsyncurl=${sshd.host}:${scratch()}`],
    { cwd: dataset },
  );
  await succeed('sibling.push', { dataset, to: 'far' });
  await succeed('content.drop', { dataset, paths: ['c.dat'] });
  await succeed('content.get', { dataset, paths: ['c.dat'] });
  expect([existsSync(join(origin, 'd.dat')), sshd.connections()]).toEqual([true, 1]);
});

test('more commands than a connection has sessions share the next one too', async () => {
  const sshd = await server();
  const meeting = scratch();
  const together = `: >${meeting}/$$; until [ $(ls ${meeting} | wc -l) -ge 14 ]; do sleep 0.2; done`;
  await Promise.all(Array.from({ length: 14 }, () => run('ssh', [sshd.host, together])));
  expect(sshd.connections()).toBe(2);
});

test("the user's own socket is used, and another key for the same host gets a connection of its own", async () => {
  const sshd = await server();
  const socket = join(scratch(), 's');
  const own = ['-oControlMaster=auto', `-oControlPath=${socket}`, sshd.host, 'true'];
  await Promise.all([1, 2, 3].map(() => run('ssh', own)));
  expect([existsSync(socket), sshd.connections()]).toEqual([true, 1]);
  await run('ssh', [sshd.host, 'true']);
  const otherKey = join(scratch(), 'key');
  await exec('/', 'cp', ['-p', sshd.keyFile, otherKey]);
  const env = { GIT_SSH_COMMAND: `ssh -i ${otherKey}` };
  const bare = scratch();
  await git(bare, 'init', '-q', '--bare');
  for (const _ of [1, 2]) await run('git', ['ls-remote', sshd.url(bare)], { env });
  expect(sshd.connections()).toBe(3);
});

test.runIf(process.platform === 'linux')(
  'a connection through a jump host outlives the cancel of the command that opened it',
  async () => {
    const [jump, sshd] = [await server(), await server()];
    const through = [`-oProxyJump=${jump.host}`, sshd.host];
    const job = new AbortController();
    await withTask({ signal: job.signal }, async () => {
      const { child, exit } = start('ssh', [...through, 'echo in; cat']);
      await once(child.stdout, 'data');
      job.abort();
      await expect(exit).rejects.toMatchObject({ code: 'cancelled' });
    });
    await run('ssh', [...through, 'true']);
    expect([jump.connections(), sshd.connections()]).toEqual([1, 1]);
  },
);

test('a refused login fails all who waited for it, and does not stand in the way of the next', async () => {
  const sshd = await server({ authorised: false });
  const results = await Promise.allSettled([1, 2, 3].map(() => run('ssh', [sshd.host, 'true'])));
  expect(results).toMatchObject(Array(3).fill({ reason: { code: 'login-needed' } }));
  writeFileSync(join(sshd.keyFile, '../authorized_keys'), await exec('/', 'cat', [`${sshd.keyFile}.pub`]));
  expect((await run('ssh', [sshd.host, 'echo in'])).text).toBe('in\n');
});

test('a connection outlives its idle time while the job that used it runs', { tags: ['slow'] }, async () => {
  const sshd = await server();
  const own = [
    '-oControlMaster=auto',
    '-oControlPersist=5',
    `-oControlPath=${join(scratch(), 's')}`,
    sshd.host,
    'true',
  ];
  await withLogins(
    () => Promise.reject(new Error('No login is asked for.')),
    async () => {
      await run('ssh', own);
      await sleep(7000);
      await run('ssh', own);
    },
  );
  expect(sshd.connections()).toBe(1);
});
