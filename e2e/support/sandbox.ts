import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { removeFolder } from '../../scripts/test-folder.mjs';
import { tier } from '../../scripts/test-tags.mjs';

// Importing this file gives the process a home of its own, and hides DataLad from Lading.

export const checkout = process.cwd();
const base = realpathSync(mkdtempSync(join(tmpdir(), 'lading-')));
export const home = join(base, 'home');
const SPECIAL_REMOTES = ['ora', 'datalad', 'datalad-archives'].map((type) => `git-annex-remote-${type}`);

/** A real one would fetch the `docker://` addresses that are meant for stand-ins. */
const HIDDEN = ['apptainer', 'singularity'];

/** The folder, or if it holds a hidden program, links to all its others. */
function withoutHidden(folder) {
  if (!HIDDEN.some((name) => existsSync(join(folder, name)))) return folder;
  const links = scratch();
  for (const name of readdirSync(folder))
    if (!HIDDEN.includes(name)) symlinkSync(join(folder, name), join(links, name));
  return links;
}

/** A folder of shell scripts, by name. */
function scripts(folder, bodies) {
  mkdirSync(folder);
  for (const [name, body] of bodies)
    writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return folder;
}

/** The tests' own git-annex starts DataLad's special remotes, but Lading's in the quick tier or without DataLad. */
function pathOfOracle() {
  const system = process.env.PATH.split(delimiter).map(withoutHidden);
  const own = scripts(
    join(base, 'remotes'),
    SPECIAL_REMOTES.map((name) => [
      name,
      `exec '${process.execPath}' '${join(checkout, 'dist', 'programs', name)}.cjs' "$@"`,
    ]),
  );
  return (tier() === 'quick' ? [own, ...system] : [...system, own]).join(delimiter);
}

/** The PATH on which DataLad is found. */
process.env.ORACLE_PATH ??= pathOfOracle();
export const oraclePath = process.env.ORACLE_PATH;

mkdirSync(home);
const shadows = scripts(
  join(base, 'shadows'),
  // No test may reach a Docker engine that it did not start.
  ['datalad', 'docker', 'git-annex-remote-ria', ...SPECIAL_REMOTES].map((name) => [
    name,
    `echo "Tests of Lading must not start this machine's ${name}" >&2\nexit 97`,
  ]),
);
writeFileSync(
  join(home, '.gitconfig'),
  `[user]\nname = Test User\nemail = test@example.org\n[init]\ndefaultBranch = main\n[core]\nfsync = none\n[gc]\nauto = 0
[annex "security"]\nallowed-ip-addresses = 127.0.0.1\n`,
);
for (const name of Object.keys(process.env))
  if (/^(GIT_(?!DEFAULT_)|XDG_(CONFIG|CACHE|DATA)_HOME|SSH_AUTH_SOCK|LADING_SETTINGS)|_proxy$/i.test(name))
    delete process.env[name];
Object.assign(process.env, {
  HOME: home,
  // Windows has its own names for these folders, and macOS its own defaults.
  ...(process.platform === 'win32' && { USERPROFILE: home, APPDATA: '', LOCALAPPDATA: '' }),
  ...(process.platform === 'darwin' && {
    XDG_CONFIG_HOME: join(home, '.config'),
    XDG_CACHE_HOME: join(home, '.cache'),
  }),
  PATH: `${shadows}${delimiter}${oraclePath}`,
  LADING_DIST: join(checkout, 'dist'),
  LANG: 'C.UTF-8',
});

/** A new empty folder, deleted with the sandbox. */
export function scratch() {
  return mkdtempSync(join(base, 't'));
}

export const removeSandbox = () => removeFolder(base);

/** Fails a test that uses a tool of the second tier without its tag, even where the tool is installed. */
export function requireTag(tag) {
  if (tier() === 'quick')
    throw new Error(`The quick tier runs without ${tag}. Give this test the tag "${tag}".`);
}
