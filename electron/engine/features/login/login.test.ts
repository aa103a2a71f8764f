import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { makeDataset } from '../../../../e2e/support/datasets';
import { asCaller, lading, succeed } from '../../../../e2e/support/engine';
import { basicLogin, serveFiles } from '../../../../e2e/support/http';
import { standInKeyring } from '../../../../e2e/support/keyring';
import { answerPrompts } from '../../../../e2e/support/prompts';
import { home, scratch } from '../../../../e2e/support/sandbox';
import { startSshd } from '../../../../e2e/support/sshd';
import { git, ladingCli, writeFiles } from '../../../../e2e/support/tools';
import { porcelain } from '../../git/porcelain';
import { Responder } from '../../operations/logins/responder';
import { marksServerQuestions, parseSshPrompt } from '../../operations/logins/ssh-prompts';
import { keep } from '../../operations/logins/vault';
import { provideKeyring } from '../../system/keyring';
import { withLogins } from '../../system/login-link';
import { run } from '../../system/spawn';

const LOGIN = { user: 'ada', password: 'correct horse=1' };
const loginsFile = join(home, '.config/lading/logins.json');
const source = join(scratch(), 'study');
let [server, other] = [];

const order = (from) => ({ source: from, destination: join(scratch(), 'clone') });
const clone = (from) => succeed('dataset.clone', order(from));
const at = ({ url }) => `${url}/study/.git`;
const known = async () => (await lading('login.list', {})).logins;

beforeAll(async () => {
  writeFiles(source, { 'README.md': 'study' });
  await git(source, 'init', '-q');
  await git(source, 'add', '.');
  await git(source, 'commit', '-q', '-m', 'Start');
  await git(source, 'update-server-info');
  server = await serveFiles(join(source, '..'), { login: LOGIN });
  other = await serveFiles(join(source, '..'), { login: LOGIN });
  provideKeyring(async () => standInKeyring);
});

afterAll(() => Promise.all([server.stop(), other.stop()]));

test('with no window, a server that wants a password is an error and no hang', async () => {
  expect((await ladingCli('dataset.clone', order(at(server)))).result.error.code).toBe('login-needed');
});

test('two clones share one dialog, a wrong password asks again, and the right one is sealed in the keyring', async () => {
  const shown = answerPrompts({ ...LOGIN, password: 'mistyped' }, LOGIN);
  await Promise.all([clone(at(server)), clone(at(server))]);
  await clone(at(server));
  expect(shown).toHaveLength(2);
  expect(shown[1]).toMatchObject({
    warning: expect.stringContaining('refused'),
    fields: [{ name: 'user', value: 'ada' }, { name: 'password' }],
    checkbox: { checked: true },
  });
  expect(await known()).toMatchObject([{ place: server.url, account: 'ada', kept: 'keyring' }]);
  const { jobs } = await lading('job.list', {});
  const logs = await Promise.all(jobs.map(({ id }) => lading('job.log', { id })));
  expect(JSON.stringify([jobs, logs, shown]) + readFileSync(loginsFile)).not.toMatch(/horse|mistyped/);
  expect(statSync(loginsFile).mode & 0o077).toBe(0);
});

