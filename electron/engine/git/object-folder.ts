import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { namesIn, readTextIfPresent } from '../system/files';
import { withScratchFolder } from '../system/scratch-folders';
import type { CommandResult } from './failures';
import { git } from './git';
import type { Repository, WorkTree } from './repository';

// These read another repository's folder of objects from within `repository`, so that none of its settings is loaded.

/** git follows no longer chain. */
const DEEPEST_ALTERNATE = 5;

/** A commit graph and replacements would stand in for objects that are gone. */
export const WHOLE_WALK = [
  '--no-replace-objects',
  '-c',
  'core.commitGraph=false',
  'rev-list',
  '--objects',
  '--quiet',
  '--missing=print',
  '--stdin',
];

const lines = (ids: string[]): string => ids.map((id) => `${id}\n`).join('');

export const readingFrom = (objects: string): Record<string, string> => ({
  GIT_OBJECT_DIRECTORY: objects,
  GIT_ALLOW_PROTOCOL: 'none',
  GIT_NO_LAZY_FETCH: '1',
});

function readIn(
  repository: Repository,
  objects: string,
  args: string[],
  ids: string[],
): Promise<CommandResult<string>> {
  return git(repository, args, {
    logged: false,
    needsTrust: false,
    readOnly: true,
    input: lines(ids),
    env: readingFrom(objects),
    expected: { damaged: { code: 128, text: /^/ }, faulty: { code: 'nonfatal' } },
  });
}

/** The folders of objects from which `objects` borrows, directly or not. */
export async function alternatesOf(objects: string, depth = 0): Promise<string[]> {
  const text = (await readTextIfPresent(join(objects, 'info', 'alternates'))) ?? '';
  const named = text
    .split(/\r?\n/)
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => resolve(objects, /^".*"$/.test(line) ? unquoted(line) : line));
  if (depth >= DEEPEST_ALTERNATE) return named;
  const further = await Promise.all(named.map((folder) => alternatesOf(folder, depth + 1)));
  return [...new Set([...named, ...further.flat()])];
}

function unquoted(line: string): string {
  const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r' };
  const bytes = Buffer.from(line.slice(1, -1))
    .toString('latin1')
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (escapes[code] ?? code),
    );
  return Buffer.from(bytes, 'latin1').toString();
}

/** Runs `work` with a folder that shows the objects in `objects` and none that it borrows. git has no switch for that. */
export function withoutAlternates<T>(objects: string, work: (own: string) => Promise<T>): Promise<T> {
  return withScratchFolder(tmpdir(), 'lading-objects', async (own) => {
    for (const name of await namesIn(objects))
      if (/^(pack|[\da-f]{2})$/.test(name)) await symlink(join(objects, name), join(own, name), 'junction');
    return work(own);
  });
}

/** Whether `objects` has every commit, tree and blob that `tips` reach. With `verify`, each is read and hashed. */
export async function hasWhole(
  repository: Repository,
  objects: string,
  tips: string[],
  verify: boolean,
): Promise<boolean> {
  const args = [...WHOLE_WALK, ...(verify ? ['--verify-objects'] : [])];
  const { failure, text, stderr } = await readIn(repository, objects, args, tips);
  return !failure && text === '' && !/^error: (?!object directory|unable to normalize)/m.test(stderr);
}

/** Each commit that `tips` reach in `objects`, with its parents. */
export async function parentsIn(
  repository: Repository,
  objects: string,
  tips: string[],
): Promise<Map<string, string[]>> {
  const args = ['--no-replace-objects', 'rev-list', '--parents', '--stdin'];
  const { text } = await readIn(repository, objects, args, tips);
  const rows = text.split('\n').filter(Boolean);
  return new Map(rows.map((row) => row.split(' ')).map(([id = '', ...parents]) => [id, parents]));
}

/** Writes all that `tips` reach in `repository` into another's folder of objects, as one new pack. */
export async function packInto(repository: WorkTree, objects: string, tips: string[]): Promise<void> {
  await mkdir(join(objects, 'pack'), { recursive: true });
  // git builds a pack in its own folder of objects, and cannot move it from there to another disk.
  await withScratchFolder(objects, 'tmp_lading', async (staging) => {
    await mkdir(join(staging, 'info'));
    await mkdir(join(staging, 'pack'));
    await writeFile(join(staging, 'info', 'alternates'), `${join(repository.commonDir, 'objects')}\n`);
    await git(repository, ['pack-objects', '--revs', '--quiet', join(objects, 'pack', 'pack')], {
      input: lines(tips),
      mayBeSilent: true,
      env: { GIT_OBJECT_DIRECTORY: staging },
    });
  });
}
