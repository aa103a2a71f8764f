import { lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { plural } from '@shared/format';
import { matchesKey } from '../../annex/checksums';
import { keySize } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { describeListed } from '../../annex/tracked-files';
import { blobId, convertedIds } from '../../git/hash-object';
import { ignoredFiles } from '../../git/ls-files';
import { GITLINK, type GitEntry, treeEntries } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import type { Dataset } from '../../model/dataset';
import { childrenOf } from '../../model/hierarchy';
import { holdsKey } from '../../model/status/same-content';
import { scanDataset } from '../../model/status/scan';
import { entryAt } from '../../system/files';
import { isLitter } from '../../system/litter';
import { type Found, walkFolder } from '../../system/walk';
import { type Finding, listed, orUnreadable, unreadable } from './finding';

/** A preview takes the size of a larger file for its bytes. The uninstall itself reads them all. */
export const PREVIEW_READS_BYTES = 4 << 20;

async function savedEntries(dataset: Dataset): Promise<Map<string, GitEntry>> {
  const head = await resolveCommit(dataset, 'HEAD');
  const entries = head ? await treeEntries(dataset, head) : [];
  return new Map(entries.filter(({ mode }) => mode !== GITLINK).map((entry) => [entry.path, entry]));
}

function holdsBlob({ file, kind }: Found, { id }: GitEntry, live: boolean): boolean {
  if (kind === 'link') return blobId(readlinkSync(file, 'buffer'), id) === id;
  if (kind !== 'file') return false;
  const { size } = lstatSync(file);
  // A larger one is likely unlocked, so it is read later, once its key is known.
  return size > PREVIEW_READS_BYTES ? !live : blobId(readFileSync(file), id) === id;
}

/** Whether an unlocked file is content that the annex has too. With `annex.thin` they are one file, which only a checksum can vouch for. */
async function holdsContent(dataset: Dataset, file: string, key: string): Promise<boolean> {
  const [object, found] = [objectPath(dataset, key), entryAt(file)];
  if (!object || !found || found.size !== (keySize(key) ?? found.size)) return false;
  const isThin = found.nlink > 1 && found.ino === entryAt(object)?.ino;
  return isThin ? (await matchesKey(file, key, null)) === true : holdsKey(dataset, file, key);
}

/** Of files that are not plainly their blob, those that are not its annexed content or its converted text either. */
async function differing(dataset: Dataset, doubtful: GitEntry[]): Promise<string[]> {
  const files = await describeListed(dataset, doubtful);
  const different: string[] = [];
  const plain: GitEntry[] = [];
  for (const [index, entry] of doubtful.entries()) {
    const [key, file] = [files[index]?.key, join(dataset.root, entry.path)];
    if (!entryAt(file)?.isFile()) different.push(entry.path);
    else if (!key) plain.push(entry);
    else if (!(await holdsContent(dataset, file, key))) different.push(entry.path);
  }
  const ids = await convertedIds(
    dataset,
    plain.map(({ path }) => path),
  );
  return [...different, ...plain.flatMap(({ path, id }, index) => (ids[index] === id ? [] : [path]))];
}

interface Unaccounted {
  /** Saved under this name, with other bytes. */
  changed: string[];
  unknown: string[];
  repositories: string[];
  closed: string[];
}

/** All on disk that is not byte for byte in the last commit. git's status is not asked, since it can be told to look away. */
async function unaccounted(dataset: Dataset, live: boolean): Promise<Unaccounted> {
  const saved = await savedEntries(dataset);
  const children = await childrenOf({ dataset, prefix: '' });
  const installed = new Set(children.flatMap(({ path, state }) => (state === 'installed' ? [path] : [])));
  const doubtful: GitEntry[] = [];
  const unknown: string[] = [];
  const repositories: string[] = [];
  const closed = await walkFolder(dataset.root, (found) => {
    const { path, kind } = found;
    if (path === '.git' || (kind === 'folder' && installed.has(path))) return 'skip';
    if (kind === 'folder') {
      if (!entryAt(join(dataset.root, path, '.git'))) return undefined;
      repositories.push(path);
      return 'skip';
    }
    const entry = saved.get(path);
    if (entry && holdsBlob(found, entry, live)) return undefined;
    if (entry) doubtful.push(entry);
    else if (!isLitter(path)) unknown.push(path);
    return undefined;
  });
  return { changed: await differing(dataset, doubtful), unknown, repositories, closed };
}

async function findLosses(dataset: Dataset, live: boolean): Promise<Finding[]> {
  const { changed, unknown, repositories, closed } = await unaccounted(dataset, live);
  // The walk has seen all that is untracked. Only the status knows what is staged, deleted or in conflict.
  const staged = (await scanDataset(dataset)).flatMap(({ path, state }) =>
    state === 'untracked' ? [] : [path],
  );
  const known = new Set(staged);
  const ignored = new Set(unknown.length === 0 || closed.length > 0 ? [] : await ignoredFiles(dataset));
  return [
    ...listed(
      'unsaved',
      [...staged, ...unknown.filter((path) => !ignored.has(path))],
      (count) => `${plural(count, 'unsaved change')} (modified, staged or untracked)`,
    ),
    ...listed(
      'hidden-edits',
      changed.filter((path) => !known.has(path)),
      (count) => `${plural(count, 'file')} whose bytes are not the saved ones, though git shows no change`,
    ),
    ...listed(
      'ignored',
      unknown.filter((path) => ignored.has(path)),
      (count) => `${plural(count, 'file')} that git ignores`,
    ),
    ...listed('repositories', repositories, (count) =>
      plural(
        count,
        'repository that is no installed subdataset',
        'repositories that are no installed subdatasets',
      ),
    ),
    ...unreadable(closed),
  ];
}

/** What would be lost with a dataset's files, apart from its `.git` and its installed subdatasets. */
export function workTreeLosses(dataset: Dataset, live: boolean): Promise<Finding[]> {
  return orUnreadable('its files', findLosses(dataset, live));
}
