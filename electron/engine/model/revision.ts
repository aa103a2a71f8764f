import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { readConfigBlob } from '../git/config';
import { GITLINK, type GitEntry, SYMLINK, TREE, treeChildren } from '../git/objects';
import { requireCommit, resolveCommit } from '../git/refs';
import { bareRepositoryAt } from '../git/repository';
import { asGitSpells } from '../system/spelling';
import { type Dataset, datasetAt, notADataset, realPath } from './dataset';
import { type Installation, installationAt } from './hierarchy';
import { throughLink } from './locate';
import { isSafePath, type Member, subdatasetsOf } from './subdatasets';

/** A commit of a dataset, with the path that the dataset had then from the top of the hierarchy. */
export interface Revision extends Member {
  commit: string;
}

/** As `openDataset`, for reading commits: a bare repository will do. */
export function openRepository(typed: string): Dataset {
  const root = realPath(typed);
  const repository = datasetAt(root) ?? bareRepositoryAt(root);
  if (!repository) throw notADataset(root);
  return repository;
}

export async function revisionOf(dataset: Dataset, name: string): Promise<Revision> {
  return { dataset, prefix: '', commit: await requireCommit(dataset, name) };
}

const ENTRIES_KEPT = 200_000;
const trees = new LRUCache<string, ReadonlyMap<string, GitEntry>>({
  maxSize: ENTRIES_KEPT,
  sizeCalculation: (children) => children.size + 1,
});

/** The children of a tree or of a commit's root, by name. */
export async function childrenOfTree(dataset: Dataset, id: string): Promise<ReadonlyMap<string, GitEntry>> {
  const name = `${dataset.root}\0${id}`;
  const known = trees.get(name);
  if (known) return known;
  const children = new Map((await treeChildren(dataset, id)).map((entry) => [entry.path, entry]));
  trees.set(name, children);
  return children;
}

const namesByCommit = new LRUCache<string, Map<string | undefined, string>>({ max: 20 });

/** Where the subdataset that a commit has at `path` is now. A move keeps the name of its section in `.gitmodules`. */
async function presentPath({ dataset, commit }: Revision, path: string): Promise<string | undefined> {
  if (dataset.root === dataset.gitDir) return undefined;
  const now = await subdatasetsOf(dataset);
  if (now.has(path)) return path;
  if (now.size === 0) return undefined;
  let names = namesByCommit.get(commit);
  if (!names) {
    const sections = (await readConfigBlob(dataset, `${commit}:.gitmodules`)).sections('submodule');
    names = new Map([...sections].map(([name, settings]) => [settings.path, name]));
    namesByCommit.set(commit, names);
  }
  const name = names.get(path);
  return [...now.values()].find((subdataset) => subdataset.name === name)?.path;
}

/** The state today of a subdataset that a commit records. `now` is its path, if the dataset still has it. */
export async function installationOf(
  parent: Revision,
  path: string,
): Promise<Installation & { now?: string }> {
  if (!isSafePath(path)) return { state: 'not-installed' };
  const now = await presentPath(parent, path);
  return { ...installationAt(parent.dataset, now ?? path), now };
}

/** A subdataset at the commit that `link` records, or why that cannot be read here. */
export async function enterLink(parent: Revision, link: GitEntry): Promise<Revision | LadingError> {
  const prefix = joinPath(parent.prefix, link.path);
  const found = await installationOf(parent, link.path);
  if (found.state === 'unreadable') throw found.error;
  if (found.state === 'not-installed') {
    const { root, gitDir } = parent.dataset;
    if (found.now === undefined) {
      const why = root === gitDir ? '' : ', and is no longer part of this dataset';
      return new LadingError('not-installed', `The subdataset ${prefix} is not installed${why}.`);
    }
    return new LadingError('not-installed', `The subdataset ${prefix} is not installed.`, {
      fix: fixBy('Install it', 'dataset.install', { dataset: root, paths: [found.now] }),
    });
  }
  if (await resolveCommit(found.dataset, link.id)) return { dataset: found.dataset, prefix, commit: link.id };
  return new LadingError(
    'no-such-revision',
    `This version records the commit ${link.id.slice(0, 8)} of the subdataset ${prefix}, which its clone here does not have.`,
    { fix: fixBy('Fetch its history', 'dataset.update', { dataset: found.dataset.root, how: 'fetch' }) },
  );
}

/** A path at a revision, seen from the innermost dataset that held it. */
export interface PastLocation extends Revision {
  path: string;
  /** `null` if nothing was there. A dataset's root is a tree. */
  entry: GitEntry | null;
  /** The link, on the way there, that was not followed. */
  link?: string;
}

/** Follows a user's path through subdatasets, at the commits recorded for them. One at its very end is not entered. */
export async function locateAt(top: Revision, typed: string): Promise<PastLocation> {
  const rootOf = ({ commit }: Revision): GitEntry => ({ path: '', mode: TREE, id: commit });
  let revision = top;
  let path = '';
  let entry: GitEntry | null = rootOf(top);
  let link: string | undefined;
  for (const name of asGitSpells(cleanPath(typed)).split('/').filter(Boolean)) {
    if (entry?.mode === GITLINK) {
      revision = await requireEntered(revision, entry);
      [path, entry] = ['', rootOf(revision)];
    }
    if (entry?.mode === SYMLINK) link = joinPath(revision.prefix, path);
    path = joinPath(path, name);
    const child: GitEntry | undefined =
      entry?.mode === TREE ? (await childrenOfTree(revision.dataset, entry.id)).get(name) : undefined;
    entry = child ? { ...child, path } : null;
  }
  return { ...revision, path, entry, link };
}

async function requireEntered(parent: Revision, link: GitEntry): Promise<Revision> {
  const entered = await enterLink(parent, link);
  if (entered instanceof LadingError) throw entered;
  return entered;
}

export function notInRevision({ commit }: Revision, path: string, link?: string): LadingError {
  if (link) return throughLink(path, link);
  return new LadingError('not-found', `There is no "${path}" in the commit ${commit.slice(0, 8)}.`);
}

/** The folder or subdataset at a path, entered, with the id of its tree. */
export async function folderAt(
  top: Revision,
  typed: string,
): Promise<Revision & { path: string; tree: string }> {
  const { entry, link, ...at } = await locateAt(top, typed);
  if (!entry) throw notInRevision(top, typed, link);
  if (entry.mode === TREE) return { ...at, tree: entry.id };
  if (entry.mode !== GITLINK) throw new LadingError('not-a-folder', `"${typed}" is not a folder.`);
  const inner = await requireEntered(at, entry);
  return { ...inner, path: '', tree: inner.commit };
}
