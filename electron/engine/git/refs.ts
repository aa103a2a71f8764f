import { join, parse } from 'node:path';
import { LadingError } from '@shared/errors';
import { readTextIfPresent } from '../system/files';
import { gitText, readGit } from './git';
import { readRefFiles } from './ref-files';
import type { Repository } from './repository';

export interface Head {
  /** The branch to push, record and compare: on an adjusted branch, the one it derives from. `null` if detached. */
  branch: string | null;
  /** The name of the adjusted branch, if one is checked out. */
  adjusted: string | null;
}

/** `main` for `adjusted/main(unlocked)`, and `null` for a branch that is not adjusted. */
export function correspondingBranch(branch: string): string | null {
  return /^adjusted\/(.+)\([^()]*\)$/.exec(branch)?.[1] ?? null;
}

const OBJECT_ID = /^(?:[\da-f]{40}|[\da-f]{64})$/;

const currentBranch = (repository: Repository): Promise<string> =>
  gitText(repository, ['branch', '--show-current']);

export async function readHead(repository: Repository & { gitDir: string }): Promise<Head> {
  const file = join(repository.gitDir, 'HEAD');
  const text = (await readTextIfPresent(file))?.trim();
  if (text === undefined) throw new LadingError('not-found', `${file} is gone.`);
  if (!/^ref:\s*refs\//.test(text) && !OBJECT_ID.test(text))
    throw new LadingError('damaged-history', `${file} is damaged: it names neither a branch nor a commit.`);
  let name = /^ref:\s*refs\/heads\/(.+)/.exec(text)?.[1];
  // With reftable storage the file is a placeholder.
  if (name === '.invalid') name = await currentBranch(repository);
  if (!name) return { branch: null, adjusted: null };
  const corresponding = correspondingBranch(name);
  return corresponding ? { branch: corresponding, adjusted: name } : { branch: name, adjusted: null };
}

/** git's ways of saying that a revision names nothing. */
const UNRESOLVED = {
  unknown: { code: 1 },
  'beyond-reflog': { code: 128, text: /^$|log for .* (only has|is empty)/ },
  'no-upstream': {
    code: 128,
    text: /upstream|no such branch|does not point to a branch|push (destination|refspecs)|cannot resolve 'simple' push|has no remote for pushing/,
  },
  outside: { code: 128, text: /is outside repository/ },
} as const;

const revParse = (repository: Repository, revision: string): Promise<{ text: string; stderr: string }> =>
  readGit(repository, ['rev-parse', '--verify', '--quiet', '--end-of-options', revision], {
    expected: UNRESOLVED,
  });

/** `null` if the revision names no commit of this clone. A ref that is damaged, or whose commit is gone, throws. */
export async function resolveCommit(repository: Repository, revision: string): Promise<string | null> {
  const { text, stderr } = await revParse(repository, `${revision}^{commit}`);
  if (text) return text.trim();
  if (stderr || OBJECT_ID.test(revision.toLowerCase()) || /:|\.\./.test(revision)) return null;
  // git gives the same silent answer for a branch with no commit yet, a lost commit, and a HEAD whose branch is damaged.
  const lost = (await revParse(repository, revision)).text.trim();
  if (lost)
    throw new LadingError(
      'damaged-history',
      `${revision} names the commit ${lost}, which is missing from the git history of ${repository.root}.`,
    );
  if (revision === 'HEAD') await currentBranch(repository);
  return null;
}

/** The commit that a revision names; without one, the commit that the dataset is on. */
export async function requireCommit(
  repository: Repository & { gitDir: string },
  revision?: string,
): Promise<string> {
  const commit = await (revision ? resolveCommit(repository, revision) : recordableCommit(repository));
  if (commit) return commit;
  throw new LadingError(
    'no-such-revision',
    revision ? `There is no commit, branch or tag "${revision}".` : 'Nothing has been saved yet.',
  );
}

/** What `read` gives, or `null` if it failed because this clone lacks one of `revisions`. They are looked up only then. */
export async function ifCommitsKnown<T>(
  repository: Repository,
  revisions: string[],
  read: () => Promise<T>,
): Promise<T | null> {
  try {
    return await read();
  } catch (error) {
    for (const revision of revisions) if (!(await resolveCommit(repository, revision))) return null;
    throw error;
  }
}

/** The commit that a superdataset records for this dataset: never an adjusted one. `null` before the first commit. */
export async function recordableCommit(repository: Repository & { gitDir: string }): Promise<string | null> {
  const { branch, adjusted } = await readHead(repository);
  return resolveCommit(repository, adjusted ? `refs/heads/${branch}` : 'HEAD');
}

/** A dangling `refs/remotes/<name>/HEAD` is no damage: it held no commit of its own. */
const ALL_REFS = /^(?!refs\/remotes\/.*\/HEAD$)/;

/** Each ref's name and the values of `atoms`. A damaged ref throws if it `matters`. */
async function forEachRef(
  repository: Repository,
  order: string,
  atoms: string[],
  matters: RegExp,
  patterns: string[] = [],
): Promise<string[][]> {
  const format = ['%(refname)', ...atoms].join('%00');
  const text = await gitText(
    repository,
    ['for-each-ref', `--sort=${order}`, `--format=${format}`, ...patterns],
    {
      onErrorLine(line) {
        const broken = /ignoring broken ref (\S+)/.exec(line)?.[1];
        return broken !== undefined && !matters.test(broken);
      },
    },
  );
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split('\0'));
}

