import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { quote } from '../../shared/shell';
import { commandsIn, processesIn } from '../support/disk';
import { serveFiles } from '../support/http';
import { keyFor } from '../support/large';
import { checkout, scratch } from '../support/sandbox';
import { startSshd } from '../support/sshd';
import { attempt, exec, git, ladingCli, writeFiles } from '../support/tools';
import { contentOf, filesNamed, makeTemplate, OPERATIONS } from './operations';
import { makeTrigger } from './trigger';

export const FAULTS = [
  'engine killed',
  'git-annex killed',
  'disk full',
  'connection cut',
  'second Lading',
  'second DataLad',
];

const PATIENCE_MS = 80_000;

async function until({ folder }, what, isDone) {
  for (const deadline = Date.now() + PATIENCE_MS; !isDone(); await sleep(20))
    if (Date.now() > deadline)
      assert.fail(`gave up waiting until ${what}, with these running: ${commandsIn(folder).join('; ')}`);
}

const callLading = ([method, params], env) =>
  attempt(checkout, process.execPath, ['bin/lading', 'call', method, JSON.stringify(params)], { env });

/** Repeats the call as a user would, once, after pressing the button that its error offers, if any. */
async function repeat([method, params]) {
  let { code, result } = await ladingCli(method, params);
  const fix = (result.error ?? result.failures?.[0])?.fix;
  if (code !== 0 && fix) {
    await ladingCli(fix.method, fix.params);
    ({ code, result } = await ladingCli(method, params));
  }
  assert.equal(code, 0, `repeating it failed: ${JSON.stringify(result)}`);
}

function requireNamedCause({ error, failures = [error] }) {
  const named = failures.some(
    ({ code, message }) => code === 'disk-full' || /room on the disk|disk is full/.test(message),
  );
  assert(named || failures.length === 0, `the full disk was not named: ${JSON.stringify(failures)}`);
}

async function requireHeld(folder, names) {
  const sums = await exec(folder, 'sh', ['-c', "find . -path '*annex/objects/*' -type f -exec md5sum {} +"]);
  for (const name of names)
    assert(sums.includes(`${keyFor(contentOf(name)).slice(-36, -4)}  `), `the sibling lacks ${name}`);
}

async function verify({ work, hub, commit }, { dataset = work, present = {}, absent = [], pushed, stored }) {
  for (const [path, content] of Object.entries(present)) {
    const found = readFileSync(join(dataset, path), 'utf8');
    assert(
      found === content,
      `${path} is damaged: it has ${found.length} characters, starting ${JSON.stringify(found.slice(0, 80))}`,
    );
  }
  for (const path of absent) assert(!existsSync(join(dataset, path)), `${path} is still here`);
  assert.equal(await git(dataset, 'status', '--porcelain'), '', 'the dataset is not clean');
  await git(work, 'merge-base', '--is-ancestor', commit, 'HEAD');
  for (const name of ['mine-1', 'mine-2'])
    assert(readFileSync(join(work, name), 'utf8') === contentOf(name), `${name} is lost`);
  await requireHeld(hub, ['far-1', 'far-2', 'both-1', 'both-2', ...(pushed ?? [])]);
  if (stored) {
    await requireHeld(stored.store, stored.names);
    const logged = await git(work, 'annex', 'find', '--in=store-storage');
    assert.deepEqual(logged.split('\n'), stored.names.toSorted(), 'the log does not say what the store has');
  }
  if (pushed) assert.equal(await git(hub, 'rev-parse', 'main'), commit);
  for (const repository of pushed ? [dataset, hub] : [dataset]) {
    await git(repository, 'fsck', '--no-dangling');
    await git(repository, 'annex', 'fsck', '-q');
  }
}

/** Sets up servers and fixtures once; `run` is one trial, and says whether its fault struck. */
export async function startHarness() {
  const template = await makeTemplate();
  const commit = await git(join(template, 'work'), 'rev-parse', 'HEAD');
  const web = scratch();
  writeFiles(web, filesNamed('web-1', 'web-2', 'far-1', 'far-2'));
  const lengths = new Map();

  async function inPlace(fault, use) {
    const folder = scratch();
    const [work, hub] = [join(folder, 'work'), join(folder, 'hub')];
    const [sshd, server] = [
      fault === 'connection cut' ? await startSshd() : undefined,
      await serveFiles(web),
    ];
    if (fault === 'disk full') await exec('/', 'mount', ['-t', 'tmpfs', '-o', 'size=16m', 'tmpfs', folder]);
    try {
      await exec('/', 'cp', ['-a', `${template}/.`, folder]);
      if (sshd) await git(work, 'remote', 'set-url', 'origin', sshd.url(hub));
      return await use({
        folder,
        work,
        hub,
        commit,
        sshd,
        server,
        hubUrl: sshd?.url(hub) ?? hub,
        webUrl: server.url,
      });
    } finally {
      await Promise.all([sshd?.stop(), server.stop()]);
      if (fault === 'disk full') await exec('/', 'umount', ['-l', folder]);
    }
  }

  /** How many times an undisturbed call starts git or git-annex. */
  function lengthOf(name) {
    const count = async (place) => {
      const trigger = await makeTrigger(1e9, ':');
      await callLading((await OPERATIONS[name](place)).call, trigger.env);
      return trigger.starts();
    };
    if (!lengths.has(name)) lengths.set(name, inPlace('none', count));
    return lengths.get(name);
  }

  async function cutShort(name, place, operation, share) {
    const bytes = 1000 + Math.floor(share * (name === 'drop' || name === 'clone' ? 7000 : 170_000));
    place.sshd.cutAfter(bytes);
    place.server.options.cutAfter = bytes;
    const { code } = await callLading(operation.call);
    place.sshd.cutAfter(Number.POSITIVE_INFINITY);
    place.server.options.cutAfter = undefined;
    return (
      code !== 0 || place.sshd.connections() > 1 || place.server.requests.some(({ headers }) => headers.range)
    );
  }

  async function interrupt(name, fault, place, operation, share) {
    const filler = join(place.folder, 'filler');
    const actions = {
      'engine killed': 'kill -9 $ENGINE',
      'git-annex killed': '[ -n "$ANNEXES" ] && kill -9 $ANNEXES',
      'disk full': `cat /dev/zero > ${quote(filler)}; true`,
    };
    const trigger = await makeTrigger(1 + Math.floor(share * (await lengthOf(name))), actions[fault] ?? ':');
    let ended: { stdout: string };
    callLading(operation.call, trigger.env).then((outcome) => (ended = outcome));
    await until(place, 'the fault strikes', () => ended || trigger.fired());
    if (fault === 'second Lading') await callLading(operation.call);
    if (fault === 'second DataLad')
      await attempt(place.work, 'datalad', operation.datalad, { env: { PATH: process.env.ORACLE_PATH } });
    await until(place, 'the interrupted call ends', () => ended);
    await until(place, 'every process has ended', () => processesIn(place.folder).length === 0);
    rmSync(filler, { force: true });
    if (fault === 'disk full') requireNamedCause(JSON.parse(ended.stdout));
    return trigger.fired();
  }

  /** `share`, from 0 to 1, is how far into the operation the fault strikes. */
  return (name, fault, share) =>
    inPlace(fault, async (place) => {
      const operation = await OPERATIONS[name](place);
      const struck = await (fault === 'connection cut'
        ? cutShort(name, place, operation, share)
        : interrupt(name, fault, place, operation, share));
      await repeat(operation.call);
      await verify(place, operation);
      return struck;
    });
}
