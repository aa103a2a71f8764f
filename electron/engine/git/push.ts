import { explainFailure } from '../system/tool-errors';
import { desktopVariablesFor } from './desktop-proxy';
import { git } from './git';
import type { Repository } from './repository';

export interface PushOptions {
  /** By ref: it is replaced whatever its history, provided that it still has this id there. */
  leases?: ReadonlyMap<string, string>;
  /** All refs go, or none. */
  atomic?: boolean;
  skipHooks?: boolean;
  /** From `sshEnvironmentFor`. */
  env?: Record<string, string>;
}

function pushArguments(to: string, refspecs: string[], { leases, atomic, skipHooks }: PushOptions): string[] {
  return [
    '--recurse-submodules=no',
    '--no-follow-tags',
    ...[...(leases ?? [])].map(([ref, id]) => `--force-with-lease=${ref}:${id}`),
    ...(atomic ? ['--atomic'] : []),
    ...(skipHooks ? ['--no-verify'] : []),
    '--',
    to,
    ...refspecs,
  ];
}

/** Pushes to a remote or an address, and throws unless every ref went. */
export async function pushAll(
  repository: Repository,
  to: string,
  refspecs: string[],
  options: PushOptions = {},
): Promise<void> {
  await git(repository, ['push', ...pushArguments(to, refspecs, options)], {
    env: { ...(await desktopVariablesFor(repository, to, 'push')), ...options.env },
    mayBeSilent: true,
  });
}

export interface PushResult {
  /** git's reason for each ref that did not go, such as "[rejected] (fetch first)". */
  rejected: Map<string, string>;
  /** Includes what the hooks of the other side printed. */
  stderr: string;
}

/** Pushes to a remote. A ref that is rejected is in the result, and any other failure throws. */
export async function pushEach(
  repository: Repository,
  remote: string,
  refspecs: string[],
  options: PushOptions = {},
): Promise<PushResult> {
  const env = { ...(await desktopVariablesFor(repository, remote, 'push')), ...options.env };
  const { failure, text, stderr } = await git(
    repository,
    // A remote that is set to mirror takes no refspecs.
    [
      '-c',
      `remote.${remote}.mirror=false`,
      'push',
      '--porcelain',
      ...pushArguments(remote, refspecs, options),
    ],
    { env, mayBeSilent: true, expected: { rejected: { code: 1 } } },
  );
  const lines = [...text.matchAll(/^!\t[^\t:]*:([^\t]+)\t(.*)$/gm)];
  if (failure && lines.length === 0) throw explainFailure(stderr);
  return { rejected: new Map(lines.map(([, ref = '', reason = '']) => [ref, reason])), stderr };
}
