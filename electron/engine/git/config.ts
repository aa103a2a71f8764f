import { basename, dirname, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { LRUCache } from 'lru-cache';
import { Turns } from '../runtime/turns';
import { entryAt, stampOf } from '../system/files';
import { git, gitFields } from './git';
import type { Repository } from './repository';

/** git lower-cases the section and the variable, and keeps the case of the subsection between them. */
function canonical(key: string): string {
  return key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase());
}

export class Config {
  private readonly values = new Map<string, string[]>();

  /** From the fields of `git config -z --list`. */
  constructor(fields: string[]) {
    for (const field of fields) {
      const cut = field.indexOf('\n');
      const [key, value] = cut < 0 ? [field, 'true'] : [field.slice(0, cut), field.slice(cut + 1)];
      if (!this.values.get(key)?.push(value)) this.values.set(key, [value]);
    }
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

/** All settings that git sees in the repository: the system's, the user's and its own. */
export async function readConfig(repository: Repository): Promise<Config> {
  return new Config(await gitFields(repository, ['config', '-z', '--list']));
}

/** Room for a `.gitmodules` of 100,000 subdatasets. */
const FILE_LIMIT = 32e6;
const files = new LRUCache<string, { stamp: string; config: Config }>({ max: 2000 });

/** One file in git's syntax, such as `.gitmodules`. Empty if it is missing or a link, which could lead anywhere. */
export async function readConfigFile(path: string): Promise<Config> {
  const found = entryAt(path);
  const behindLink = (): boolean =>
    basename(dirname(path)) === '.datalad' && !entryAt(dirname(path))?.isDirectory();
  if (!found?.isFile() || behindLink()) return new Config([]);
  if (found.size > FILE_LIMIT) {
    throw new LadingError(
      'too-large',
      `${path} is larger than the ${formatBytes(FILE_LIMIT)} that Lading reads of a settings file.`,
    );
  }
  const stamp = stampOf(path);
  const known = files.get(path);
  if (known?.stamp === stamp) return known.config;
  const config = new Config(
    await gitFields({ root: '/' }, ['config', '-z', '--no-includes', '--file', path, '--list']),
  );
  files.set(path, { stamp, config });
  return config;
}

const writers = new Turns();

/** Sets local settings, or those of `file`. An array is a multi-valued setting, and `null` removes one. */
export function setConfig(
  repository: Repository,
  settings: Record<string, string | string[] | null>,
  file?: string,
): Promise<void> {
  const config = ['config', ...(file ? ['--file', file] : ['--local'])];
  // git refuses a second writer of the same file rather than waiting for it.
  return writers.take(repository.root, async () => {
    // git would write to whatever the link names.
    if (file && entryAt(resolve(repository.root, file))?.isSymbolicLink())
      throw new LadingError('bad-path', `${file} is a link, so it cannot be changed.`);
    for (const [key, value] of Object.entries(settings)) {
      const [first, ...more] = value === null ? [] : [value].flat();
      if (first === undefined)
        await git(repository, [...config, '--unset-all', '--', key], { okCodes: [0, 5] });
      else await git(repository, [...config, '--replace-all', '--', key, first]);
      for (const next of more) await git(repository, [...config, '--add', '--', key, next]);
    }
  });
}
