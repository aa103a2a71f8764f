import { lstatSync, mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isGitUrl, parseSshAddress, type SshHost } from '@shared/address';
import { LadingError } from '@shared/errors';
import { commandLine } from '@shared/shell';
import { task } from '../runtime/task';
import { Turns } from '../runtime/turns';
import { absolutePath } from './folders';
import { userLocale } from './locale';
import { type Output, type RunOptions, run } from './spawn';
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

const IDLE_SECONDS = 60;
/** Without these, a connection that drops silently would hang for hours. */
const PATIENCE = ['-oConnectTimeout=30', '-oServerAliveInterval=15', '-oServerAliveCountMax=4'];

/** A socket's path may have only about 100 bytes, which rules out the cache and macOS's temporary folder. */
function socketFolder(): string | null {
  const uid = process.getuid?.();
  if (uid === undefined) return null;
  const folder = `/tmp/lading-ssh-${uid}`;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const found = lstatSync(folder);
    return found.isDirectory() && found.uid === uid && (found.mode & 0o077) === 0 ? folder : null;
  } catch {
    return null;
  }
}

function destination({ name, user, port }: SshHost): string[] {
  return [...(port ? ['-p', String(port)] : []), ...(user ? ['-l', user] : []), '--', name];
}

const sharesAlready = new Map<string, boolean>();

/** A user who shares connections already, often to type a one-time code once a day, keeps their own. */
async function sshOptions(host: SshHost): Promise<string[]> {
  const id = destination(host).join(' ');
  if (!sharesAlready.has(id)) {
    const { text } = await run('ssh', ['-G', ...destination(host)], { logged: false, okCodes: 'any' });
    sharesAlready.set(id, /^controlpath (?!none$)/m.test(text));
  }
  const folder = sharesAlready.get(id) ? null : socketFolder();
  const sharing = ['-oControlMaster=auto', `-oControlPath=${folder}/%C`, `-oControlPersist=${IDLE_SECONDS}`];
  return [...PATIENCE, ...(folder ? sharing : [])];
}

/** The arguments of `ssh` that run `command` on a host, over the shared connection. */
export async function sshArguments(host: SshHost, command: string): Promise<string[]> {
  return [...(await sshOptions(host)), '-T', '-oRemoteCommand=none', ...destination(host), command];
}

const logins = new Turns();
const lastLogin = new Map<string, number>();

/** Opens the shared connection. Callers queue here, or each of many parallel ones would log in and prompt. */
export function connect(host: SshHost): Promise<void> {
  const id = destination(host).join(' ');
  return logins.take(id, async () => {
    if (Date.now() - (lastLogin.get(id) ?? 0) < (IDLE_SECONDS * 1000) / 2) return;
    // A forge refuses the command with another code; 255 alone is ssh's own failure.
    const okCodes = Array.from({ length: 255 }, (_, code) => code);
    await run('ssh', await sshArguments(host, 'true'), { logged: false, okCodes });
    lastLogin.set(id, Date.now());
  });
}

/** The `ssh` command line that uses the shared connection, which is opened first. */
export async function sharedSshCommand(host: SshHost): Promise<string> {
  await connect(host);
  return commandLine('ssh', await sshOptions(host));
}

const BEGIN = '--lading--';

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
  if (host) await connect(host);
  const [program, args] = host ? ['ssh', await sshArguments(host, 'sh')] : ['sh', []];
  const env = process.platform === 'win32' ? SCRIPT_ENVIRONMENT : userLocale();
  const { code, text, stderr } = await run(program, args, { ...options, logged: false, input, env });
  // Start-up files on a server may print a greeting first.
  return { code, stderr, text: text.slice(text.indexOf(`${BEGIN}\n`) + BEGIN.length + 1) };
}
