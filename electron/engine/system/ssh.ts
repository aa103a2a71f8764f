import { fileURLToPath } from 'node:url';
import { isGitUrl, parseSshAddress, type SshHost } from '@shared/address';
import { hasCode, LadingError } from '@shared/errors';
import { retrying } from '../runtime/retry';
import { task } from '../runtime/task';
import { absolutePath } from './folders';
import { userLocale } from './locale';
import { type Output, type RunOptions, run } from './spawn';
import { CONNECT_PATIENCE, SILENCE_PATIENCE } from './ssh-sharing';
import { explainFailure, knownCause } from './tool-errors';
import { SCRIPT_ENVIRONMENT } from './windows';

/** A folder on this machine (`host` is `null`) or on an SSH host. */
export interface Place {
  host: SshHost | null;
  /** On a host, a relative path starts at the home folder, which is where scripts start. */
  path: string;
}

/** Reads a path, a `file://` URL or an SSH address. */
export function parsePlace(text: string): Place {
  if (text.startsWith('file://')) return { host: null, path: fileURLToPath(text) };
  if (!isGitUrl(text) && !text.startsWith('-')) return { host: null, path: absolutePath(text) };
  const address = parseSshAddress(text);
  if (!address) throw new LadingError('bad-source', `"${text}" is neither a folder nor an SSH address.`);
  return address;
}

/** Elsewhere the `ssh` that shares connections adds these, unless the user has set them. */
export const SSH_OPTIONS = process.platform === 'win32' ? [CONNECT_PATIENCE, ...SILENCE_PATIENCE] : [];
/** ssh's own failure. Any other code is the command's. */
export const SSH_FAILED = 255;

function destination({ name, user, port }: SshHost): string[] {
  return [...(port ? ['-p', String(port)] : []), ...(user ? ['-l', user] : []), '--', name];
}

/** The arguments of `ssh` that run `command` on a host. */
export function sshArguments(host: SshHost, command: string): string[] {
  return [...SSH_OPTIONS, '-T', '-oRemoteCommand=none', ...destination(host), command];
}

const BEGIN = '--lading--';

/** Sets what a script says on stderr apart from the complaints of the server's start-up files. */
export const MARK_ERRORS = `echo ${BEGIN} >&2`;

export const hasBegun = (output: string): boolean => output.includes(BEGIN);

const connectionLost = (said: string): LadingError =>
  new LadingError('connection-lost', `The connection was lost. ${said}`.trim());

/** Why ssh failed, by what followed `MARK_ERRORS`. Over a shared connection it says nothing when that is lost. */
export function explainEnd(stderr: string): LadingError {
  const said = stderr.split(`${BEGIN}\n`).at(-1) ?? '';
  return knownCause(said) ?? connectionLost(said);
}

/**
 * Runs a POSIX shell script here (`host` is `null`) or on a host. It stops at the first command that fails.
 * Put every name in it through `quote`. The script travels on stdin, so the login shell may be of any kind.
 */
export async function runScript(
  host: SshHost | null,
  script: string,
  options: Pick<RunOptions, 'okCodes' | 'logged'> = {},
): Promise<Pick<Output, 'code' | 'text' | 'stderr'>> {
  if (options.logged !== false) task().log(`# on ${host?.name ?? 'this machine'}\n${script.trim()}`);
  const input = `{ set -e; export LANGUAGE=en; echo ${BEGIN}\n${script}\n} </dev/null\n`;
  const [program, args] = host ? ['ssh', sshArguments(host, 'sh')] : ['sh', []];
  const env = process.platform === 'win32' ? SCRIPT_ENVIRONMENT : userLocale();
  const { code, text, stderr } = await run(program, args, {
    ...options,
    logged: false,
    input,
    env,
    expects: (code) => !!host && code === SSH_FAILED,
  });
  if (host && code === SSH_FAILED)
    throw hasBegun(text) || stderr === '' ? connectionLost(stderr) : explainFailure(stderr);
  // Start-up files on a server may print a greeting first.
  return { code, stderr, text: text.slice(text.indexOf(`${BEGIN}\n`) + BEGIN.length + 1) };
}

/** As `runScript`, for one that only reads: it is not logged, and is run again if the connection is lost. */
export async function readByScript(
  host: SshHost | null,
  script: string,
  okCodes?: RunOptions['okCodes'],
): ReturnType<typeof runScript> {
  const read = (): ReturnType<typeof runScript> => runScript(host, script, { logged: false, okCodes });
  return read().catch((error) =>
    hasCode(error, 'connection-lost') ? retrying(read) : Promise.reject(error),
  );
}
