import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { escapeKey, hashDirLower, hashDirMixed } from '../../electron/engine/annex/keys';
import { exec, git } from './tools';

const HOLDER = '11111111-2222-4333-8444-555555555555';

export const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
export const commitTo = (branch, message = 'Add files') =>
  `commit refs/heads/${branch}\ncommitter Test <test@example.org> 1700000000 +0000\n${data(message)}`;
export const blob = (path, text, mode = '100644') => `M ${mode} inline ${path}\n${data(text)}`;
export const keyFor = (content) =>
  `MD5E-s${Buffer.byteLength(content)}--${createHash('md5').update(content).digest('hex')}.dat`;
export const objectOf = (key) =>
  `.git/annex/objects/${hashDirMixed(key)}/${escapeKey(key)}/${escapeKey(key)}`;
export const annexLink = (path, key) =>
  blob(path, '../'.repeat(path.split('/').length - 1) + objectOf(key), '120000');

/** The paths `d000/f00000.dat` and so on. */
export function numberedPaths(folders, filesEach) {
  const pad = (number, width) => String(number).padStart(width, '0');
  return Array.from(
    { length: folders * filesEach },
    (_, n) => `d${pad(Math.floor(n / filesEach), 3)}/f${pad(n % filesEach, 5)}.dat`,
  );
}

/** A dataset of annexed files, made with fast-import. Each file's content is its path, and is said to be elsewhere. */
export async function makeLargeDataset(root, paths, { logs = true, holder = HOLDER } = {}) {
  mkdirSync(root, { recursive: true });
  await git(root, 'init', '-q');
  const keys = paths.map(keyFor);
  // In order, so that fast-import does not keep going back to the same trees.
  const logFiles = logs ? keys.map((key) => `${hashDirLower(key)}/${key}.log`).sort() : [];
  const input = [
    commitTo('main'),
    blob('.datalad/config', '[datalad "dataset"]\n\tid = 00000000-0000-4000-8000-000000000001\n'),
    blob('.gitattributes', '* annex.backend=MD5E\n**/.git* annex.largefiles=nothing\n'),
    paths.map((path, index) => annexLink(path, keys[index])).join(''),
    commitTo('git-annex'),
    blob('uuid.log', `${holder} archive timestamp=1700000000s\n`),
    logFiles.map((path) => blob(path, `1700000000s 1 ${holder}\n`)).join(''),
  ];
  await exec(root, 'git', ['fast-import', '--quiet'], { input: input.join('') });
  await git(root, 'reset', '--hard', '-q');
  return root;
}
