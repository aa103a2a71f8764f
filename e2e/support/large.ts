import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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

/** A dataset of annexed files, made with fast-import. By default each file's content is its path. It is said to be elsewhere. */
export async function makeLargeDataset(
  root,
  paths,
  { logs = true, holder = HOLDER, content = (path) => path, urlOf = undefined } = {},
) {
  mkdirSync(root, { recursive: true });
  await git(root, 'init', '-q');
  const keys = paths.map((path) => keyFor(content(path)));
  // In order, so that fast-import does not keep going back to the same trees.
  const logged = logs ? keys.map((key, at) => [`${hashDirLower(key)}/${key}.log`, paths[at]]).sort() : [];
  const logsOf = ([log, path]) =>
    blob(log, `1700000000s 1 ${holder}\n`) +
    (urlOf ? blob(`${log}.web`, `1700000000s 1 ${urlOf(path)}\n`) : '');
  const input = [
    commitTo('main'),
    blob('.datalad/config', '[datalad "dataset"]\n\tid = 00000000-0000-4000-8000-000000000001\n'),
    blob('.gitattributes', '* annex.backend=MD5E\n**/.git* annex.largefiles=nothing\n'),
    paths.map((path, index) => annexLink(path, keys[index])).join(''),
    commitTo('git-annex'),
    blob('uuid.log', `${holder} archive timestamp=1700000000s\n`),
    logged.map(logsOf).join(''),
  ];
  await exec(root, 'git', ['fast-import', '--quiet'], { input: input.join('') });
  await git(root, 'reset', '--hard', '-q');
  return root;
}

/** The same, with the content in its annex. */
export async function makeFilledDataset(root, paths, content = (path) => path) {
  await makeLargeDataset(root, paths, { content });
  await git(root, 'config', 'annex.uuid', HOLDER);
  await git(root, 'annex', 'init', '-q');
  for (const bytes of paths.map(content)) {
    const object = join(root, objectOf(keyFor(bytes)));
    mkdirSync(dirname(object), { recursive: true });
    writeFileSync(object, bytes, { mode: 0o444 });
  }
  return root;
}
