import { LadingError, toProblem } from '@shared/errors';
import { ask } from '../../runtime/prompts';
import type { Secret, WantedLogin } from '../../system/engine-link';
import { loginQuestion, secretFrom } from '../logins/questions';

const VARIABLES = {
  s3: { key_id: 'AWS_ACCESS_KEY_ID', secret_id: 'AWS_SECRET_ACCESS_KEY' },
  password: { user: 'WEBDAV_USERNAME', password: 'WEBDAV_PASSWORD' },
};

/** How git-annex's S3 and WebDAV remotes say that a login is missing or wrong. */
export const LOGIN_TROUBLE =
  /Set both (AWS_ACCESS|WEBDAV)|No S3 credentials|No publicurl is configured|InvalidAccessKeyId|SignatureDoesNotMatch|AccessDenied|statusCode = 40[13]|\b401\b.*Unauthorized/;

export type LoginVariables = Record<string, string>;

/**
 * Runs `work` with a login in git-annex's variables, and asks again for as long as the server refuses it.
 * With `useEnvironment`, the user's own variables are tried first.
 */
export async function withSpecialRemoteLogin(
  wanted: WantedLogin,
  useEnvironment: boolean,
  work: (env: LoginVariables, isRepeat: boolean) => Promise<unknown>,
): Promise<void> {
  const variables = Object.entries(wanted.kind === 's3' ? VARIABLES.s3 : VARIABLES.password);
  const names = variables.map(([, variable]) => variable);
  let refused: Secret | undefined;
  for (let asks = !useEnvironment || !names.every((name) => process.env[name]); ; asks = true) {
    const question = loginQuestion(wanted, {
      keeper: 'annex',
      refused: refused !== undefined,
      earlier: refused,
    });
    const answer = asks ? await ask(`remote ${wanted.place} ${wanted.name}`, question) : undefined;
    if (answer === null) {
      const why = refused ? 'refused the login' : 'needs a login';
      throw new LadingError(
        'login-needed',
        `${wanted.place} ${why}. Enter one when the window asks, or set ${names.join(' and ')}.`,
      );
    }
    const secret = answer ? secretFrom(wanted, answer) : {};
    const typed = Object.fromEntries(variables.map(([field, variable]) => [variable, secret[field] ?? '']));
    try {
      await work(
        answer ? { ...typed, AWS_SESSION_TOKEN: '' } : {},
        JSON.stringify(secret) === JSON.stringify(refused),
      );
      return;
    } catch (error) {
      const { message, detail = '' } = toProblem(error);
      if (!LOGIN_TROUBLE.test(message + detail)) throw error;
      refused = secret;
    }
  }
}
