import { join } from 'node:path';
import { cleanPath, isWithin, parentPath } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { readConfigFile } from '../git/config';
import { readIndex } from '../git/index-file';
import type { GitEntry } from '../git/objects';
import { entryAt, stampOf } from '../system/files';
import { type Dataset, datasetAt } from './dataset';

export interface Subdataset {
  /** Relative to the dataset that records it. */
  path: string;
  /** Of its `.gitmodules` section. */
  name: string;
  /** The commit that the superdataset records. */
  commit: string;
  /** Its `.gitmodules` section: `url`, `datalad-id`, `datalad-url` and any other. */
  settings: Record<string, string>;
}

/** A dataset and its path from the top of the hierarchy that a call names; '' for the top. */
export interface Member {
  dataset: Dataset;
  prefix: string;
}

export function isSafePath(path: string): boolean {
  try {
    return path !== '' && cleanPath(path) === path;
  } catch {
    return false;
  }
}

const DATASETS_KEPT = 5000;
const knownLinks = new LRUCache<string, { stamp: string; links: GitEntry[] }>({ max: DATASETS_KEPT });

/** What makes a subdataset is a gitlink in the index, whether or not `.gitmodules` describes it. */
export async function gitlinksOf(dataset: Dataset): Promise<readonly GitEntry[]> {
  const stamp = stampOf(join(dataset.gitDir, 'index'));
  const cached = knownLinks.get(dataset.root);
  if (cached?.stamp === stamp) return cached.links;
  const links = (await readIndex(dataset)).gitlinks().filter(({ path }) => isSafePath(path));
  knownLinks.set(dataset.root, { stamp, links });
  return links;
}

/** The sections of `.gitmodules` by name, whether or not a subdataset belongs to each. */
export async function moduleSections({ root }: Dataset): Promise<Map<string, Record<string, string>>> {
  return (await readConfigFile(join(root, '.gitmodules'))).sections('submodule');
}

const described = new WeakMap<readonly GitEntry[], { stamp: string; subdatasets: Map<string, Subdataset> }>();

/** The direct subdatasets with their settings, by path. */
export async function subdatasetsOf(dataset: Dataset): Promise<ReadonlyMap<string, Subdataset>> {
  const links = await gitlinksOf(dataset);
  const stamp = stampOf(join(dataset.root, '.gitmodules'));
  const cached = described.get(links);
  if (cached?.stamp === stamp) return cached.subdatasets;
  const sections = new Map(
    [...(await moduleSections(dataset))].map(([name, settings]) => [settings.path, { name, settings }]),
  );
  const subdatasets = new Map(
    links.map(({ path, id }) => [
      path,
      { path, commit: id, name: path, settings: {}, ...sections.get(path) },
    ]),
  );
  described.set(links, { stamp, subdatasets });
  return subdatasets;
}

/** The direct subdatasets at or under any of `paths`. */
export async function subdatasetsUnder(dataset: Dataset, paths: string[]): Promise<Subdataset[]> {
  return [...(await subdatasetsOf(dataset)).values()].filter((sub) =>
    paths.some((path) => isWithin(sub.path, path)),
  );
}

/** Whether `path` is a folder that no link leads to. */
export function isRealFolder(parent: Dataset, path: string): boolean {
  return (
    path === '' ||
    (isRealFolder(parent, parentPath(path)) && entryAt(join(parent.root, path))?.isDirectory() === true)
  );
}

/** The dataset installed at `path`; `null` if there is none, or if a link on the way would lead elsewhere. */
export function installedAt(parent: Dataset, path: string): Dataset | null {
  const dataset = datasetAt(join(parent.root, path));
  return dataset && isRealFolder(parent, path) ? dataset : null;
}
