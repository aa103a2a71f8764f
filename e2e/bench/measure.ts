import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, scratch } from '../support/sandbox';

export interface Sample {
  seconds: number;
  /** Peaks of the program's own process. */
  megabytes: number;
  handles: number;
  children: number;
  stdout: string;
}

// With it set, every start of Node reads that file of certificates, which takes longer than the start itself.
delete process.env.NODE_EXTRA_CA_CERTS;

export const REPEATS = Number(process.env.BENCH_REPEATS ?? 3);

function usage(pid) {
  try {
    return {
      megabytes: Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) / 1024,
      handles: readdirSync(`/proc/${pid}/fd`).length,
      children: readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').length - 1,
    };
  } catch {
    return {};
  }
}

/** Writes out what earlier steps left in memory, or the next one would pay for it. */
export const settleDisk = () => execFileSync('sync');

/** Times one whole process, from its start to its exit. */
export async function measure(cwd, program, args, env = {}): Promise<Sample> {
  const peaks = { megabytes: 0, handles: 0, children: 0 };
  settleDisk();
  const start = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const timer = setInterval(() => {
    for (const [name, value] of Object.entries(usage(child.pid))) peaks[name] = Math.max(peaks[name], value);
  }, 20);
  const [stdout, stderr, [code]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, 'close'),
  ]);
  const seconds = (performance.now() - start) / 1000;
  clearInterval(timer);
  if (code !== 0)
    throw new Error(
      `${program} ${args.join(' ')} failed\n${stdout.join('').slice(-2000)}\n${stderr.join('').slice(-2000)}`,
    );
  return { seconds, ...peaks, stdout: Buffer.concat(stdout).toString() };
}

/** `bin/lading call`, with an empty cache unless one is given. */
export const lading = (method, params, cache = scratch(), build = checkout) =>
  measure(build, process.execPath, [join(build, 'bin/lading'), 'call', method, JSON.stringify(params)], {
    XDG_CACHE_HOME: cache,
    LADING_DIST: join(build, 'dist'),
  });

export const datalad = (cwd, ...args) => measure(cwd, 'datalad', args, { PATH: process.env.ORACLE_PATH });

/** Two steps as one. */
export const inTurn = (a: Sample, b: Sample): Sample => ({
  ...b,
  seconds: a.seconds + b.seconds,
  megabytes: Math.max(a.megabytes, b.megabytes),
});

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export async function repeat<T>(work: (round: number) => Promise<T>, times = REPEATS): Promise<T[]> {
  const results = [];
  for (let round = 0; round < times; round++) results.push(await work(round));
  return results;
}

export const medianSeconds = (samples) => median(samples.map(({ seconds }) => seconds));
export const peak = (samples, what) => Math.round(Math.max(...samples.map((sample) => sample[what])));

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(...cells) {
  console.log('');
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
