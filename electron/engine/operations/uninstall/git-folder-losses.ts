import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Loss } from '@shared/contract/storage';
import { plural } from '@shared/format';
import { baseName, parentPath } from '@shared/paths';
import { matchesKey } from '../../annex/checksums';
import { keySize, unescapeKey } from '../../annex/keys';
import type { Clone } from '../../model/siblings/clone';
import { isOrdinaryHook } from '../../model/trust/risks';
import { entryAt } from '../../system/files';
import { absolutePath } from '../../system/folders';
import { FILE_MANAGER_LITTER } from '../../system/litter';
import { type Found, walkFolder } from '../../system/walk';
import { isDerived, ordinaryLinesOf } from './derived-files';
import { type Finding, listed, unreadable } from './finding';
import { PREVIEW_READS_BYTES } from './work-tree-losses';

const LONGEST_TEXT = 1 << 20;

export interface Accounted {
  /** The keys whose copies are checked. */
  keys: ReadonlySet<string>;
  /** Folders that are checked by themselves, by their absolute paths. */
  folders: ReadonlySet<string>;
  live: boolean;
}

/** Words for what is left over. They only name it: whatever fits none of them is a loss too. */
const NAMES: [RegExp, Loss['kind'], (count: number) => string][] = [
  [
    /^(rebase-(merge|apply)|sequencer|(MERGE|CHERRY_PICK|REVERT|BISECT|SQUASH|NOTES_MERGE)_\w+)/,
    'unfinished',
    () => 'an unfinished merge, rebase, cherry-pick or bisection',
  ],
  [/^worktrees\/[^/]+/, 'worktrees', () => 'the history behind its linked work trees'],
  [/^hooks\/.+/, 'git-folder', (count) => plural(count, 'hook of its own', 'hooks of its own')],
  [/^lfs(?=\/)/, 'git-folder', () => 'content of Git LFS, whose other copies Lading cannot check'],
  [/^annex\/creds\/.+/, 'git-folder', (count) => `${plural(count, 'login')} for storage, kept in this clone`],
  [
    /^annex\/bad\/.+/,
    'git-folder',
    (count) => `${plural(count, 'file')} that git-annex set aside as damaged`,
  ],
  [/^annex\/(tmp|misctmp|othertmp)\/.+/, 'git-folder', (count) => plural(count, 'unfinished transfer')],
  [
    /^annex\/objects\/.+/,
    'git-folder',
    (count) =>
      `${plural(count, 'file')} in the annex that no checked copy matches, edited in place or put there`,
  ],
  [/^annex\/journal.*/, 'records', () => 'records of git-annex that are private or in no commit'],
  [/^lading-batches\/[^/]+/, 'git-folder', (count) => `the results of ${plural(count, 'batch', 'batches')}`],
  [/^.*/s, 'git-folder', (count) => `${plural(count, 'other file')} in its git folder`],
];

function describe(paths: string[]): Finding[] {
  let rest = paths;
  return NAMES.flatMap(([pattern, kind, words]) => {
    const names = rest.flatMap((path) => pattern.exec(path)?.[0] ?? []);
    rest = rest.filter((path) => !pattern.test(path));
    return listed(
      kind,
      names.map((name) => `.git/${name}`),
      words,
    );
  });
}

/** The other copies vouch for the key. An object that can be written to, as a thin one can, may be something else by now. */
async function isCheckedObject(
  { config }: Clone,
  { path, file }: Found,
  { keys, live }: Accounted,
): Promise<boolean> {
  const key = unescapeKey(baseName(path));
  if (!keys.has(key) || baseName(parentPath(path)) !== baseName(path)) return false;
  const { size, mode } = lstatSync(file);
  if (size !== (keySize(key) ?? size)) return false;
  const mayBeEdited = (mode & 0o222) !== 0 || config.flag('annex.thin');
  if (!mayBeEdited || (!live && size > PREVIEW_READS_BYTES)) return true;
  return (await matchesKey(file.toString(), key, null)) !== false;
}

function isFromTemplate({ config }: Clone, { path, file }: Found): boolean {
  const folder = process.env.GIT_TEMPLATE_DIR || config.get('init.templateDir');
  const original = folder && join(absolutePath(folder), path);
  return !!original && !!entryAt(original)?.isFile() && readFileSync(original).equals(readFileSync(file));
}

function isOrdinaryText(clone: Clone, found: Found): boolean {
  const { path, file } = found;
  if (isFromTemplate(clone, found)) return true;
  const text = (): string => readFileSync(file, 'utf8');
  if (path.startsWith('hooks/')) return isOrdinaryHook(text());
  // A private clone notes here what it holds itself.
  if (/^annex\/journal-private\/.+\.log$/.test(path)) {
    const own = clone.config.get('annex.uuid') ?? '';
    return text()
      .split('\n')
      .every((line) => line === '' || line.split(' ').includes(own));
  }
  const ordinary = ordinaryLinesOf(path);
  return (
    !!ordinary &&
    text()
      .split(/\r?\n/)
      .every((line) => line === '' || ordinary.test(line))
  );
}

async function isAccounted(clone: Clone, found: Found, accounted: Accounted): Promise<boolean> {
  const { path, file, kind } = found;
  // A link, a socket and an empty file hold nothing.
  if (kind !== 'file' || FILE_MANAGER_LITTER.includes(baseName(path))) return true;
  if (path.startsWith('annex/objects/') && baseName(parentPath(path)) === baseName(path))
    return isCheckedObject(clone, found, accounted);
  if (isDerived(path) || clone.refs.has(path)) return true;
  // The uninstall commits the journal before it looks.
  if (path.startsWith('annex/journal/') && !accounted.live) return true;
  const { size } = lstatSync(file);
  return size === 0 || (size <= LONGEST_TEXT && isOrdinaryText(clone, found));
}

/** All in a clone's git folder that is not accounted for, and the repositories that it keeps for submodules. */
export async function gitFolderLosses(
  clone: Clone,
  gitDir: string,
  accounted: Accounted,
): Promise<{ findings: Finding[]; modules: string[] }> {
  const left: string[] = [];
  const modules: string[] = [];
  const closed = await walkFolder(gitDir, async (found) => {
    if (found.kind !== 'folder') {
      if (!(await isAccounted(clone, found, accounted))) left.push(found.path);
      return undefined;
    }
    if (accounted.folders.has(join(gitDir, found.path))) return 'skip';
    if (!found.path.startsWith('modules/') || !entryAt(join(gitDir, found.path, 'HEAD'))?.isFile())
      return undefined;
    modules.push(found.path);
    return 'skip';
  });
  return { findings: [...describe(left), ...unreadable(closed.map((path) => `.git/${path}`))], modules };
}
