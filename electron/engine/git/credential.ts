import { type Config, isRepositorySetting } from './config';
import { git } from './git';
import type { Repository } from './repository';

// Logins are in the format of `git credential`.

/** Whose credential helpers are asked. By default they are the user's. */
export interface Helpers {
  /** Replaces the engine's, in a program that git started. */
  environment?: NodeJS.ProcessEnv;
  /** Its own settings count too, once the user trusts them. */
  repository?: Repository;
}

/** The dataset, if its own settings say anything of credentials. */
export function ifItHasHelpers(repository: Repository, { settings }: Config): Repository | undefined {
  return settings.some((one) => isRepositorySetting(one) && one.key.startsWith('credential.'))
    ? repository
    : undefined;
}

async function credential(
  action: string,
  input: string,
  { environment, repository }: Helpers,
): Promise<string> {
  const { text } = await git(repository ?? { root: '/' }, ['credential', action], {
    input,
    logged: false,
    needsTrust: repository !== undefined,
    mayBeSilent: true,
    wholeEnv: environment,
    // The server has refused already, so a rejected login need not wait for this command to fail.
    env: { LADING_LINK_ATTEMPT: '' },
    expected: { none: { code: 128, text: /could not read|unable to get|told us to quit/ } },
  });
  return text;
}

/** Asks git's credential helpers for the login of a URL. Empty if none has one to give. */
export function fillCredential(url: string, helpers: Helpers = {}): Promise<string> {
  return credential('fill', `url=${url}\n`, helpers);
}

/** Tells the helpers whether the server took a login. */
export async function reportCredential(
  verdict: 'approve' | 'reject',
  login: string,
  helpers: Helpers = {},
): Promise<void> {
  await credential(verdict, login, helpers);
}