test('a login is not offered to another server, and Cancel asks no more', async () => {
  const shown = answerPrompts(null);
  await expect(clone(at(other))).rejects.toMatchObject({ code: 'login-needed' });
  expect(shown).toHaveLength(1);
  expect(other.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
});

test('cancelling a job closes its dialog', async () => {
  answerPrompts(async () => {
    await lading('job.cancel', { id: (await lading('job.list', {})).jobs.at(-1).id });
    await expect.poll(async () => (await lading('job.list', {})).prompts).toEqual([]);
    return null;
  });
  await expect(clone(at(other))).rejects.toMatchObject({ code: 'cancelled' });
  await expect.poll(async () => (await lading('job.list', {})).prompts).toEqual([]);
});

test("the user's own credential helper answers first", async () => {
  const key = `credential.${other.url}.helper`;
  await git(
    home,
    'config',
    '--global',
    key,
    `!f() { echo username=ada; echo 'password=${LOGIN.password}'; }; f`,
  );
  const shown = answerPrompts();
  await clone(at(other));
  expect(shown).toEqual([]);
  expect(await known()).toHaveLength(1);
});

test('a stored login outlives a refusal, and can be changed and forgotten', async () => {
  server.options.login = { user: 'ada', password: 'new' };
  const shown = answerPrompts(null, server.options.login);
  await expect(clone(at(server))).rejects.toMatchObject({ code: 'login-needed' });
  const [{ id }] = await known();
  await lading('login.change', { id });
  await clone(at(server));
  expect(shown.map(({ title }) => title)).toEqual([`Log in to 127.0.0.1:${server.port}`, 'Change a login']);
  await lading('login.forget', { id });
  expect(await known()).toEqual([]);
  expect(readFileSync(loginsFile, 'utf8')).not.toContain(server.url);
});

test('a private git host with no annex asks once, though git-annex takes its "not found" for a refusal', async () => {
  const dataset = await makeDataset({ 'a.dat': 'a' }, join(scratch(), 'study'));
  await git(dataset, 'update-server-info');
  const host = await serveFiles(join(dataset, '..'), {
    login: LOGIN,
    intercept: ({ url, headers }, response) =>
      url.endsWith('/config') &&
      headers.authorization === basicLogin(LOGIN) &&
      Boolean(response.writeHead(404).end()),
  });
  onTestFinished(() => host.stop());
  const shown = answerPrompts(LOGIN);
  const first = order(at(host));
  await succeed('dataset.clone', first);
  await git(first.destination, 'config', 'remote.origin.annex-ignore', 'false');
  await asCaller(() =>
    withLogins(
      async () => new Responder(),
      async () => {
        await run('git-annex', ['init'], { cwd: first.destination });
        await run('git', ['fetch'], { cwd: first.destination });
      },
    ),
  );
  expect(shown).toHaveLength(1);
  await lading('login.forget', { id: (await known())[0].id });
});

test('a RIA store behind a password asks once for the clone and its content, and again when the password has changed', async () => {
  const [dataset, site] = [await makeDataset({ 'a.dat': 'a', 'b.dat': 'b' }), scratch()];
  const store = { name: 'store', url: `ria+file://${site}/store`, newStoreOk: true, alias: 'study' };
  await succeed('sibling.createRia', { dataset, ...store, postUpdateHook: true });
  await succeed('sibling.push', { dataset, to: 'store' });
  const host = await serveFiles(site, { login: LOGIN });
  onTestFinished(() => host.stop());
  const changed = { user: 'ada', password: 'changed' };
  const shown = answerPrompts(LOGIN, changed);
  const copy = order(`ria+${host.url}/store#~study`);
  await succeed('dataset.clone', copy);
  await succeed('content.get', { dataset: copy.destination, paths: ['a.dat'] });
  expect(shown).toHaveLength(1);
  host.options.login = changed;
  await succeed('content.get', { dataset: copy.destination, paths: ['b.dat'] });
  expect(shown).toHaveLength(2);
  await lading('login.forget', { id: (await known())[0].id });
});

test('SSH asks about a new host key, and for a passphrase until it is right, and then no more', {
  tags: ['sshd'],
}, async () => {
  const sshd = await startSshd({ passphrase: 'open sesame', knownHost: false });
  onTestFinished(() => sshd.stop());
  const shown = answerPrompts(null, {}, { password: 'open barley' }, { password: 'open sesame' });
  await expect(clone(sshd.url(source))).rejects.toMatchObject({ code: 'host-key' });
  expect(readFileSync(sshd.knownHosts, 'utf8')).toBe('');
  await clone(sshd.url(source));
  const again = () => run('ssh', ['-oControlPath=none', sshd.host, 'echo in']);
  expect((await asCaller(() => withLogins(async () => new Responder(), again))).text).toBe('in\n');
  expect(shown.map(({ title, warning }) => [title, warning])).toEqual([
    ['Trust this server?', undefined],
    ['Trust this server?', undefined],
    ['Unlock your SSH key', undefined],
    ['Unlock your SSH key', 'That passphrase is wrong.'],
  ]);
  expect(shown[0].verbatim).toMatch(/^ED25519 SHA256:\S{43}$/);
  expect(await known()).toMatchObject([{ kind: 'passphrase', place: sshd.keyFile }]);
});

test("a server's own question is never taken for a passphrase or for another host's password", () => {
  expect(parseSshPrompt("ada@hpc's password: ")).toEqual(parseSshPrompt('(ada@hpc) Password: '));
  expect(parseSshPrompt('(ada@hpc) Password: ').wanted).toEqual({
    kind: 'ssh-password',
    place: 'hpc',
    user: 'ada',
  });
  for (const text of ["Enter passphrase for key '/k': ", "ada@other's password: ", 'Verification code: '])
    expect(parseSshPrompt(`(ada@hpc) ${text}`)).toEqual({ type: 'other' });
  const versions = ['OpenSSH_8.2p1', 'OpenSSH_10.0p2', 'OpenSSH_for_Windows_8.6p1', ''];
  expect(versions.map(marksServerQuestions)).toEqual([false, true, true, false]);
});

test("an operation's socket is private and goes with it, and simple-git runs beside it", async () => {
  answerPrompts();
  const socket = await asCaller(() =>
    withLogins(
      async () => new Responder(),
      async () => {
        expect(await porcelain({ root: source }, (client) => client.revparse(['--abbrev-ref', 'HEAD']))).toBe(
          'main',
        );
        const path = (await run('sh', ['-c', 'printf %s "$LADING_LINK"'])).text;
        expect(statSync(join(path, '..')).mode & 0o077).toBe(0);
        return path;
      },
    ),
  );
  expect(existsSync(socket)).toBe(false);
});

// Last, because it gives this file a second engine.
test("a dialog that one job opens after another's login was refused says so", async () => {
  const { Logins } = await import('../../operations/logins/logins');
  const wanted = { kind: 'password', place: 'https://mistyped.test' };
  const shown = answerPrompts({ ...LOGIN, password: 'mistyped' }, LOGIN);
  const [first, second] = [new Logins(), new Logins()];
  await asCaller(async () => {
    first.refuse(wanted, (await first.get(wanted)).secret);
    await second.get(wanted);
  });
  for (const logins of [first, second]) logins.close();
  expect(shown[1]).toMatchObject({
    warning: 'The server refused that login.',
    fields: [{ value: 'ada' }, {}],
  });
});

test('a later session finds a login in the keyring', async () => {
  const wanted = { kind: 'password', place: server.url };
  await keep(wanted, LOGIN, true);
  vi.resetModules();
  (await import('../../system/keyring')).provideKeyring(async () => standInKeyring);
  const { Logins } = await import('../../operations/logins/logins');
  expect(await new Logins().get(wanted)).toEqual({ secret: LOGIN, untried: false });
  expect(await new Logins().get({ ...wanted, place: other.url })).toBeNull();
});
