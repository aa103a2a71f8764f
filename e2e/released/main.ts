// npm run record-release -- <built checkout of a release>
// Runs that release, and keeps its contract, its error codes and its files in e2e/released/<version>.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codesIn } from '../support/releases';
import { checkout, removeSandbox } from '../support/sandbox';
import { exec } from '../support/tools';
import { recordFiles } from './files';

const release = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.');
const { version } = JSON.parse(readFileSync(join(release, 'package.json'), 'utf8'));
const folder = join(checkout, 'e2e', 'released', version);

/** Without its prose, and with each result written once. */
async function recordMethods() {
  const listed = await exec(release, process.execPath, ['bin/lading', 'methods', '--json']);
  const isProse = (key, value) =>
    ['summary', 'description', '$schema'].includes(key) && typeof value === 'string';
  const firstWith = new Map();
  return JSON.parse(listed, (key, value) => (isProse(key, value) ? undefined : value)).map((method) => {
    const text = JSON.stringify(method.result);
    if (firstWith.has(text)) return JSON.stringify({ ...method, result: firstWith.get(text) });
    firstWith.set(text, method.name);
    return JSON.stringify(method);
  });
}

try {
  if (existsSync(folder)) throw new Error(`${version} is recorded already, and a record never changes.`);
  process.env.LADING_DIST = join(release, 'dist');
  const records = {
    'methods.jsonl': await recordMethods(),
    // The first release has no list of its codes.
    'error-codes.txt': codesIn(existsSync(join(release, 'shared/error-codes.ts')) ? release : checkout),
    'files.jsonl': await recordFiles(release),
  };
  mkdirSync(folder);
  for (const [name, lines] of Object.entries(records))
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
} finally {
  removeSandbox();
}
// The release's engine keeps this process alive.
process.exit(0);
