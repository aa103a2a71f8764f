import { retrying } from '../runtime/retry';
import { desktopVariablesFor } from './desktop-proxy';
import { git } from './git';
import type { Repository } from './repository';

// `from` is the name of a remote, or an address. `env` is from `sshEnvironmentFor`.
// Each of these is repeated after a passing fault.

const FETCH = ['fetch', '--no-recurse-submodules', '--no-write-fetch-head'];
/** More go on stdin, since a command line has a limit. */
const MOST_ARGUMENTS = 50;

/** Over git's own protocols, over plain HTTP, and from a bundle. */
const NO_SUCH_OBJECT =
  /not our ref|couldn't find remote ref|no such remote ref|unadvertised object|Cannot obtain needed object|bad object [\da-f]{40}/;

export interface FetchOptions {
  /** By default those of the remote's settings. */
  refspecs?: string[];
  /** Forgets the branches that are gone there. */
  prune?: boolean;
  /** Brings the tags of what is fetched. */
  tags?: boolean;
  /** With `false`, git does not pack the repository afterwards. */
  maintenance?: boolean;
  /** Keeps the list of refs out of the log. */
  quiet?: boolean;
  env?: Record<string, string>;
}

export async function fetchRefs(
  repository: Repository,
  from: string,
  { refspecs = [], prune, tags, maintenance = true, quiet, env }: FetchOptions = {},
): Promise<void> {
  const many = refspecs.length > MOST_ARGUMENTS;
  const options = [
    ...(prune ? ['--prune'] : []),
    ...(tags ? [] : ['--no-tags']),
    ...(maintenance ? [] : ['--no-auto-gc']),
    ...(quiet ? ['--quiet'] : []),
    ...(many ? ['--stdin'] : []),
  ];
  const proxy = await desktopVariablesFor(repository, from);
  await retrying(() =>
    git(repository, [...FETCH, ...options, '--', from, ...(many ? [] : refspecs)], {
      env: { ...proxy, ...env },
      input: many ? `${refspecs.join('\n')}\n` : undefined,
    }),
  );
}

/** Fetches a commit that may be on no branch. Returns git's words if the other side answers that it has none to give. */
export async function fetchCommit(
  repository: Repository,
  from: string,
  commit: string,
  env?: Record<string, string>,
): Promise<{ refusal?: string }> {
  const proxy = await desktopVariablesFor(repository, from);
  const { failure, stderr } = await retrying(() =>
    git(repository, [...FETCH, '--', from, commit], {
      env: { ...proxy, ...env },
      expected: { refused: { code: 1, text: NO_SUCH_OBJECT }, missing: { code: 128, text: NO_SUCH_OBJECT } },
    }),
  );
  return failure ? { refusal: stderr.trim() } : {};
}

/** The object ids that another repository has now, by full ref name. */
export async function listRemoteRefs(
  repository: Repository,
  from: string,
  env?: Record<string, string>,
  { once = false } = {},
): Promise<Map<string, string>> {
  const proxy = await desktopVariablesFor(repository, from);
  const list = (): Promise<{ text: string }> =>
    git(repository, ['ls-remote', '--refs', '--', from], {
      env: { ...proxy, ...env },
      logged: false,
      mayBeSilent: true,
    });
  const { text } = await (once ? list() : retrying(list));
  return new Map([...text.matchAll(/^(\w+)\t(\S+)/gm)].map(([, id = '', ref = '']) => [ref, id]));
}
