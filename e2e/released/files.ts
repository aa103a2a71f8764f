import { isUtf8 } from 'node:buffer';
import { cpSync, lstatSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inflateSync } from 'node:zlib';
import { LAB, serveLab } from '../support/lab';
import { marksFor, RECORDED_AT } from '../support/releases';
import { home, scratch } from '../support/sandbox';
import { git, writeFiles } from '../support/tools';
import { openElectron } from '../support/window';
import { startEngine } from './engine';

/** What git, git-annex and Chromium make again, and the caches. */
const LEFT_OUT = new RegExp(
  [
    String.raw`\.git/(logs|description|info/exclude|FETCH_HEAD|hooks/.*\.sample)$`,
    String.raw`\.git/annex/(?!objects)`,
    String.raw`^home/(?!\.gitconfig$|\.config$|\.config/lading)|lading/electron$`,
  ].join('|'),
);

async function makeStudy(call, dataset) {
  await call('dataset.create', { path: dataset, setup: 'text2git', description: 'laptop' });
  writeFiles(dataset, { 'in/a.txt': 'a\n', 'in/b.txt': 'b\n', 'notes.md': 'saved\n', 'scan.bin': '\0scan' });
  await call('dataset.save', { dataset, message: 'Add data' });
  writeFileSync(join(dataset, '.git/hooks/pre-push'), '#!/bin/sh\ntrue\n', { mode: 0o755 });
}

/** One job delivers and one fails. Neither is merged. */
async function leaveBatch(call, dataset) {
  const cmd = 'grep a {inputs} > {outputs}';
  await call('batch.start', { dataset, each: 'in/*', cmd, inputs: ['{item}'], outputs: ['out/{item.name}'] });
  const states = async () =>
    (await call('batch.list', { dataset })).batches[0].jobs.map(({ state }) => state);
  while ((await states()).some((state) => !['finished', 'failed'].includes(state))) await sleep(200);
}

async function leaveDiscarded(call, dataset) {
  writeFiles(dataset, { 'notes.md': 'staged\n' });
  await git(dataset, 'add', 'notes.md');
  writeFiles(dataset, { 'notes.md': 'edited\n', 'drafts/new.txt': 'new\n' });
  rmSync(join(dataset, 'scan.bin'));
  await call('changes.discard', { dataset });
}

/** What a save that is killed leaves: its files are copied out while it holds them, and put back afterwards. */
async function leaveHeldFile(call, dataset) {
  const [held, copy] = [join(dataset, '.git/lading/held'), scratch()];
  await git(dataset, 'config', 'annex.freezecontent-command', `cp -R ${held}/. ${copy}`);
  writeFiles(dataset, { 'held.bin': '\0only copy' });
  await call('dataset.save', { dataset, message: 'Hold', paths: ['held.bin'] });
  await git(dataset, 'config', '--unset', 'annex.freezecontent-command');
  await git(dataset, 'reset', '-q', '--hard', 'HEAD^');
  return () => cpSync(copy, held, { recursive: true });
}

async function leaveFailedRun(call, dataset) {
  const cmd = `echo half > half.txt; touch -d @${RECORDED_AT} half.txt; exit 3`;
  await call('run.execute', { dataset, cmd, message: 'Stop halfway' }).catch((error) => {
    if (error.code !== 'command-failed') throw error;
  });
}

async function leaveLogins(call) {
  const lab = await serveLab();
  await git('/', 'config', '--global', 'http.proxy', lab.url);
  await call('dataset.clone', { source: lab.source, destination: join(scratch(), 'clone') });
  await git('/', 'config', '--global', '--remove-section', 'http');
  await lab.stop();
  await call('login.allow', { name: 'lab-web', place: LAB });
  await call('login.setS3Endpoint', { endpoint: 'https://s3.lab.invalid' });
}

async function leaveWindow(release) {
  const { app, close } = await openElectron(undefined, process.env, true, release);
  await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].setBounds({ x: 20, y: 30, width: 900, height: 600 }),
  );
  await close();
}

function entriesOf(place, path) {
  const file = join(place, path);
  const stat = lstatSync(file);
  if (stat.isSymbolicLink()) return [{ path, link: readlinkSync(file) }];
  if (stat.isDirectory()) {
    const inside = readdirSync(file)
      .sort()
      .map((name) => `${path}/${name}`)
      .filter((name) => !LEFT_OUT.test(name));
    return inside.length > 0 ? inside.flatMap((name) => entriesOf(place, name)) : [{ path: `${path}/` }];
  }
  const bytes = readFileSync(file);
  const content = isUtf8(bytes) ? { text: bytes.toString() } : { base64: bytes.toString('base64') };
  return [{ path, ...content, ...(stat.mode & 0o100 && { executable: true }) }];
}

/** One line of the record, with marks for what is this machine's own. */
function lineOf(entry, place) {
  const marked = Object.entries(marksFor(place)).reduce(
    (text, [mark, value]) => text.replaceAll(value, mark),
    JSON.stringify(entry)
      .replace(/(?<=lading\/held\/|\\"pid\\": )\d+/g, '<pid>')
      .replaceAll(`, on ${hostname()}`, ', on laptop'),
  );
  const isLoose = /objects\/\w\w\/\w{38}$/.test(entry.path);
  const inside = isLoose ? inflateSync(readFileSync(join(place, entry.path))).toString() : '';
  const own = [dirname(place), `${userInfo().username}@${hostname()}`, process.execPath];
  if (own.some((text) => (marked + inside).includes(text)))
    throw new Error(`${entry.path} would name this machine: ${inside || marked}`);
  return marked;
}

/** Has the release write one of each of its files, and gives the lines of files.jsonl. */
export async function recordFiles(release) {
  const place = dirname(home);
  const dataset = join(place, 'study');
  await leaveWindow(release);
  const call = await startEngine(release);
  await makeStudy(call, dataset);
  const putBackHeldFile = await leaveHeldFile(call, dataset);
  await call('app.remember', { path: dataset });
  await call('app.keepWindowState', {
    sizes: { files: 300 },
    left: { root: dataset, place: 'view=history' },
  });
  await call('bids.save', { dataset, name: 'Resting', tasks: ['rest'] });
  await call('app.keepDraft', { root: dataset, file: 'plan.md', version: null, text: 'Half a plan' });
  await leaveBatch(call, dataset);
  await leaveDiscarded(call, dataset);
  await leaveFailedRun(call, dataset);
  putBackHeldFile();
  await leaveLogins(call);
  return ['home', 'study'].flatMap((top) => entriesOf(place, top)).map((entry) => lineOf(entry, place));
}
