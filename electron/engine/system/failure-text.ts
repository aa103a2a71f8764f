import type { ErrorCode } from '@shared/error-codes';
import { LadingError, toProblem } from '@shared/errors';

// git-annex passes on only the text of a remote's failure, so the code travels inside it.

/** One line: "[lading login-needed] The server needs a login." */
export function failureText(error: unknown): string {
  const { code, message } = toProblem(error);
  return `${code === 'internal' ? '' : `[lading ${code}] `}${message.replace(/(?<!\s)\s*[\r\n]\s*/g, ' ')}`;
}

/** The error of one of Lading's own remotes, if git-annex's text holds one. */
export function remoteFailure(text: string): LadingError | undefined {
  const [, code, message] = /\[lading ([a-z-]+)\] (.+)/.exec(text) ?? [];
  return code && message
    ? new LadingError(code as ErrorCode, message.trim(), { detail: text.trim() })
    : undefined;
}
