// @module-tag sshd
// @module-tag archivers
// @module-tag linux

import { spawn } from 'node:child_process';
import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { serveFiles } from '../../../e2e/support/http';
import { filesUnder, UNPRIVILEGED } from '../../../e2e/support/ria';
import { checkout, scratch } from '../../../e2e/support/sandbox';
import { startSshd } from '../../../e2e/support/sshd';
import { exec, git, writeFiles } from '../../../e2e/support/tools';
import { ReplyReader } from '../../engine/model/places/stores/shell';

const ID = '0fe9677c-3a3d-47fa-91db-3873dc2bd71c';
const FOLDER = '0fe/9677c-3a3d-47fa-91db-3873dc2bd71c';
const CLIENT = randomUUID();
const KEY = 'MD5E-s6--b1946ac92492d2347c6235b4d2611184.txt';
const MIXED = `F4/53/${KEY}/${KEY}`;
const BIG = 'SHA1-s17000000--big';
const big = randomBytes(17_000_000);
const bigFile = join(scratch(), 'big');
writeFileSync(bigFile, big);

let sshd;
beforeAll(async () => {
  sshd = await startSshd({ prefix: UNPRIVILEGED });
});
afterAll(() => sshd.stop());

function makeStore({ outer = '1', inner = '2', files = {} } = {}) {
  const store = join(scratch(), "the lab's $store");
  writeFiles(store, { 'ria-layout-version': `${outer}\n`, [`${FOLDER}/ria-layout-version`]: `${inner}\n` });
  const objects = join(store, FOLDER, 'annex/objects');
  for (const folder of [objects, join(store, 'error_logs')]) mkdirSync(folder, { recursive: true });
  writeFiles(objects, files);
  return { store, objects, folder: join(store, FOLDER) };
}

