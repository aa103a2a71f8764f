import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gitClone, makeDataset } from '../support/datasets';
import { listen } from '../support/http';
import { makeFilledDataset, makeLargeDataset, numberedPaths } from '../support/large';
import { scratch } from '../support/sandbox';
import { startSshd } from '../support/sshd';
import { git } from '../support/tools';
import { copyOf } from './fixtures';
import { datalad, lading, measure, medianSeconds, peak, printHeader, printRow, repeat } from './measure';
import { compare, header } from './versus';

const DELAY_MS = 50;
const WEB = '00000000-0000-0000-0000-000000000001';
/** 20 kB that do not compress. */
const content = (path) => createHash('shake128', { outputLength: 20_000 }).update(path).digest();

/** A server that answers each request late, and a dataset whose files it alone has. */
async function onTheWeb(paths) {
  const server = await listen(async (request, response) => {
    await sleep(DELAY_MS);
    response.writeHead(200, { 'content-length': 20_000 });
    response.end(request.method === 'HEAD' ? undefined : content(request.url.slice(1)));
  });
  const urlOf = (path) => `${server.url}/${path}`;
  const source = await makeLargeDataset(join(scratch(), 'web'), paths, { holder: WEB, content, urlOf });
  return { server, urlOf, source };
}

async function cloneOf(source) {
  const clone = await gitClone(source);
  await git(clone, 'annex', 'init', '-q');
  return clone;
}

async function requireIn(dataset, where, paths) {
  const found = await git(dataset, 'annex', 'find', `--in=${where}`);
  assert.equal(found === '' ? 0 : found.split('\n').length, paths.length);
}

async function requireHere(dataset, paths) {
  for (const path of paths) assert(readFileSync(join(dataset, path)).equals(content(path)));
  await requireIn(dataset, await git(dataset, 'config', 'annex.uuid'), paths);
}

async function ladingGets(source, paths) {
  const dataset = await cloneOf(source);
  const sample = await lading('content.get', { dataset });
  await requireHere(dataset, paths);
  return { ...sample, dataset };
}

async function bothGet(source, paths) {
  const clone = await cloneOf(source);
  const theirs = await datalad(clone, 'get', '.');
  await requireHere(clone, paths);
  return [theirs, await ladingGets(source, paths)];
}

/** `side` makes the sibling, which is not timed, and pushes. */
async function pushed(source, paths, urlOf, side) {
  const [dataset, store] = [await copyOf(source), join(scratch(), 'store')];
  const sample = await side(dataset, `ria+${urlOf(store)}`);
  const objects = readdirSync(store, { recursive: true }).filter((name) => /\/(MD5E[^/]+)\/\1$/.test(name));
  assert.equal(objects.length, paths.length);
  await requireIn(dataset, 'store-storage', paths);
  return sample;
}

async function dataladPushes(dataset, url) {
  await datalad(dataset, 'create-sibling-ria', '-s', 'store', '--new-store-ok', url);
  return datalad(dataset, 'push', '--to', 'store');
}

async function ladingPushes(dataset, url) {
  await lading('sibling.createRia', { dataset, name: 'store', url, newStoreOk: true });
  return lading('sibling.push', { dataset, to: 'store' });
}

const inFolder = (path) => `file://${path}`;

function tableOf(rows) {
  const md5 = (path) => createHash('md5').update(path).digest('hex');
  const lines = numberedPaths(rows / 100, 100).map(
    (path) => `http://127.0.0.1:9/${path},${path},${md5(path)}`,
  );
  const table = join(scratch(), 'table.csv');
  writeFileSync(table, `url,path,md5\n${lines.join('\n')}\n`);
  return table;
}

const KEY = 'et:MD5-s20000--{md5}';

async function ladingImports(table, more = { excludeMetadata: ['*'] }) {
  const dataset = await makeDataset();
  const recipe = { dataset, table, urlFormat: '{url}', filenameFormat: '{path}', key: KEY, ...more };
  return { ...(await lading('import.addUrls', recipe)), dataset };
}

/** Without metadata, for which DataLad starts git-annex once for each row. */
async function bothImport(table) {
  const dataset = await makeDataset();
  const theirs = await datalad(
    dataset,
    '-f',
    'disabled',
    'addurls',
    '-x',
    '*',
    '--key',
    KEY,
    table,
    '{url}',
    '{path}',
  );
  const ours = await ladingImports(table);
  const links = (root) =>
    git(root, 'ls-tree', '-r', 'HEAD', '--', ...readdirSync(root).filter((name) => name[0] === 'd'));
  assert.equal(await links(ours.dataset), await links(dataset));
  return [theirs, ours];
}

