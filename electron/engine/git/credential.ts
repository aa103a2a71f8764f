import { git } from './git';

// Logins are in the format of `git credential`. `environment` replaces the engine's, in a program that git started.

async function credential(action: string, input: string, environment?: NodeJS.ProcessEnv): Promise<string> {
  const { text } = await git({ root: '/' }, ['credential', action], {
    input,
    logged: false,
    needsTrust: false,
    mayBeSilent: true,
    wholeEnv: environment,
    expected: { none: { code: 128, text: /could not read|unable to get|told us to quit/ } },
  });
  return text;
}

/** Asks git's credential helpers for the login of a URL. Empty if none has one to give. */
export function fillCredential(url: string, environment?: NodeJS.ProcessEnv): Promise<string> {
  return credential('fill', `url=${url}\n`, environment);
}

/** Tells the helpers whether the server took a login. */
export async function reportCredential(
  verdict: 'approve' | 'reject',
  login: string,
  environment?: NodeJS.ProcessEnv,
): Promise<void> {
  await credential(verdict, login, environment);
}
