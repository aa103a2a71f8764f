import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { isInteractive } from '../runtime/prompts';
import { task } from '../runtime/task';
import { CLAIMS_VARIABLE } from './claims';
import { batchLauncherEnvironment, launcherFolder } from './launchers';
import { toolLocale } from './locale';
import { linkEnvironment } from './login-link';
import { sshSharingFolder } from './ssh-sharing';
import { GIT_SETTINGS, IGNORE_WORKING_FOLDER, unixToolsFolder } from './windows';

const onWindows = process.platform === 'win32';

/** Set when Lading is started from a git hook; each would aim git at another repository. */
const FOREIGN = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_COMMON_DIR',
  'GIT_OBJECT_DIRECTORY',
  'GIT_PREFIX',
  'GIT_CONFIG_PARAMETERS',
  'ELECTRON_RUN_AS_NODE',
];

/** These outrank every configuration file, and git-annex hands them on to the git that it starts. */
export const FORCED_SETTINGS: Record<string, string> = {
  'core.fsmonitor': 'false',
  'protocol.ext.allow': 'never',
  'diff.ignoreSubmodules': 'none',
  'log.showSignature': 'false',
  'color.ui': 'false',
  ...(onWindows && GIT_SETTINGS),
};

// It counts in the process that starts a program. The user's own commands are left as they would be without Lading.
if (onWindows && process.env[IGNORE_WORKING_FOLDER] === undefined) {
  process.env[IGNORE_WORKING_FOLDER] = '1';
  FOREIGN.push(IGNORE_WORKING_FOLDER);
}

let gitExecPath = '';

function foldersOfGit(): string[] {
  if (!onWindows) return [];
  gitExecPath ||= spawnSync('git', ['--exec-path'], { encoding: 'utf8', windowsHide: true }).stdout ?? '';
  return gitExecPath ? [unixToolsFolder(gitExecPath)] : [];
}

/** The environment of the user's own commands: theirs, with Lading's special remotes and then `folders` first on the PATH. */
export function userEnvironment(folders: string[] = []): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = { ...process.env, ...(onWindows && batchLauncherEnvironment()) };
  for (const name of FOREIGN) delete env[name];
  const claims = task().env[CLAIMS_VARIABLE];
  if (claims) env[CLAIMS_VARIABLE] = claims;
  const path = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  // An empty entry would stand for the working folder.
  env[path] = [launcherFolder(), ...folders, env[path]].filter(Boolean).join(delimiter);
  return env;
}

/** The environment of git, git-annex and ssh: English messages to map, and nothing that waits at a terminal. */
export function toolEnvironment(extra: Record<string, string> = {}): NodeJS.ProcessEnv {
  const link = linkEnvironment();
  const canAsk = link !== undefined && isInteractive();
  const env: NodeJS.ProcessEnv = {
    ...userEnvironment([sshSharingFolder() ?? [], foldersOfGit()].flat()),
    ...(onWindows && { [IGNORE_WORKING_FOLDER]: '1' }),
    ...toolLocale(),
    LANGUAGE: 'en',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ASKPASS: '',
    SSH_ASKPASS_REQUIRE: canAsk ? 'force' : 'never',
    ...(canAsk && { SSH_ASKPASS: join(launcherFolder(), 'lading-askpass') }),
    ...link,
    GIT_OPTIONAL_LOCKS: '0',
    GIT_EDITOR: 'true',
    // In a partial clone, reading a missing object would fetch it, with whatever ssh command the dataset names.
    ...(task().kind === 'query' && { GIT_NO_LAZY_FETCH: '1' }),
    ...task().env,
    ...extra,
  };
  let count = Number(env.GIT_CONFIG_COUNT) || 0;
  // Helpers add up, so the user's own come first.
  const settings = { ...FORCED_SETTINGS, ...(canAsk && { 'credential.helper': 'lading' }) };
  for (const [key, value] of Object.entries(settings)) {
    env[`GIT_CONFIG_KEY_${count}`] = key;
    env[`GIT_CONFIG_VALUE_${count++}`] = value;
  }
  env.GIT_CONFIG_COUNT = String(count);
  return env;
}