async function overHttp(paths) {
  const { server, urlOf, source } = await onTheWeb(paths);
  const rounds = await repeat(async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'list'), paths.map((path) => `url=${urlOf(path)}\noutput=${path}\n`).join(''));
    const parallel = ['-Z', '--parallel-immediate', '--parallel-max', '32'];
    const curl = await measure(folder, 'curl', ['-sSf', ...parallel, '--create-dirs', '-K', 'list']);
    const ours = await ladingGets(source, paths);
    const [mine, theirs] = [ours.dataset, await copyOf(ours.dataset)];
    const drop = [await datalad(theirs, 'drop', '.'), await lading('content.drop', { dataset: mine })];
    for (const root of [mine, theirs]) await requireIn(root, 'here', []);
    return { get: [curl, ours], drop };
  });
  await server.stop();
  return rounds;
}

/** 2,000 files of 20 kB, by each way that Lading moves content itself. */
export async function small() {
  const paths = numberedPaths(20, 100);
  const [sshd, source] = [
    await startSshd(),
    await makeFilledDataset(join(scratch(), 'source'), paths, content),
  ];
  const bothPush = async (urlOf) => [
    await pushed(source, paths, urlOf, dataladPushes),
    await pushed(source, paths, urlOf, ladingPushes),
  ];
  header();
  compare('get from a folder', 3, await repeat(() => bothGet(source, paths)));
  compare('push to a RIA store in a folder', 3, await repeat(() => bothPush(inFolder)));
  compare('get over SSH', 3, await repeat(() => bothGet(sshd.url(source), paths)));
  compare('push to a RIA store over SSH', 3, await repeat(() => bothPush(sshd.url)));
  await sshd.stop();
  const table = tableOf(5000);
  compare('import of 5,000 rows with known keys', 10, await repeat(() => bothImport(table)));
  const web = await overHttp(paths);
  compare(
    `drop, each copy checked ${DELAY_MS} ms away`,
    3,
    web.map(({ drop }) => drop),
  );
  const [curl, ours] = [0, 1].map((side) => web.map(({ get }) => get[side]));
  const ratio = medianSeconds(ours) / medianSeconds(curl);
  printHeader('Work', '`curl -Z`, 32 connections', 'Lading', 'Ratio', 'Target', 'Peak memory, Lading');
  printRow(
    `get over HTTP, ${DELAY_MS} ms away`,
    ...[curl, ours].map((samples) => `${medianSeconds(samples).toFixed(2)} s`),
    `${ratio.toFixed(2)}×`,
    `3×${ratio > 3 ? ', **missed**' : ''}`,
    `${peak(ours, 'megabytes')} MB`,
  );
}

async function ladingAlone(files) {
  const paths = numberedPaths(files / 100, 100);
  const source = await makeFilledDataset(join(scratch(), 'source'), paths, content);
  const [sshd, web] = [await startSshd(), await onTheWeb(paths)];
  const overHttp = await ladingGets(web.source, paths);
  const samples = {
    'get over HTTP': overHttp,
    'drop, checked over HTTP': await lading('content.drop', { dataset: overHttp.dataset }),
    'get from a folder': await ladingGets(source, paths),
    'push to a RIA store in a folder': await pushed(source, paths, inFolder, ladingPushes),
    'get over SSH': await ladingGets(sshd.url(source), paths),
    'push to a RIA store over SSH': await pushed(source, paths, sshd.url, ladingPushes),
    'import with known keys and metadata': await ladingImports(tableOf(files), {}),
  };
  await Promise.all([sshd.stop(), web.server.stop()]);
  return samples;
}

/** The same work at ten times the size, once each. */
export async function scale() {
  const [few, many] = [await ladingAlone(2000), await ladingAlone(20_000)];
  printHeader('Work', '2,000 files', '20,000 files', 'Ratio', 'Peak memory at 20,000');
  for (const [work, { seconds, megabytes }] of Object.entries(many)) {
    const ratio = seconds / few[work].seconds;
    printRow(
      work,
      ...[few[work].seconds, seconds].map((time) => `${time.toFixed(2)} s`),
      `${ratio.toFixed(1)}×${ratio > 10 ? ', **missed**' : ''}`,
      `${Math.round(megabytes)} MB${megabytes > 500 ? ', **missed**' : ''}`,
    );
  }
}
