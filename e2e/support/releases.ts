import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { checkout, scratch } from './sandbox';

// What `npm run record-release` kept of each release, in e2e/released/<version>.

const folder = join(checkout, 'e2e', 'released');
export const RELEASES = readdirSync(folder).filter((name) => /^\d/.test(name));
const linesOf = (release, name) =>
  readFileSync(join(folder, release, name), 'utf8')
    .trim()
    .split('\n');

/** The time of every recorded file, in seconds. */
export const RECORDED_AT = 1_700_000_000;

/** A result that is text names an earlier method whose result is the same. */
export function releasedMethods(release) {
  const methods = linesOf(release, 'methods.jsonl').map((line) => JSON.parse(line));
  return methods.map((method) => ({
    ...method,
    result: methods.find(({ name }) => name === method.result)?.result ?? method.result,
  }));
}

export const releasedCodes = (release) => linesOf(release, 'error-codes.txt');

/** The error codes that a checkout declares. */
export function codesIn(root) {
  const union = readFileSync(join(root, 'shared', 'error-codes.ts'), 'utf8');
  return [...union.matchAll(/\| '([^']+)'/g)].map(([, code]) => code);
}

/** What differs from one machine to the next in the recorded files, by the mark that stands for it. */
export const marksFor = (place) => ({
  '<place>': place,
  '<hash of study>': createHash('sha256').update(join(place, 'study')).digest('hex').slice(0, 16),
});

/** Writes out a release's files: the home folder `home`, and the dataset `study` that was worked on from there. */
export function restoreFiles(release) {
  const place = scratch();
  // No system gives out so high a process id.
  const marks = Object.entries({ ...marksFor(place), '<pid>': String(2 ** 31 - 2) });
  const fill = (text) => marks.reduce((filled, [mark, value]) => filled.replaceAll(mark, value), text);
  for (const line of linesOf(release, 'files.jsonl')) {
    const { path, text, base64, link, executable } = JSON.parse(line);
    const file = join(place, fill(path));
    mkdirSync(path.endsWith('/') ? file : dirname(file), { recursive: true });
    if (link) symlinkSync(link, file);
    else if (!existsSync(file)) {
      writeFileSync(file, base64 ? Buffer.from(base64, 'base64') : fill(text));
      if (executable) chmodSync(file, 0o755);
      utimesSync(file, RECORDED_AT, RECORDED_AT);
    }
  }
  return { home: join(place, 'home'), dataset: join(place, 'study') };
}
