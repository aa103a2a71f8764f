import { basename, dirname, join, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { LRUCache } from 'lru-cache';
import { task } from '../runtime/task';
import { Turns } from '../runtime/turns';
import { entryAt, stampOf } from '../system/files';
import { appendSettings } from './config-append';
import type { ExpectedFailure } from './failures';
import { git, gitFields } from './git';
import type { Repository, WorkTree } from './repository';

/** git lower-cases the section and the variable, and keeps the case of the subsection between them. */
function canonical(key: string): string {
  return key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}

export interface Setting {
  key: string;
  value: string;
  /** Where git found it: `system`, `global`, `local`, `worktree` or `command`. */
  scope?: string;
}

/** Whether it comes from the repository's own files, and so from whoever made the repository. */
export const isRepositorySetting = ({ scope }: Setting): boolean => scope === 'local' || scope === 'worktree';

export class Config {
  private readonly values = new Map<string, string[]>();

  /** A later setting overrides an earlier one. */
  constructor(readonly settings: readonly Setting[] = []) {
    for (const { key, value } of settings)
      if (!this.values.get(key)?.push(value)) this.values.set(key, [value]);
  }

  all(key: string): string[] {
    return this.values.get(canonical(key)) ?? [];
  }

  get(key: string): string | undefined {
    return this.all(key).at(-1);
  }

  flag(key: string, fallback = false): boolean {
    const value = this.get(key);
    return value === undefined ? fallback : /^(true|yes|on|[1-9]\d*)$/i.test(value);
  }

  keys(): string[] {
    return [...this.values.keys()];
  }

  /** The last value of each variable, by subsection: `sections('remote').get('origin')?.url`. */
  sections(section: string): Map<string, Record<string, string>> {
    const found = new Map<string, Record<string, string>>();
    for (const [key, values] of this.values) {
      const cut = key.lastIndexOf('.');
      if (!key.startsWith(`${section}.`) || cut === section.length) continue;
      const name = key.slice(section.length + 1, cut);
      found.set(name, Object.assign(found.get(name) ?? {}, { [key.slice(cut + 1)]: values.at(-1) ?? '' }));
    }
    return found;
  }
}

/** From the fields of `git config -z --show-scope --list`. */
export function parseConfig(fields: string[]): Config {
  const settings: Setting[] = [];
  for (let at = 0; at + 1 < fields.length; at += 2) {
    const [scope, field = ''] = [fields[at], fields[at + 1]];
    const cut = field.indexOf('\n');
    const [key, value] = cut < 0 ? [field, 'true'] : [field.slice(0, cut), field.slice(cut + 1)];
    settings.push({ key, value, scope });
  }
  return new Config(settings);
}

const LIST = ['config', '-z', '--show-scope', '--list'];
/** Outside any repository, git sees only the system's and the user's settings. */
export const NO_REPOSITORY: Repository = { root: '/' };

export interface ReadOptions {
  /** The repository's git folder, if git is not to find it from `root`. */
  gitDir?: string;
  /** A program that git or git-annex started passes its own, which names the repository and may hold settings. */
  wholeEnv?: NodeJS.ProcessEnv;
}

const gitDirOption = (gitDir?: string): string[] => (gitDir ? [`--git-dir=${gitDir}`] : []);

/** All settings that git sees in the repository: the system's, the user's and its own. */
export async function readConfig(
  repository: Repository,
  { gitDir, wholeEnv }: ReadOptions = {},
): Promise<Config> {
  return parseConfig(await gitFields(repository, [...gitDirOption(gitDir), ...LIST], { wholeEnv }));
}

/** A file in git's syntax as a commit holds it, such as `HEAD:.datalad/config`. Empty if there is no such file. */
export async function readConfigBlob(
  repository: Repository,
  blob: string,
  { gitDir, wholeEnv }: ReadOptions = {},
): Promise<Config> {
  const args = [...gitDirOption(gitDir), ...LIST, '--no-includes', `--blob=${blob}`];
  const expected = { absent: { code: 128, text: /unable to resolve config blob/ } } as const;
  return parseConfig(await gitFields(repository, args, { wholeEnv, expected }));
}

/** The text of a file in git's syntax that was read from elsewhere. Empty if git cannot read it. */
export async function readConfigText(input: string): Promise<Config> {
  const expected = { damaged: { code: 128, text: /bad config line/ } } as const;
  return parseConfig(
    await gitFields(NO_REPOSITORY, [...LIST, '--no-includes', '--file=-'], { input, expected }),
  );
}

/** Room for a `.gitmodules` of 100,000 subdatasets. */
const FILE_LIMIT = 32e6;
const files = new LRUCache<string, { stamp: string; config: Config }>({ max: 2000 });

/** One file in git's syntax, such as `.gitmodules`. Empty if it is missing or a link, which could lead anywhere. */
export async function readConfigFile(path: string): Promise<Config> {
  const found = entryAt(path);
  const behindLink = (): boolean =>
    basename(dirname(path)) === '.datalad' && !entryAt(dirname(path))?.isDirectory();
  if (!found?.isFile() || behindLink()) return new Config();
  if (found.size > FILE_LIMIT) {
    throw new LadingError(
      'too-large',
      `${path} is larger than the ${formatBytes(FILE_LIMIT)} that Lading reads of a settings file.`,
    );
  }
  const stamp = stampOf(path);
  const known = files.get(path);
  if (known?.stamp === stamp) return known.config;
  const config = parseConfig(await gitFields(NO_REPOSITORY, [...LIST, '--no-includes', `--file=${path}`]));
  files.set(path, { stamp, config });
  return config;
}

/** An array is a multi-valued setting, and `null` removes one. */
export type ConfigChanges = Record<string, string | string[] | null>;

const writers = new Turns();

/** Gives `work` the turn at the local settings, or at those of `file`, and git's option for that place. */
function writing<T>(
  repository: Repository,
  file: string | undefined,
  work: (place: string) => Promise<T>,
): Promise<T> {
  // git refuses a second writer of the same file rather than waiting for it.
  return writers.take(repository.root, async () => {
    // git would write to whatever the link names.
    if (file && entryAt(resolve(repository.root, file))?.isSymbolicLink())
      throw new LadingError('bad-path', `${file} is a link, so it cannot be changed.`);
    return work(file ? `--file=${file}` : '--local');
  });
}

/** It starts no hook and no filter, so it needs no trust. */
function writeConfig(
  repository: Repository,
  args: string[],
  expected?: Record<string, ExpectedFailure>,
): Promise<unknown> {
  return git(repository, ['config', ...args], { needsTrust: false, mayBeSilent: true, expected });
}

async function setEach(repository: Repository, place: string, changes: ConfigChanges): Promise<void> {
  for (const [key, value] of Object.entries(changes)) {
    const [first, ...more] = value === null ? [] : [value].flat();
    if (first === undefined)
      await writeConfig(repository, [place, '--unset-all', '--', key], { unset: { code: 5 } });
    else await writeConfig(repository, [place, '--replace-all', '--', key, first]);
    for (const next of more) await writeConfig(repository, [place, '--add', '--', key, next]);
  }
}

/** Sets local settings, or those of `file`. */
export async function setConfig(
  repository: Repository | WorkTree,
  changes: ConfigChanges,
  file?: string,
): Promise<void> {
  const entries = Object.entries(changes);
  if (entries.length === 0) return;
  await writing(repository, file, async (place) => {
    const own = !file && 'commonDir' in repository && join(repository.commonDir, 'config');
    if (own && appendSettings(own, entries)) task().log(`# Set ${Object.keys(changes).join(', ')} in ${own}`);
    else await setEach(repository, place, changes);
  });
}

/** Sets the user's own settings. */
export function setGlobalConfig(changes: ConfigChanges): Promise<void> {
  return writing(NO_REPOSITORY, undefined, () => setEach(NO_REPOSITORY, '--global', changes));
}

async function changeSection(repository: Repository, change: string[], file?: string): Promise<void> {
  await writing(repository, file, (place) =>
    writeConfig(repository, [place, ...change], { absent: { code: 128, text: /no such section/i } }),
  );
}

/** Removes a section such as `remote.origin`, if there is one, from the local settings or from `file`. */
export function removeConfigSection(repository: Repository, section: string, file?: string): Promise<void> {
  return changeSection(repository, ['--remove-section', '--', section], file);
}

/** Renames a section, if there is one, in the local settings or in `file`. */
export function renameConfigSection(
  repository: Repository,
  from: string,
  to: string,
  file?: string,
): Promise<void> {
  return changeSection(repository, ['--rename-section', '--', from, to], file);
}
