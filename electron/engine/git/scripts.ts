import { commandLine, quote } from '@shared/shell';
import type { InitOptions } from './init';
import { WHOLE_WALK } from './object-folder';

// git's commands as lines of a POSIX shell script, for a repository that may lie on an SSH host.
// Each acts on the repository in the current folder. A parameter that is a `ShellWord` is quoted already.

/** May name a variable of the script, as `"$at/config"` does. */
type ShellWord = string;

export function init({ hash, bare, shared }: Omit<InitOptions, 'branch'>): string {
  // A bare repository is also read over plain HTTP and by older gits, and neither knows reftable.
  const variables = [bare && 'GIT_DEFAULT_REF_FORMAT=files', hash && `GIT_DEFAULT_HASH=${hash}`];
  const options = [bare && '--bare', shared && `--shared=${quote(shared)}`];
  return [...variables, 'git init --quiet', ...options].filter(Boolean).join(' ');
}

/** Prints the id of HEAD, or nothing before the first commit. */
export function printHead(): string {
  return 'git rev-parse --quiet --verify HEAD || [ $? -eq 1 ]';
}

export function setHead(branch: string): string {
  return `git symbolic-ref HEAD ${quote(`refs/heads/${branch}`)}`;
}

/** Prints a setting, or nothing if it is not set. git takes a file that it may not read for an empty one, so that is tried first. */
export function printSetting(key: string, source?: { file: ShellWord } | { blob: ShellWord }): string {
  const print = (from: string): string => `{ git config ${from} ${key} || [ $? -eq 1 ]; }`;
  if (!source) return print('--local');
  return 'blob' in source
    ? print(`--blob ${source.blob}`)
    : `true <${source.file} && ${print(`--file ${source.file}`)}`;
}

export function setSetting(key: string, value: string): string {
  return `git config ${key} ${quote(value)}`;
}

/** Prints one line if the repository has any ref. */
export function printFirstRef(gitDir: ShellWord): string {
  return `git --git-dir=${gitDir} for-each-ref --count=1 --format='%(objectname)'`;
}

/** Prints the newest branches and tags, a line for each: its name, its time in seconds and its subject, with NULs between. */
export function printNewestRefs(gitDir: ShellWord, count: number): string {
  const format = '%(refname:lstrip=2)%00%(creatordate:unix)%00%(subject)';
  return `git --git-dir=${gitDir} for-each-ref --sort=-creatordate --count=${count} --format='${format}' refs/heads refs/tags`;
}

/** Writes the lists that a clone over plain HTTP reads. */
export function updateServerInfo(): string {
  return 'git update-server-info';
}

/** Succeeds if `url` answers with no question asked. */
export function reachesUnattended(url: string): string {
  return `GIT_TERMINAL_PROMPT=0 GIT_SSH_COMMAND="\${GIT_SSH_COMMAND:-ssh} -oBatchMode=yes" git ls-remote -- ${quote(url)} HEAD`;
}

/** Makes a bare clone that borrows the objects of a source on the same machine, and never packs by itself. */
export function cloneBorrowing(source: string, folder: ShellWord): string {
  return `git clone --quiet --bare --shared --template= --config gc.auto=0 --config receive.autogc=false -- ${quote(source)} ${folder}`;
}

/** Succeeds if the repository in `folder` has the object. */
export function hasObject(folder: string, id: string): string {
  return `git -C ${quote(folder)} cat-file -e ${quote(id)}`;
}

/** Prints the full names of the refs under `prefix`, one a line. */
export function printRefNames(gitDir: ShellWord, prefix: string): string {
  return `git --git-dir=${gitDir} for-each-ref --format='%(refname)' ${prefix}`;
}

/** Prints the path of the repository's folder of objects. It fails in a plain folder, also in one inside a repository. */
export function printObjectFolder(): string {
  return 'GIT_CEILING_DIRECTORIES=$(dirname "$(pwd -P)") git rev-parse --git-path objects';
}

/** Prints the folders of objects from which the repository borrows, one a line. */
export function printAlternates(): string {
  return "git -c core.quotePath=false count-objects -v | sed -n 's/^alternate: //p'";
}

/** Prints nothing if the repository has every object that `tips` reach, whatever its list of shallow commits excuses. */
export function printLacking(tips: string[], verify: boolean): string {
  const walk = commandLine('git', WHOLE_WALK, verify ? ['--verify-objects'] : []);
  return `GIT_SHALLOW_FILE= GIT_ALLOW_PROTOCOL=none ${walk} 2>&1 <<TIPS || echo failed\n${tips.join('\n')}\nTIPS`;
}
