import type { Dirent } from 'node:fs';
import { join } from 'node:path';
import type { Entry } from '@shared/contract/tree';
import { hasCode, LadingError } from '@shared/errors';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { keyOfPointer, keySize } from '../annex/keys';
import { presenceOf } from '../annex/objects';
import { pointerIn } from '../annex/pointer-file';
import { describeListed, type TrackedFile } from '../annex/tracked-files';
import { folderEntries, GITLINK, type GitEntry, indexEntries, TREE } from '../git/objects';
import { childrenIn, entryAt, linkAt } from '../system/files';
import { asGitSpells } from '../system/spelling';
import type { Dataset } from './dataset';
import { installationAt } from './hierarchy';
import { noSuchPath } from './locate';

const NAMES_AS_ARGUMENTS = 100;

function readFolder(absolute: string, shown: string): Dirent[] {
  const found = shown === '' ? undefined : entryAt(absolute);
  if (found && !found.isDirectory()) throw new LadingError('not-a-folder', `"${shown}" is not a folder.`);
  try {
    const children = childrenIn(absolute);
    for (const child of children) child.name = asGitSpells(child.name);
    return children.filter(({ name }) => name !== '.git');
  } catch (error) {
    throw hasCode(error, 'ENOENT', 'ENOTDIR') ? noSuchPath(shown) : error;
  }
}

/** What git holds for a folder's children, by name. The index, which grows with the dataset, is read only for unsaved ones. */
async function gitChildren(
  dataset: Dataset,
  folder: string,
  children: Dirent[],
): Promise<Map<string, GitEntry>> {
  if (children.every((child) => child.isSymbolicLink())) return new Map();
  const saved = new Map((await folderEntries(dataset, 'HEAD', folder)).map((entry) => [entry.path, entry]));
  const unsaved = children.filter((child) => !saved.has(child.name) && !child.isSymbolicLink());
  if (unsaved.length === 0) return saved;
  const asked =
    unsaved.length > NAMES_AS_ARGUMENTS ? [folder] : unsaved.map(({ name }) => joinPath(folder, name));
  for (const entry of await indexEntries(dataset, asked)) {
    if (parentPath(entry.path) === folder)
      saved.set(baseName(entry.path), { ...entry, path: baseName(entry.path) });
  }
  return saved;
}

function describeLink(absolute: string, name: string): Entry {
  const target = linkAt(absolute);
  const key = keyOfPointer(target);
  return key
    ? { name, kind: 'file', size: keySize(key), content: 'absent', key }
    : { name, kind: 'symlink', target };
}

function describeRegular(absolute: string, name: string, tracked: TrackedFile | undefined): Entry {
  const stats = entryAt(absolute);
  const size = stats?.size ?? null;
  if (tracked && !tracked.key) return { name, kind: 'file', size, content: 'git' };
  const pointer = stats?.isFile() ? pointerIn(absolute, stats.size) : null;
  if (!pointer) {
    // Without pointer text, the work tree holds the content itself, changed or not.
    return tracked?.key
      ? { name, kind: 'file', size, content: 'here', key: tracked.key, unlocked: true }
      : { name, kind: 'file', size, content: 'untracked' };
  }
  return {
    name,
    kind: 'file',
    size: keySize(pointer),
    content: 'absent',
    key: pointer,
    unlocked: !tracked?.link,
  };
}

/** The children of one folder of one dataset, sorted by name. The work does not grow with the rest of the dataset. */
export async function listFolder(dataset: Dataset, folder: string, shown = folder): Promise<Entry[]> {
  const absolute = join(dataset.root, folder);
  const children = readFolder(absolute, shown);
  const inGit = await gitChildren(dataset, folder, children);
  const blobs = children.flatMap((child) => {
    const entry = child.isFile() ? inGit.get(child.name) : undefined;
    return entry && entry.mode !== TREE && entry.mode !== GITLINK
      ? [{ ...entry, path: joinPath(folder, child.name) }]
      : [];
  });
  const tracked = new Map((await describeListed(dataset, blobs)).map((file) => [baseName(file.path), file]));
  const entries = children.flatMap((child): Entry[] => {
    const { name } = child;
    const path = `${absolute}/${name}`;
    try {
      if (child.isSymbolicLink()) return [describeLink(path, name)];
      if (!child.isDirectory()) return [describeRegular(path, name, tracked.get(name))];
      const { state } = installationAt(dataset, joinPath(folder, name));
      // One that cannot be read is not offered for installing, and opening it names the cause.
      return [
        state === 'installed' || inGit.get(name)?.mode === GITLINK
          ? {
              name,
              kind: 'subdataset',
              installed: state !== 'not-installed',
              ...(state === 'unreadable' && { unreadable: true }),
            }
          : { name, kind: 'folder' },
      ];
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'EINVAL')) return [];
      throw error;
    }
  });
  const annexed = entries.flatMap((entry) =>
    entry.key && entry.content === 'absent' ? [{ entry, key: entry.key }] : [],
  );
  const isHere = await presenceOf(dataset, annexed);
  for (const { entry, key } of annexed) if (isHere(key)) entry.content = 'here';
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}