/** The built program, with this test in git-annex's place. `ask` gives the reply to a request. */
async function startRemote(settings, config = {}) {
  const work = scratch();
  await git(work, 'init', '-q');
  for (const entry of Object.entries({ 'annex.uuid': CLIENT, ...config }))
    await git(work, 'config', ...entry);
  writeFiles(work, { hello: 'hello\n', empty: '' });
  linkSync(bigFile, join(work, 'big'));
  const [program, ...args] = [
    ...UNPRIVILEGED,
    process.execPath,
    join(checkout, 'dist/programs/git-annex-remote-ora.cjs'),
  ];
  const child = spawn(program, args, { cwd: work, stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  onTestFinished(async () => void (await Promise.all([exited, child.stdin.end()])));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  await lines.next();
  const known = { name: 'lab', 'archive-id': ID, ...settings };
  const ask = async (request) => {
    child.stdin.write(`${request}\n`);
    for (;;) {
      const line = (await lines.next()).value;
      const [word, name] = line.split(' ');
      const value = { GETCONFIG: known[name] ?? '', GETUUID: 'uuid', GETGITDIR: '.git' }[word];
      if (value !== undefined) child.stdin.write(`VALUE ${value}\n`);
      else if (word !== 'PROGRESS' && word !== 'SETCONFIG') return line;
    }
  };
  return { ask, at: (name) => join(work, name), read: (name) => readFileSync(join(work, name), 'utf8') };
}

describe.each(['file', 'ssh'])('over %s', (kind) => {
  const urlOf = (store) => (kind === 'file' ? `ria+file://${store}` : `ria+${sshd.url(store)}`);

  test("content is stored in DataLad's places, got, resumed and removed", async () => {
    const { store, objects, folder } = makeStore();
    chmodSync(folder, 0o2770);
    const { ask, at, read } = await startRemote({ url: urlOf(store) });
    expect(await ask(`CHECKPRESENT ${KEY}`)).toBe(`CHECKPRESENT-FAILURE ${KEY}`);
    expect(await ask(`TRANSFER STORE ${KEY} hello`)).toMatch(/^TRANSFER-SUCCESS/);
    writeFileSync(at('odd'), 'odd');
    expect(await ask('TRANSFER STORE WORM-s3-m1--a/b:c%d&e odd')).toMatch(/^TRANSFER-SUCCESS/);
    const escaped = 'WORM-s3-m1--a%b&cc&sd&ae';
    expect(filesUnder(objects)).toEqual([`4Q/Pk/${escaped}/${escaped}`, MIXED]);
    const modes = [join(objects, 'F4'), join(objects, MIXED)].map((path) => statSync(path).mode & 0o777);
    expect(modes).toEqual([0o770, 0o660]);

    for (const [key, name] of [
      [BIG, 'big'],
      ['SHA1-s0--empty', 'empty'],
    ]) {
      expect(await ask(`TRANSFER STORE ${key} ${name}`)).toMatch(/^TRANSFER-SUCCESS/);
      expect(await ask(`TRANSFER RETRIEVE ${key} ${name} again`)).toMatch(/^TRANSFER-SUCCESS/);
      expect(readFileSync(at(`${name} again`)).equals(readFileSync(at(name)))).toBe(true);
    }
    writeFileSync(at('part'), 'HEL', { mode: 0o444 });
    await ask(`TRANSFER RETRIEVE ${KEY} part`);
    expect(read('part')).toBe('HELlo\n');

    // An object that another tool cut short is no copy, and is replaced.
    writeFileSync(join(objects, MIXED), 'hel');
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-FAILURE/);
    await ask(`TRANSFER STORE ${KEY} hello`);
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-SUCCESS/);
    expect(await ask(`REMOVE ${KEY}`)).toMatch(/^REMOVE-SUCCESS/);
    expect(existsSync(join(objects, 'F4'))).toBe(false);
    expect(filesUnder(join(folder, `ora-remote-${CLIENT}`))).toEqual([]);
  });

  test('layout 1 and a compressed archive are read, and errors reach the log that the store asks for', async () => {
    const { store, objects, folder } = makeStore({
      inner: '1|l',
      files: { [`e43/794/${KEY}/${KEY}`]: 'hello\n' },
    });
    const { ask, read } = await startRemote({ url: urlOf(store) });
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-SUCCESS/);
    await exec(objects, '7z', ['a', join(folder, 'archives/archive.7z'), '.']);
    rmSync(join(objects, 'e43'), { recursive: true });
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-SUCCESS/);
    expect(await ask(`CHECKPRESENT ${BIG}`)).toMatch(/^CHECKPRESENT-FAILURE/);
    await ask(`TRANSFER RETRIEVE ${KEY} got`);
    expect(read('got')).toBe('hello\n');
    expect(await ask(`REMOVE ${KEY}`)).toMatch(/^REMOVE-FAILURE.*archive/);
    expect(readFileSync(join(store, `error_logs/${ID}.${CLIENT}.log`), 'utf8')).toContain(`remove ${KEY}`);
    writeFileSync(join(folder, 'archives/archive.7z'), 'damaged');
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-UNKNOWN/);
  });

  test('a store that is read-only, closed or gone is never taken to lack the content', async () => {
    const { store, objects, folder } = makeStore({ files: { [MIXED]: 'hello\n' } });
    const { ask } = await startRemote({ url: urlOf(store) });
    const before = filesUnder(store);
    chmodSync(objects, 0o555);
    expect(await ask(`TRANSFER STORE ${BIG} big`)).toMatch(/^TRANSFER-FAILURE.*read-only-store/);
    chmodSync(join(folder, `ora-remote-${CLIENT}/transfer`), 0o555);
    expect(await ask(`TRANSFER STORE ${BIG} big`)).toMatch(/^TRANSFER-FAILURE.*read-only-store/);
    expect(filesUnder(store)).toEqual(before);
    chmodSync(join(objects, 'F4'), 0o000);
    expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*permission-denied/);
    renameSync(store, `${store}.unplugged`);
    for (const remote of [{ ask }, await startRemote({ url: urlOf(store) })]) {
      expect(await remote.ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*no-store/);
      expect(await remote.ask(`TRANSFER STORE ${KEY} hello`)).toMatch(/^TRANSFER-FAILURE.*no-store/);
    }
    expect(existsSync(store)).toBe(false);
  });
});

