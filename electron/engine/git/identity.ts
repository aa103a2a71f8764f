import { LadingError } from '@shared/errors';
import { ask } from '../runtime/prompts';
import { task } from '../runtime/task';
import { readConfig, setGlobalConfig } from './config';
import { gitText } from './git';
import type { Repository } from './repository';

export interface Identity {
  name: string;
  email: string;
}

/** Whom git would name in a commit made now; `null` if it cannot tell. */
export async function identityOf(
  repository: Repository,
  role: 'AUTHOR' | 'COMMITTER',
): Promise<Identity | null> {
  const line = await gitText(repository, ['var', `GIT_${role}_IDENT`], {
    expected: {
      unknown: { code: 128, text: /identity unknown|empty ident name|only of disallowed characters/ },
    },
  });
  const [, name, email = ''] = /^(.*) <(.*)>/.exec(line) ?? [];
  return name === undefined ? null : { name, email };
}

/** Call before a change that ends in a commit, so that nothing is half done when the name turns out to be missing. */
export async function requireIdentity(repository: Repository): Promise<void> {
  const config = await readConfig(repository);
  const env = { ...process.env, ...task().env };
  const name = config.get('user.name') || (env.GIT_COMMITTER_NAME && env.GIT_AUTHOR_NAME);
  const email = config.get('user.email') || (env.GIT_COMMITTER_EMAIL && env.GIT_AUTHOR_EMAIL) || env.EMAIL;
  if (name && email) return;
  const answer = await ask('identity', {
    title: 'Who is making this change?',
    message:
      'Each saved change carries the name and e-mail address of its author. They are kept in your git settings.',
    fields: [
      { name: 'user.name', label: 'Name', value: name },
      { name: 'user.email', label: 'E-mail address', value: email },
    ],
    confirm: 'Continue',
  });
  const given = ['user.name', 'user.email'].map((key) => [key, answer?.values[key]?.trim() ?? ''] as const);
  if (given.some(([, value]) => value === '')) {
    throw new LadingError(
      'no-identity',
      'git does not know your name and e-mail address, so nothing was changed. Set user.name and user.email with `git config --global`.',
    );
  }
  await setGlobalConfig(Object.fromEntries(given));
}
