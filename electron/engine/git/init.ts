import { git } from './git';
import type { Hash } from './hashes';

export interface InitOptions {
  branch?: string;
  bare?: boolean;
  hash?: Hash;
  /** Who else may read and write, as `git init --shared` takes it. */
  shared?: string;
}

/** Makes a repository in a folder that exists. In one that is a repository already, it applies `shared`. */
export async function initRepository(
  root: string,
  { branch, bare, hash, shared }: InitOptions = {},
): Promise<void> {
  const options = [
    ...(branch ? [`--initial-branch=${branch}`] : []),
    ...(bare ? ['--bare'] : []),
    ...(shared ? [`--shared=${shared}`] : []),
  ];
  await git({ root }, ['init', '--quiet', ...options], { env: hash && { GIT_DEFAULT_HASH: hash } });
}
