import type { Repository } from '../git/repository';
import { annex } from './annex';

const words = (settings: Record<string, string>): string[] =>
  Object.entries(settings).map((setting) => setting.join('='));

/** Makes a special remote. With `sameAs`, it is another way to the storage of that uuid. `env` may hold a login. */
export async function initRemote(
  repository: Repository,
  name: string,
  settings: Record<string, string>,
  { sameAs, env }: { sameAs?: string; env?: Record<string, string> } = {},
): Promise<void> {
  const options = sameAs ? [`--sameas=${sameAs}`] : [];
  await annex(repository, ['initremote', ...options, '--', name, ...words(settings)], { env });
}

/**
 * Enables a special remote and changes the given settings; for a git remote, it looks again for an annex.
 * git-annex finds a `--sameas` remote only by its logged name: a uuid or a local name leads to the one it is the same as.
 */
export async function enableRemote(
  repository: Repository,
  name: string,
  settings: Record<string, string> = {},
  env?: Record<string, string>,
): Promise<void> {
  await annex(repository, ['enableremote', '--', name, ...words(settings)], { env });
}

/**
 * Enables what `git annex init` would, and returns its complaints. Unlike `enableremote`, it neither changes the log
 * nor sends the logins of the environment to a server that the dataset names.
 */
export async function autoEnableRemotes(repository: Repository): Promise<string> {
  return (await annex(repository, ['init', '--autoenable'])).stderr;
}
