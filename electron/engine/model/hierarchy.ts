import { join } from 'node:path';
import type { Failure } from '@shared/contract/common';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { covers, joinPath } from '@shared/paths';
import type { GitEntry } from '../git/objects';
import { inParallel } from '../runtime/parallel';
import type { Tally } from '../runtime/tally';
import { entryAt } from '../system/files';
import type { Dataset } from './dataset';
import { gitlinksOf, installedAt, isRealFolder, type Member } from './subdatasets';

export type Installation =
  | { state: 'installed'; dataset: Dataset }
  | { state: 'not-installed' }
  /** Something is there, but it cannot be read as a dataset. It may hold anything. */
  | { state: 'unreadable'; error: unknown };

/** A direct subdataset. */
export type Child = Installation & {
  /** In its parent. */
  path: string;
  /** From the top of the hierarchy. */
  prefix: string;
  /** The commit that its parent records; `null` for a repository that has not been saved there. */
  commit: string | null;
};

export function installationAt(parent: Dataset, path: string): Installation {
  const folder = join(parent.root, path);
  try {
    const dataset = installedAt(parent, path);
    if (dataset) return { state: 'installed', dataset };
    if (!entryAt(join(folder, '.git')) || !isRealFolder(parent, path)) return { state: 'not-installed' };
    throw new LadingError(
      'not-a-dataset',
      `The subdataset ${folder} is damaged: its .git is no git repository. Move all that it holds to another folder, and install it again.`,
    );
  } catch (error) {
    return { state: 'unreadable', error };
  }
}

export interface Reach {
  /** Only those at or under these paths. */
  under?: Iterable<string>;
  /** Repositories that a scan of the work tree found. They count too, though not recorded. */
  unsaved?: string[];
  /** What `gitlinksOf` gives, from a caller that has kept it. */
  gitlinks?: readonly GitEntry[];
}

/** The one answer to what a dataset's children are. It starts no process for an ordinary index. */
export async function childrenOf(
  { dataset, prefix }: Member,
  { under = [''], unsaved = [], gitlinks }: Reach = {},
): Promise<Child[]> {
  const wanted = new Set(under);
  const commits = new Map<string, string | null>(
    (gitlinks ?? (await gitlinksOf(dataset))).map(({ path, id }) => [path, id]),
  );
  for (const path of unsaved) if (!commits.has(path)) commits.set(path, null);
  return [...commits]
    .filter(([path]) => covers(wanted, path))
    .map(([path, commit]) => ({
      path,
      prefix: joinPath(prefix, path),
      commit,
      ...installationAt(dataset, path),
    }));
}

/** A child as a member, if it is installed. One that cannot be read is an error. */
export function installedMember(child: Child): Member | undefined {
  if (child.state === 'unreadable') throw child.error;
  return readableMember(child);
}

/** As `installedMember`, for browsing: one that cannot be read is passed over. Nothing may be called safe or complete by it. */
export function readableMember(child: Child): Member | undefined {
  return child.state === 'installed' ? { dataset: child.dataset, prefix: child.prefix } : undefined;
}

/** As `installedMember`, for a job that goes on with the others: one that cannot be read fails in `tally`. */
export function memberOrFailure(child: Child, tally: Tally): Member | undefined {
  if (child.state === 'unreadable') tally.fail(child.prefix, child.error);
  return readableMember(child);
}

/** Whether git refuses to work in a subdataset that looked installed. That says nothing about the other datasets. */
export function isRefusedByGit({ prefix }: Member, error: unknown): boolean {
  return prefix !== '' && hasCode(error, 'damaged-index', 'foreign-owner');
}

/** As `readableMember`, for a query that names what it left out: one that cannot be read is added to `unreadable`. */
export function memberOrNamed(child: Child, unreadable: Failure[]): Member | undefined {
  if (child.state === 'unreadable') unreadable.push({ path: child.prefix, ...toProblem(child.error) });
  return readableMember(child);
}

export interface Walk<M extends Member> {
  /** How many levels below the starts; all by default. */
  depth?: number;
  /** Works on one dataset, before anything below it. */
  visit?(member: M): Promise<unknown>;
  /** The children to consider, where that is not all of them. */
  children?(member: M): Promise<Child[]>;
  /** Called for each of those, installed or not. The walk goes on into what it returns. */
  enter(child: Child, parent: M, level: number): M | undefined | Promise<M | undefined>;
}

/** The one walk of a hierarchy: level by level, each in parallel. It returns the levels, the starts first. */
export async function walkHierarchy<M extends Member>(starts: M[], walk: Walk<M>): Promise<M[][]> {
  const { depth = Number.POSITIVE_INFINITY, visit, children = childrenOf, enter } = walk;
  const levels: M[][] = [];
  for (let level = starts; level.length > 0; ) {
    const below = levels.push(level);
    const found = await inParallel(level, async (parent) => {
      await visit?.(parent);
      return below > depth ? [] : (await children(parent)).map((child) => ({ child, parent }));
    });
    const entered = await inParallel(found.flat(), async ({ child, parent }) => enter(child, parent, below));
    level = entered.filter((member) => member !== undefined);
  }
  return levels;
}

/** `top` and its installed subdatasets down to `depth` levels, parents before their children. */
export async function installedHierarchy(
  top: Dataset,
  depth?: number,
  enter: (child: Child) => Member | undefined = installedMember,
): Promise<Member[]> {
  return (await walkHierarchy([{ dataset: top, prefix: '' }], { depth, enter })).flat();
}
