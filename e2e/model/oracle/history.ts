import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Content, contentOf } from './content';

// git's objects never change, so each is read once, whichever repository it was found in.

export interface Entry {
  id: string;
  mode: string;
}

export const GITLINK = '160000';
const objects = new Map<string, { type: string; body: Buffer }>();

/** The output, or `null` if git failed. Only for commands that write nothing and run no filter. */
export function readGit(gitDir: string, args: string[], input = '', env = process.env): string | null {
  const { status, stdout } = spawnSync('git', [`--git-dir=${gitDir}`, '--work-tree=.', ...args], {
    cwd: gitDir,
    input,
    env,
    encoding: 'latin1',
    maxBuffer: 1 << 28,
  });
  return status === 0 ? stdout : null;
}

/** Those of the ids whose whole history a repository has without the objects that it borrows. */
export function unborrowed(gitDir: string, ids: string[]): string[] {
  const own = mkdtempSync(join(tmpdir(), 'own-objects-'));
  for (const name of readdirSync(join(gitDir, 'objects')))
    if (name !== 'info') symlinkSync(join(gitDir, 'objects', name), join(own, name));
  const env = { ...process.env, GIT_OBJECT_DIRECTORY: own };
  const whole = [...new Set(ids)].filter(
    (id) => readGit(gitDir, ['rev-list', '--objects', id], '', env) !== null,
  );
  rmSync(own, { recursive: true });
  return whole;
}

export function loadObjects(gitDir: string, ids: string[]): void {
  const unread = ids.filter((id) => !objects.has(id));
  if (unread.length === 0) return;
  const text = readGit(gitDir, ['cat-file', '--batch'], unread.join('\n')) ?? '';
  for (let at = 0; at < text.length; ) {
    const start = text.indexOf('\n', at) + 1;
    const [id, type, size] = text.slice(at, start - 1).split(' ');
    at = size ? start + Number(size) + 1 : start;
    if (size) objects.set(id, { type, body: Buffer.from(text.slice(start, at - 1), 'latin1') });
  }
}

/** Whether the repository has everything that these reach. */
export function loadHistory(gitDir: string, tips: string[]): boolean {
  const ids = readGit(gitDir, ['rev-list', '--objects', '--no-object-names', '--stdin'], tips.join('\n'));
  if (ids !== null) loadObjects(gitDir, ids.split('\n').filter(Boolean));
  return ids !== null;
}

function remembered<T>(compute: (id: string) => T): (id: string) => T {
  const known = new Map<string, T>();
  return (id) => {
    if (!known.has(id)) known.set(id, compute(id));
    return known.get(id);
  };
}

/** A tag gives the commit that it names. */
export const commitAt = remembered((id) => {
  const { type, body } = objects.get(id);
  const [header, message = ''] = body.toString('latin1').split('\n\n');
  const fields = (name: string) =>
    [...header.matchAll(new RegExp(`^${name} (\\w+)$`, 'gm'))].map((one) => one[1]);
  if (type === 'tag') return commitAt(fields('object')[0]);
  const parents = fields('parent');
  const subject = message.split('\n')[0];
  // git-annex rewrites an adjusted branch at will, so only the versions in its commits last.
  const isAdjusted =
    subject === 'git-annex adjusted branch' || parents.some((one) => commitAt(one).isAdjusted);
  return { id, tree: fields('tree')[0], parents, subject, isAdjusted };
});

export function commitsFrom(tips: string[]): Set<string> {
  const found = new Set(tips.map((tip) => commitAt(tip).id));
  for (const id of found) for (const parent of commitAt(id).parents) found.add(parent);
  return found;
}

const entriesOfTree = remembered((id): Map<string, Entry> => {
  const { body } = objects.get(id);
  const entries = new Map<string, Entry>();
  for (let at = 0; at < body.length; ) {
    const end = body.indexOf(0, at);
    const [, mode, name] = /^(\d+) (.*)$/s.exec(body.toString('latin1', at, end));
    at = end + 1 + id.length / 2;
    const child = body.toString('hex', end + 1, at);
    if (mode !== '40000') entries.set(name, { id: child, mode });
    else for (const [path, entry] of entriesOfTree(child)) entries.set(`${name}/${path}`, entry);
  }
  return entries;
});

export const entriesAt = (commit: string): Map<string, Entry> => entriesOfTree(commitAt(commit).tree);

const [blobAt, linkAt] = [false, true].map((isLink) =>
  remembered((id) => contentOf(objects.get(id).body, isLink)),
);

export function contentAt(entry: Entry | undefined): Content | undefined {
  if (!entry || entry.mode === GITLINK || !objects.has(entry.id)) return undefined;
  return (entry.mode === '120000' ? linkAt : blobAt)(entry.id);
}
