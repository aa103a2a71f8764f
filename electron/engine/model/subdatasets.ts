import { join } from 'node:path';
import { cleanPath, isWithin, joinPath, parentPath } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { readConfigFile } from '../git/config';
import { readIndex } from '../git/index-file';
import type { GitEntry } from '../git/objects';
import { inParallel } from '../runtime/parallel';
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

function isSafe(path: string): boolean {
  try {
    return path !== '' && cleanPath(path) === path;
  } catch {
    return false;
  }
}

async function readLinks(dataset: Dataset): Promise<GitEntry[]> {
  return (await readIndex(dataset)).gitlinks().filter(({ path }) => isSafe(path));
}

async function readSubdatasets(dataset: Dataset): Promise<Map<string, Subdataset>> {
  const [modules, links] = await Promise.all([
    readConfigFile(join(dataset.root, '.gitmodules')),
    readLinks(dataset),
  ]);
  const sections = new Map(
    [...modules.sections('submodule')].map(([name, settings]) => [settings.path, { name, settings }]),
  );
  return new Map(
    links.map(({ path, id }) => [
      path,
      { path, commit: id, name: path, settings: {}, ...sections.get(path) },
    ]),
  );
}

const known = new LRUCache<string, { stamp: string; subdatasets: Map<string, Subdataset> }>({ max: 5000 });
const NONE = new Map<string, Subdataset>();

/** `null` for a dataset that has no subdatasets. */
function stampFor(dataset: Dataset): string | null {
  const modules = stampOf(join(dataset.root, '.gitmodules'));
  return modules === '' ? null : `${modules} ${stampOf(join(dataset.gitDir, 'index'))}`;
}

/** The direct subdatasets, by path. */
export async function subdatasetsOf(dataset: Dataset): Promise<ReadonlyMap<string, Subdataset>> {
  const stamp = stampFor(dataset);
  if (stamp === null) return NONE;
  const cached = known.get(dataset.root);
  if (cached?.stamp === stamp) return cached.subdatasets;
  const subdatasets = await readSubdatasets(dataset);
  known.set(dataset.root, { stamp, subdatasets });
  return subdatasets;
}

/** The keys of `subdatasetsOf`, without starting git to read their settings. */
export async function subdatasetPaths(dataset: Dataset): Promise<string[]> {
  const [stamp, cached] = [stampFor(dataset), known.get(dataset.root)];
  if (stamp === null) return [];
  if (cached?.stamp === stamp) return [...cached.subdatasets.keys()];
  return (await readLinks(dataset)).map(({ path }) => path);
}

/** The direct subdatasets at or under any of `paths`. */
export async function subdatasetsUnder(dataset: Dataset, paths: string[]): Promise<Subdataset[]> {
  return [...(await subdatasetsOf(dataset)).values()].filter((sub) =>
    paths.some((path) => isWithin(sub.path, path)),
  );
}

/** The dataset installed at `path`; `null` if there is none, or if a link on the way would lead elsewhere. */
export function installedAt(parent: Dataset, path: string): Dataset | null {
  const dataset = datasetAt(join(parent.root, path));
  for (let folder = path; dataset && folder !== ''; folder = parentPath(folder)) {
    if (!entryAt(join(parent.root, folder))?.isDirectory()) return null;
  }
  return dataset;
}

/** `top` and its installed subdatasets down to `depth` levels, parents before their children. */
export async function installedHierarchy(top: Dataset, depth = Number.POSITIVE_INFINITY): Promise<Member[]> {
  const members: Member[] = [];
  let level: Member[] = [{ dataset: top, prefix: '' }];
  for (let down = 0; level.length > 0; down++) {
    members.push(...level);
    if (down >= depth) break;
    level = (await inParallel(level, (member) => installedChildren(member))).flat();
  }
  return members;
}

export async function installedChildren({ dataset, prefix }: Member, under = ['']): Promise<Member[]> {
  return (await subdatasetsUnder(dataset, under)).flatMap(({ path }) => {
    const child = installedAt(dataset, path);
    return child ? [{ dataset: child, prefix: joinPath(prefix, path) }] : [];
  });
}