test.each([{ outer: '9' }, { inner: '9' }])(
  'a store of version %o is only read, unless writing is forced',
  async (version) => {
    const { store, objects } = makeStore({ ...version, files: { [MIXED]: 'hello\n' } });
    const { ask } = await startRemote({ url: `ria+file://${store}` });
    expect(await ask(`TRANSFER RETRIEVE ${KEY} got`)).toMatch(/^TRANSFER-SUCCESS/);
    for (const request of [`TRANSFER STORE ${BIG} big`, `REMOVE ${KEY}`, `CHECKPRESENT ${BIG}`])
      expect(await ask(request)).toMatch(/unknown-store-version.*version "9"/);
    expect(filesUnder(objects)).toEqual([MIXED]);
    const forced = await startRemote({ 'base-path': store }, { 'remote.lab.ora-force-write': 'true' });
    expect(await forced.ask(`TRANSFER STORE ${BIG} big`)).toMatch(/^TRANSFER-SUCCESS/);
  },
);

test('an SSH connection that drops leaves no partial object, and the next request connects again', async () => {
  const { store, folder } = makeStore();
  const { ask, at } = await startRemote({ url: `ria+${sshd.url(store)}` });
  await ask(`CHECKPRESENT ${BIG}`);
  sshd.cutAfter(1_000_000);
  expect(await ask(`TRANSFER STORE ${BIG} big`)).toMatch(/^TRANSFER-FAILURE.*connection-lost/);
  await expect.poll(() => filesUnder(folder), { timeout: 60_000 }).toEqual(['ria-layout-version']);
  expect(await ask(`TRANSFER STORE ${BIG} big`)).toMatch(/^TRANSFER-SUCCESS/);
  sshd.cutAfter(1_000_000);
  expect(await ask(`TRANSFER RETRIEVE ${BIG} got`)).toMatch(/^TRANSFER-FAILURE.*connection-lost/);
  expect(await ask(`TRANSFER RETRIEVE ${BIG} got`)).toMatch(/^TRANSFER-SUCCESS/);
  expect(readFileSync(at('got')).equals(big)).toBe(true);

  const closed = await startSshd();
  await closed.stop();
  const far = await startRemote({ url: `ria+${closed.url(store)}` });
  expect(await far.ask(`CHECKPRESENT ${BIG}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*unreachable/);
});

test('a connection that was lost while idle fails no request, over SSH or HTTP', async () => {
  const { store, objects } = makeStore();
  const { ask, read } = await startRemote({ url: `ria+${sshd.url(store)}` });
  const overSsh = (request) => {
    sshd.cutAfter(1);
    return ask(request);
  };
  await ask(`CHECKPRESENT ${KEY}`);
  const before = sshd.connections();
  expect(await overSsh(`TRANSFER STORE ${KEY} hello`)).toBe(`TRANSFER-SUCCESS STORE ${KEY}`);
  expect(await overSsh(`CHECKPRESENT ${KEY}`)).toBe(`CHECKPRESENT-SUCCESS ${KEY}`);
  expect(await overSsh(`TRANSFER RETRIEVE ${KEY} got`)).toBe(`TRANSFER-SUCCESS RETRIEVE ${KEY}`);
  expect(read('got')).toBe('hello\n');

  const web = await serveFiles(store, { dropsKept: true });
  onTestFinished(web.stop);
  const reader = await startRemote({ url: `ria+${web.url}` });
  expect(await reader.ask(`CHECKPRESENT ${KEY}`)).toBe(`CHECKPRESENT-SUCCESS ${KEY}`);
  expect(await reader.ask(`TRANSFER RETRIEVE ${KEY} got`)).toBe(`TRANSFER-SUCCESS RETRIEVE ${KEY}`);
  expect(reader.read('got')).toBe('hello\n');
  web.options.intercept = ({ socket }) => Boolean(socket.destroy());
  expect(await reader.ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*connection-lost/);

  expect(await overSsh(`REMOVE ${KEY}`)).toBe(`REMOVE-SUCCESS ${KEY}`);
  expect(filesUnder(objects)).toEqual([]);
  expect(sshd.connections()).toBeGreaterThanOrEqual(before + 4);
});

test("a server's greeting does not end up in content", async () => {
  const talkative = await startSshd({ prefix: ['echo', 'Welcome;'] });
  onTestFinished(talkative.stop);
  const { ask, at } = await startRemote({ url: `ria+${talkative.url(makeStore().store)}` });
  await ask(`TRANSFER STORE ${BIG} big`);
  await ask(`TRANSFER RETRIEVE ${BIG} got`);
  expect(readFileSync(at('got')).equals(big)).toBe(true);
});

test('over HTTP content is read and resumed, written through the push address, and absent only on a 404', async () => {
  const { store, objects, folder } = makeStore();
  const web = await serveFiles(dirname(store), { login: { user: 'ada', password: 'se cret' } });
  onTestFinished(web.stop);
  const url = `ria+${web.url}/${encodeURIComponent("the lab's $store")}`;
  const stranger = await startRemote({ url });
  expect(await stranger.ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*login-needed/);
  web.options.login = undefined;

  const writer = await startRemote(
    { url: 'lab:', 'push-url': `ria+file://${store}` },
    { [`url.${url}.insteadOf`]: 'lab:' },
  );
  const odd = 'URL-s6--http://x/a%20b?c#d';
  for (const [key, file] of [
    [BIG, 'big'],
    [odd, 'hello'],
  ])
    expect(await writer.ask(`TRANSFER STORE ${key} ${file}`)).toMatch(/^TRANSFER-SUCCESS/);
  const { ask, at, read } = await startRemote({ url });
  await ask(`TRANSFER RETRIEVE ${odd} odd`);
  expect(read('odd')).toBe('hello\n');
  web.options.cutAfter = 2_000_000;
  expect(await ask(`TRANSFER RETRIEVE ${BIG} got`)).toMatch(/^TRANSFER-FAILURE.*connection-lost/);
  web.options.cutAfter = undefined;
  expect(await ask(`TRANSFER RETRIEVE ${BIG} got`)).toMatch(/^TRANSFER-SUCCESS/);
  expect(web.requests.at(-1).headers.range).toMatch(/^bytes=[1-9]/);
  expect(readFileSync(at('got')).equals(big)).toBe(true);
  expect(await ask(`CHECKPRESENT ${KEY}`)).toMatch(/^CHECKPRESENT-FAILURE/);
  expect(await ask(`TRANSFER STORE ${KEY} hello`)).toMatch(/read-only-store/);
  for (const status of [403, 500]) {
    web.options.intercept = (_, response) => Boolean(response.writeHead(status).end());
    expect(await ask(`CHECKPRESENT ${BIG}`)).toMatch(new RegExp(`^CHECKPRESENT-UNKNOWN.*${status}`));
  }
  web.options.intercept = undefined;

  await exec(objects, '7z', ['a', '-mx0', join(folder, 'archives/archive.7z'), '.']);
  rmSync(objects, { recursive: true });
  expect(await ask(`CHECKPRESENT ${BIG}`)).toMatch(/^CHECKPRESENT-UNKNOWN.*archive/);
  expect(await writer.ask(`CHECKPRESENT ${BIG}`)).toMatch(/^CHECKPRESENT-SUCCESS/);
});

test("an HTTP store's login comes from git's credential helper", async () => {
  const { store } = makeStore({ files: { [MIXED]: 'hello\n' } });
  const web = await serveFiles(store, { login: { user: 'ada', password: 'secret' } });
  onTestFinished(web.stop);
  const file = join(scratch(), 'logins');
  writeFileSync(file, `${web.url.replace('//', '//ada:secret@')}\n`);
  await git('/', 'config', '--global', `credential.${web.url}.helper`, `store --file=${file}`);
  const { ask } = await startRemote({ url: `ria+${web.url}` });
  expect(await ask(`TRANSFER RETRIEVE ${KEY} got`)).toMatch(/^TRANSFER-SUCCESS/);
});

test("a shell's reply is read whole, wherever its chunks are cut", () => {
  const marker = 'f'.repeat(32);
  const property = fc.property(
    fc.uint8Array({ maxLength: 200, size: 'max' }),
    fc.array(fc.integer({ min: 1, max: 90 })),
    (bytes, steps) => {
      const reader = new ReplyReader(marker);
      let rest = Buffer.concat([bytes, Buffer.from(`${marker}044`)]);
      const taken = [];
      while (rest.length > 0) {
        const step = steps.pop() ?? rest.length;
        taken.push(reader.take(rest.subarray(0, step)));
        rest = rest.subarray(step);
      }
      expect(Buffer.concat(taken.flatMap(({ output }) => output))).toEqual(Buffer.from(bytes));
      expect(taken.map(({ code }) => code)).toEqual([...Array(taken.length - 1).fill(undefined), 44]);
    },
  );
  fc.assert(property, { seed: 1 });
});
