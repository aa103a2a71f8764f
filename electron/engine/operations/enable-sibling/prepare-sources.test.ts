import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gitClone, makeDataset, saveFiles } from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { type FileServerOptions, serveFiles } from '../../../../e2e/support/http';
import { scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { stage } from '../../../../e2e/support/stages';
import { git } from '../../../../e2e/support/tools';
import { PAUSES_MS } from '../../runtime/retry';

for (const pauses of Object.values(PAUSES_MS)) pauses.splice(0, pauses.length, 1);

const published = stage(async () => {
  const source = await makeDataset({ 'a.dat': 'aaa' });
  await git(source, 'update-server-info');
  return source;
});

async function served(source, options: FileServerOptions = {}) {
  const web = await serveFiles(source, options);
  onTestFinished(web.stop);
  return {
    web,
    url: `${web.url}/.git`,
    asked: () => web.requests.filter(({ path }) => path === '/.git/config').length,
  };
}

const get = (dataset) => lading('content.get', { dataset, paths: ['a.dat'] });
const ignoreOf = (dataset) => git(dataset, 'config', '--default=unset', 'remote.origin.annex-ignore');
const answering = (status) => (_, response) => Boolean(response.writeHead(status).end());

async function expectOutage(dataset, source) {
  expect((await get(dataset)).failures).toMatchObject([{ sources: [{ source: 'origin', ...source }] }]);
  expect(await ignoreOf(dataset)).toBe('unset');
}

async function expectArrival(dataset) {
  expect(await get(dataset)).toMatchObject({ done: 1, failures: [] });
  expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('aaa');
}

test('an outage at the first get over HTTP is named, and leaves nothing in the way of the next', async () => {
  const { web, url } = await served(await published());
  const dataset = await gitClone(url);
  web.options.intercept = answering(503);
  await expectOutage(dataset, { code: 'server-busy' });
  web.options.intercept = (request) => Boolean(request.socket.destroy());
  await expectOutage(dataset, { code: 'connection-lost' });
  web.options.intercept = undefined;
  await expectArrival(dataset);
});

test('the same for a folder whose disk is away', async () => {
  const source = await makeDataset({ 'a.dat': 'aaa' });
  const dataset = await gitClone(source);
  renameSync(source, `${source}-away`);
  await expectOutage(dataset, {
    code: 'unreachable',
    message: expect.stringContaining('Is its disk connected?'),
  });
  renameSync(`${source}-away`, source);
  await expectArrival(dataset);
});

test('the same over SSH, for a refused login and for a disk that is away there', {
  tags: ['sshd'],
}, async () => {
  const [source, server] = [await makeDataset({ 'a.dat': 'aaa' }), await startSshd()];
  onTestFinished(server.stop);
  const dataset = await gitClone(server.url(source));
  const keys = join(dirname(server.keyFile), 'authorized_keys');
  renameSync(keys, `${keys}-away`);
  await expectOutage(dataset, { code: 'login-needed' });
  renameSync(`${keys}-away`, keys);
  renameSync(source, `${source}-away`);
  await expectOutage(dataset, { code: 'source-not-found' });
  renameSync(`${source}-away`, source);
  await expectArrival(dataset);
});

test("a lab's server on a private address is named, and its button lets the next get through", async () => {
  const dataset = await gitClone((await served(await published())).url);
  await git('/', 'config', '--global', '--unset', 'annex.security.allowed-ip-addresses');
  onTestFinished(async () => {
    await git('/', 'config', '--global', 'annex.security.allowed-ip-addresses', '127.0.0.1');
  });
  const [{ code, fix }] = (await get(dataset)).failures;
  expect([code, fix.label, await ignoreOf(dataset)]).toEqual(['private-address', 'Allow 127.0.0.1', 'unset']);
  await succeed(fix.method, fix.params);
  await expectArrival(dataset);
});

/** As git-annex leaves a clone that it initialised during an outage. */
async function cutOff() {
  const server = await served(await published());
  const dataset = await gitClone(server.url);
  server.web.options.intercept = answering(503);
  await git(dataset, 'annex', 'init');
  expect(await ignoreOf(dataset)).toBe('true');
  server.web.options.intercept = undefined;
  return { ...server, dataset };
}

test('a clone that was cut off heals at the first get that reaches the server', async () => {
  const { web, dataset } = await cutOff();
  web.options.intercept = answering(500);
  expect((await get(dataset)).failures).toMatchObject([
    { sources: [{ source: 'origin', code: 'server-busy' }] },
  ]);
  web.options.intercept = undefined;
  await expectArrival(dataset);
  expect(await ignoreOf(dataset)).toBe('unset');
});

test('a drop heals it too, and so finds the copy there', async () => {
  const { dataset } = await cutOff();
  const file = join(scratch(), 'a.dat');
  writeFileSync(file, 'aaa');
  await git(dataset, 'annex', 'reinject', file, 'a.dat');
  expect(await succeed('content.drop', { dataset, paths: ['a.dat'] })).toMatchObject({ done: 1 });
  expect(await ignoreOf(dataset)).toBe('unset');
});

test('a push leaves an annex-ignore, says that content did not go, and its button lets it go', async () => {
  const source = await makeDataset();
  await git(source, 'config', 'receive.denyCurrentBranch', 'updateInstead');
  const dataset = await gitClone(source);
  await git(dataset, 'config', 'remote.origin.annex-ignore', 'true');
  await git(dataset, 'annex', 'init');
  await saveFiles(dataset, { 'b.dat': 'bbb' });
  const [{ code, fix }] = (await lading('sibling.push', { dataset, to: 'origin' })).failures;
  expect([code, await ignoreOf(dataset)]).toEqual(['content-not-sent', 'true']);
  await succeed(fix.method, fix.params);
  await succeed('sibling.push', { dataset, to: 'origin' });
  expect(readFileSync(join(source, 'b.dat'), 'utf8')).toBe('bbb');
});

test("the user's own annex-ignore stays, and the failure offers to lift it", async () => {
  const dataset = await gitClone((await served(await published())).url);
  await git(dataset, 'annex', 'init');
  await git(dataset, 'config', 'remote.origin.annex-ignore', 'true');
  const [{ sources }] = (await get(dataset)).failures;
  expect(await ignoreOf(dataset)).toBe('true');
  const { fix } = sources.find(({ source }) => source === 'origin');
  await succeed(fix.method, fix.params);
  await expectArrival(dataset);
});

test("a server without an annex is asked once, and a store's repository never", async () => {
  const { web, url, asked } = await served(await published());
  const dataset = await gitClone(url);
  await git(dataset, 'remote', 'add', 'store', `${web.url}/76b/6ca66-36b1-11ea-a2e6-f0d5bf7b5561`);
  await git(dataset, 'config', 'remote.store.annex-ignore', 'true');
  web.options.intercept = answering(404);
  for (const _ of [1, 2])
    expect((await get(dataset)).failures).toMatchObject([
      { sources: [{ source: 'origin', code: 'no-annex' }] },
    ]);
  expect([asked(), await ignoreOf(dataset)]).toEqual([1, 'true']);
  expect(web.requests.filter(({ path }) => path.startsWith('/76b'))).toEqual([]);
});

test('content that only an auto-enabled git remote knows of is found', async () => {
  const hub = await makeDataset();
  await git(hub, 'update-server-info');
  const { url } = await served(hub);
  const mirror = await gitClone(url);
  await git(mirror, 'annex', 'initremote', 'hub', 'type=git', 'autoenable=true', `location=${url}`);
  await saveFiles(hub, { 'a.dat': 'aaa' });
  await git(mirror, 'pull', '-q', '--ff-only', hub, 'main');
  await git(hub, 'update-server-info');
  await expectArrival(await gitClone(mirror));
});

test('a special remote whose program is missing names its package, and is enabled once that is installed', async () => {
  const [bin, storage] = [scratch(), scratch()];
  const script = `#!/bin/sh
echo VERSION 1
while read -r word what key file; do case "$word $what" in
  INITREMOTE*|PREPARE*) echo "$word-SUCCESS";;
  'TRANSFER STORE') cp "$file" '${storage}'/"$key"; echo "TRANSFER-SUCCESS STORE $key";;
  'TRANSFER RETRIEVE') cp '${storage}'/"$key" "$file"; echo "TRANSFER-SUCCESS RETRIEVE $key";;
  CHECKPRESENT*) [ -e '${storage}'/"$what" ] && echo "CHECKPRESENT-SUCCESS $what" || echo "CHECKPRESENT-FAILURE $what";;
  *) echo UNSUPPORTED-REQUEST;;
esac; done
`;
  const program = join(bin, 'git-annex-remote-uncurl');
  writeFileSync(program, script, { mode: 0o755 });
  for (const name of ['PATH', 'ORACLE_PATH']) vi.stubEnv(name, bin + delimiter + process.env[name]);
  onTestFinished(() => void vi.unstubAllEnvs());
  const source = await makeDataset({ 'a.dat': 'aaa' });
  const settings = ['type=external', 'externaltype=uncurl', 'encryption=none', 'autoenable=true'];
  await git(source, 'annex', 'initremote', 'urls', ...settings);
  await git(source, 'annex', 'move', '--to=urls', 'a.dat');
  renameSync(program, `${program}.away`);
  const dataset = await gitClone(source);
  expect((await get(dataset)).failures).toMatchObject([
    { sources: [{ source: 'urls', code: 'missing-tool', message: expect.stringContaining('datalad-next') }] },
  ]);
  renameSync(`${program}.away`, program);
  await expectArrival(dataset);
});

test('a special remote that the user has removed stays away until its button is pressed', async () => {
  const source = await makeDataset({ 'a.dat': 'aaa', 'b.dat': 'bbb' });
  for (const [name, file] of Object.entries({ removed: 'a.dat', lost: 'b.dat' })) {
    const settings = ['type=hook', `hooktype=${name}`, 'encryption=none', 'autoenable=true'];
    const copy = `${scratch()}/$ANNEX_KEY`;
    const hooks = {
      store: `cp "$ANNEX_FILE" "${copy}"`,
      retrieve: `cp "${copy}" "$ANNEX_FILE"`,
      checkpresent: `! test -e "${copy}" || echo "$ANNEX_KEY"`,
    };
    for (const [hook, command] of Object.entries(hooks))
      await git('/', 'config', '--global', `annex.${name}-${hook}-hook`, command);
    await git(source, 'annex', 'initremote', name, ...settings);
    await git(source, 'annex', 'move', `--to=${name}`, file);
  }
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init');
  await succeed('sibling.remove', { dataset, name: 'removed' });
  await git(dataset, 'remote', 'remove', 'lost');
  const { done, failures } = await lading('content.get', { dataset });
  expect([done, await git(dataset, 'remote')]).toEqual([1, 'lost\norigin']);
  expect(failures).toMatchObject([{ path: 'a.dat', code: 'remote-not-enabled' }]);
  await succeed(failures[0].fix.method, failures[0].fix.params);
  await expectArrival(dataset);
});