async function idsByRef(
  repository: Repository,
  order: string,
  matters: RegExp,
): Promise<Map<string, string>> {
  const rows = await forEachRef(repository, order, ['%(objectname)'], matters);
  return new Map(rows.map(([ref = '', id = '']) => [ref, id]));
}

/** Object ids by full ref name, sorted by name. With `only`, damage to another ref does not matter. */
export async function listRefs(
  repository: Repository & { gitDir: string },
  only?: RegExp,
): Promise<Map<string, string>> {
  const refs = readRefFiles(repository.gitDir) ?? (await idsByRef(repository, 'refname', only ?? ALL_REFS));
  return only ? new Map([...refs].filter(([ref]) => only.test(ref))) : refs;
}

/** The refs of another repository on this machine, which may be bare, damaged or someone else's. Broken ones are left out. */
export async function listRefsAt(gitDir: string): Promise<Map<string, string>> {
  const known = readRefFiles(gitDir);
  if (known) return known;
  const args = [`--git-dir=${gitDir}`, 'for-each-ref', '--format=%(objectname) %(refname)'];
  const text = await gitText({ root: parse(gitDir).root }, args, {
    env: { GIT_ALLOW_PROTOCOL: 'none', GIT_NO_LAZY_FETCH: '1', GIT_REF_PARANOIA: '0' },
    onErrorLine: (line) => /ignoring broken ref|does not point to a valid object/.test(line),
  });
  return new Map([...text.matchAll(/^(\w+) (.+)$/gm)].map(([, id = '', ref = '']) => [ref, id]));
}

/** As `listRefs`, most recently committed first. */
export function listRefsByDate(repository: Repository): Promise<Map<string, string>> {
  return idsByRef(repository, '-committerdate', ALL_REFS);
}

export interface DescribedRef {
  ref: string;
  /** For an annotated tag, its commit. */
  id: string;
  /** Empty for an annotated tag. */
  tree: string;
  /** Milliseconds since the epoch. */
  time: number;
  subject: string;
}

/** The refs at or under `patterns`, which may hold wildcards, newest first. */
export async function describeRefs(repository: Repository, patterns: string[]): Promise<DescribedRef[]> {
  const peeled = '%(if)%(*objectname)%(then)%(*objectname)%(else)%(objectname)%(end)';
  const atoms = [peeled, '%(tree)', '%(creatordate:unix)', '%(subject)'];
  const rows = await forEachRef(repository, '-creatordate', atoms, ALL_REFS, patterns);
  return rows.map(([ref = '', id = '', tree = '', seconds, subject = '']) => ({
    ref,
    id,
    tree,
    time: Number(seconds) * 1000,
    subject,
  }));
}
