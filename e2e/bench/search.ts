import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { annexLink, blob, commitTo, keyFor } from '../support/large';
import { scratch } from '../support/sandbox';
import { exec, git } from '../support/tools';
import { inElectron } from '../support/window';
import { manyFiles } from './fixtures';
import { lading, median, medianSeconds, printHeader, printRow, repeat } from './measure';
import { inWindow, timeUntil } from './window';

const SUBJECTS = 1500;
const FILES_EACH = 3334;
const TASKS = ['EMOTION', 'GAMBLING', 'LANGUAGE', 'MOTOR', 'RELATIONAL', 'SOCIAL', 'WM'];
const ENDINGS = ['dtseries.nii', 'nii.gz', 'func.gii', 'txt', 'nii.gz'];

/** Names as long and as deep as HCP's, 20 in a folder. No two subjects share a name, a key or a tree. */
function pathsOf(subject) {
  return Array.from({ length: FILES_EACH }, (_, n) => {
    const folder = Math.floor(n / 20);
    const task = TASKS[folder % TASKS.length];
    return `MNINonLinear/Results/tfMRI_${task}_LR/cope${folder}.feat/${subject}_${task}_level2_zstat${n}.${ENDINGS[n % ENDINGS.length]}`;
  });
}

async function importInto(root, input) {
  mkdirSync(root, { recursive: true });
  await git(root, 'init', '-q', '--template=');
  await exec(root, 'git', ['fast-import', '--quiet'], { input: commitTo('main') + input });
  await git(root, 'reset', '--hard', '-q');
  return git(root, 'rev-parse', 'HEAD');
}

/** Five million links take 25 GB and several minutes, so `BENCH_HCP` may name a folder that keeps them between runs. */
async function hcpSized() {
  const root = process.env.BENCH_HCP ?? join(scratch(), 'hcp');
  if (existsSync(join(root, '.gitmodules'))) return root;
  const subjects = Array.from({ length: SUBJECTS }, (_, n) => `HCP1200/${100000 + n * 599}`);
  const link = async (path) => {
    const files = pathsOf(path.slice(-6)).map((file) => annexLink(file, keyFor(file)));
    return `M 160000 ${await importInto(join(root, path), files.join(''))} ${path}\n`;
  };
  const links = await pMap(subjects, link, { concurrency: 3 });
  const modules = subjects.map((path) => `[submodule "${path}"]\n\tpath = ${path}\n\turl = ./${path}\n`);
  await importInto(root, blob('.gitmodules', modules.join('')) + links.join(''));
  return root;
}

const count = (test) => SUBJECTS * pathsOf('').filter(test).length;

/** Each with the number of files that it must find. */
const SEARCHES = [
  ['699000 zstat3333', 1],
  ['motor -txt', count((path) => path.includes('MOTOR') && !path.endsWith('txt'))],
  ['*.nii.gz', count((path) => path.endsWith('.nii.gz'))],
  ['HCP1200/*/*/Results/*WM*/**/*.gii', count((path) => path.includes('WM') && path.endsWith('.gii'))],
  ['zstat size > 1 B is:absent', SUBJECTS * FILES_EACH],
];

async function searchInWindow(page, [text, total]) {
  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').waitFor();
  const took = await timeUntil(page, `[cmdk-item][data-value^="all ${total} "]`, 'input', () =>
    page.keyboard.insertText(text),
  );
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  return took;
}

const enginePid = (app) =>
  app.evaluate(
    ({ app }) => app.getAppMetrics().find(({ serviceName }) => serviceName?.startsWith('node.')).pid,
  );

/** Until a process has used hardly any time for five seconds. */
async function untilIdle(pid) {
  const ticks = () => Number(readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ')[11]);
  for (let before = -Infinity; ticks() - before > 25; await sleep(5000)) before = ticks();
}

const verdict = (holds) => (holds ? '' : ', **missed**');

export async function search() {
  const params = { dataset: await manyFiles(100_000), text: 'f00777' };
  const rounds = await repeat(async () => {
    const cache = scratch();
    return [await lading('search.files', params, cache), await lading('search.files', params, cache)];
  });
  const [first, second] = [0, 1].map((turn) => medianSeconds(rounds.map((round) => round[turn])));
  printHeader('Among 100,000 files, each in a new process', 'First search', 'Second', 'Faster by', 'Target');
  printRow(
    'a word',
    `${first.toFixed(2)} s`,
    `${second.toFixed(2)} s`,
    `${(first / second).toFixed(1)}×`,
    `5×${verdict(first / second >= 5)}`,
  );

  const [dataset, cache] = [await hcpSized(), scratch()];
  printHeader(
    'Among 5 million files in 1,500 subdatasets, in a new process (one run)',
    'Time',
    'Peak memory',
  );
  for (const work of ['the first search, which makes the index', 'the second']) {
    const { seconds, megabytes } = await lading('search.files', { dataset, text: SEARCHES[0][0] }, cache);
    printRow(work, `${seconds.toFixed(1)} s`, `${Math.round(megabytes)} MB`);
  }
  const work = async (page, app) => {
    const timeAll = async () => {
      const times = [];
      for (const one of SEARCHES) times.push(median(await repeat(() => searchInWindow(page, one))));
      return times.map((ms) => `${Math.round(ms)} ms${verdict(ms <= 1000)}`);
    };
    const pid = await enginePid(app);
    await sleep(10_000);
    const busy = await timeAll();
    await untilIdle(pid);
    const idle = await timeAll();
    printHeader(
      'In the palette; the target is 1000 ms',
      'Files found',
      'At rest',
      'While totals and changes are first counted',
    );
    for (const [at, [text, total]] of SEARCHES.entries())
      printRow(`\`${text}\``, total.toLocaleString('en'), idle[at], busy[at]);
    const peak = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    console.log(
      `\nThe engine's peak memory is ${Math.round(peak)} MB; the target is 1000 MB${verdict(peak <= 1000)}.`,
    );
  };
  if (inElectron) await inWindow(dataset, work, scratch(), cache);
}
