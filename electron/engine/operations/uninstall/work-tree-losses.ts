import { accessSync, constants, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { plural } from '@shared/format';
import { checksumInKey } from '../../annex/checksums';
import { objectFile } from '../../annex/objects';
import { ignoredFiles } from '../../git/ls-files';
import { GITLINK, type GitEntry, treeEntries } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import type { Dataset } from '../../model/dataset';
import { childrenOf } from '../../model/hierarchy';
import { scanDataset } from '../../model/status/scan';
import { entryAt } from '../../system/files';
import { isLitter } from '../../system/litter';
import { type Found, walkFolder } from '../../system/walk';
import { replaceableOnDisk } from '../checkout/same-bytes';
import { type Finding, listed, orUnreadable, unreadable } from './finding';

/** A preview takes the size of a larger file for its bytes. The uninstall itself reads them all. */
export const PREVIEW_READS_BYTES = 4 << 20;

async function savedEntries(dataset: Dataset): Promise<Map<string, GitEntry>> {
  const head = await resolveCommit(dataset, 'HEAD');
  const entries = head ? await treeEntries(dataset, head) : [];
  return new Map(entries.filter(({ mode }) => mode !== GITLINK).map((entry) => [entry.path, entry]));
}

/** Whether a file has to be compared with its saved version. It throws for one that cannot be read. */
function needsReading({ file, kind }: Found, live: boolean): boolean {
  if (kind !== 'file') return true;
  accessSync(file, constants.R_OK);
  return live || lstatSync(file).size <= PREVIEW_READS_BYTES;
}

/** With `annex.thin` an unlocked file and its object are one file, which only a checksum can vouch for. */
function isUnproven(dataset: Dataset, path: string, key: string): boolean {
  const found = entryAt(join(dataset.root, path));
  return !checksumInKey(key) && found?.ino === objectFile(dataset, key)?.stats.ino;
}

async function differing(dataset: Dataset, versions: GitEntry[]): Promise<string[]> {
  const held = await replaceableOnDisk(dataset, versions);
  return versions.flatMap((version) => {
    const key = held.get(version);
    return key === undefined || (key && isUnproven(dataset, version.path, key)) ? [version.path] : [];
  });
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
    if (entry && !needsReading(found, live)) return undefined;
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
