import {
  chmodSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { succeed } from './engine';
import { scratch } from './sandbox';
import { git } from './tools';

/** Creates the sibling in a new folder, for the whole hierarchy, and returns the folder. */
export async function makeSibling(dataset, name = 'backup', more = {}) {
  const url = join(scratch(), name);
  await succeed('sibling.create', { dataset, name, url, recursive: true, ...more });
  return url;
}

/** A `directory` special remote; returns its folder. */
export async function makeDirectoryRemote(dataset, name, ...settings) {
  const folder = scratch();
  await git(
    dataset,
    'annex',
    'initremote',
    name,
    'type=directory',
    'encryption=none',
    `directory=${folder}`,
    ...settings,
  );
  return folder;
}

/** The commit of a branch; '' if there is none. */
export const tipOf = (repository, branch = 'main') =>
  git(repository, 'for-each-ref', '--format=%(objectname)', `refs/heads/${branch}`);

export const codesOf = (report) => report.failures.map(({ path, code }) => `${path}: ${code}`).sort();

/** Deletes a locked file's content behind git-annex's back. */
export const loseContent = (file) => damage(realpathSync(file), 'delete');

/** The files under a sibling's folder that hold content, chunks and encrypted ones included. */
export const objectsIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter(
      (entry) =>
        entry.isFile() && /^(MD5E|SHA256E|WORM|GPGHMAC)\w*-.*(?<!\.log|\.lck|\.cnk)$/.test(entry.name),
    )
    .map((entry) => join(entry.parentPath, entry.name));

/** Changes an object behind git-annex's back: `corrupt` keeps its size. */
export function damage(object, how: 'corrupt' | 'truncate' | 'delete') {
  chmodSync(dirname(object), 0o755);
  chmodSync(object, 0o644);
  if (how === 'delete') return rmSync(object);
  if (how === 'truncate') truncateSync(object, 3);
  else writeFileSync(object, readFileSync(object).reverse());
  chmodSync(object, 0o444);
}
