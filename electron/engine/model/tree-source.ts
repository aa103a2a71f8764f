import { readFile } from 'node:fs/promises';
import type { Entry } from '@shared/contract/tree';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { joinPath } from '@shared/paths';
import { requireObjects } from '../git/objects';
import { targetAt } from '../system/files';
import { native } from '../system/raw-bytes';
import { contentFile } from './content-file';
import { type Dataset, openDataset } from './dataset';
import { type Inventory, inventoryAt, inventoryOf } from './inventory';
import { listFolder } from './list-folder';
import { locateInstalled } from './locate';
import { folderAt, openRepository, type Revision, revisionOf } from './revision';
import { annexedContent, fileAt, listFolderAt } from './revision-files';
import { countHierarchy, countRevision, type Rollups, rollUpBy } from './totals';

/** Where the bytes of a file are: on the disk, or in git. */
export type Content = { file: string } | { dataset: Dataset; blob: string; size: number };

/** Files as a work tree has them, or as a commit of any repository does. Paths reach into installed subdatasets. */
export interface TreeSource {
  dataset: Dataset;
  /** `null` for the work tree. */
  commit: string | null;
  list(folder: string): Promise<Entry[]>;
  /** It throws `not-here` for an annexed file without its content. */
  content(path: string): Promise<Content>;
  /** Of a folder, and of each folder and subdataset in it. */
  totals(folder: string): Promise<Rollups>;
  /** Every file of the dataset itself, without those of its subdatasets. */
  files(): Promise<Inventory>;
}

export function workTreeSource(top: Dataset): TreeSource {
  return {
    dataset: top,
    commit: null,
    async list(folder) {
      const { dataset, prefix, path } = await locateInstalled(top, folder);
      return listFolder(dataset, path, joinPath(prefix, path));
    },
    content: async (path) => ({ file: await contentFile(top, path) }),
    async totals(typed) {
      const { dataset, path: folder } = await locateInstalled(top, typed);
      return rollUpBy(folder, (into) => countHierarchy({ dataset, folder, into }, true));
    },
    files: () => inventoryOf(top),
  };
}

export function revisionSource(top: Revision): TreeSource {
  return {
    dataset: top.dataset,
    commit: top.commit,
    list: (folder) => listFolderAt(top, folder),
    async content(path) {
      const { dataset, key, blob, size } = await fileAt(top, path);
      return key
        ? { file: await annexedContent(top, path, { dataset, key }) }
        : { dataset, blob, size: size ?? 0 };
    },
    async totals(typed) {
      const at = await folderAt(top, typed);
      return rollUpBy(at.path, (into) => countRevision(at, at.path, into));
    },
    files: async () => (await inventoryAt(top.dataset, top.commit)).files,
  };
}

/** The source that a call's parameters name. With `revision`, the repository may be bare or have nothing checked out. */
export async function openTreeSource(params: { dataset: string; revision?: string }): Promise<TreeSource> {
  if (params.revision === undefined) return workTreeSource(openDataset(params.dataset));
  return revisionSource(await revisionOf(openRepository(params.dataset), params.revision));
}

/** All of a file of at most `limit` bytes; `null` if there is no such file. */
export async function readSmallFile(source: TreeSource, path: string, limit: number): Promise<Buffer | null> {
  const content = await source
    .content(path)
    .catch((error) => (hasCode(error, 'not-found', 'not-a-file') ? null : Promise.reject(error)));
  if (!content) return null;
  if (('file' in content ? (targetAt(content.file)?.size ?? 0) : content.size) > limit)
    throw new LadingError(
      'too-large',
      `${path} is larger than the ${formatBytes(limit)} that Lading reads of it.`,
    );
  if ('file' in content) return readFile(native(content.file));
  return Buffer.concat(await requireObjects(content.dataset, [content.blob]));
}
