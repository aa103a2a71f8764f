import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, sep } from 'node:path';
import { createContext, Script } from 'node:vm';
import { LadingError } from '@shared/errors';
import { BUILT_IN_PROVIDERS } from './built-in-providers';
import { PROVIDER_FILE_LIMIT, type Provider, parseProviderFile, pythonPattern } from './provider-file';

const MATCH_LIMIT_MS = 5000;

const matching = new Script('patterns.some((pattern) => pattern.test(url))');
const scope = createContext({});

/** A pattern can be written to take for ever. */
function matchesInTime(patterns: RegExp[], url: string, file: string): boolean {
  try {
    return matching.runInContext(Object.assign(scope, { patterns, url }), { timeout: MATCH_LIMIT_MS });
  } catch {
    throw new LadingError('bad-provider', `A pattern in ${file} takes too long to match.`);
  }
}

function providersIn(file: string, datasetFile?: string): Provider[] {
  if (statSync(file).size > PROVIDER_FILE_LIMIT)
    throw new LadingError('bad-provider', `The provider file ${file} is larger than 1 MiB.`);
  const sections = parseProviderFile(readFileSync(file, 'utf8'));
  return [...sections].flatMap(([title, options]) => {
    if (!title.startsWith('provider:')) return [];
    const sources = options.get('url_re')?.split('\n').filter(Boolean) ?? [];
    const patterns = sources.map((source) => pythonPattern(source, file));
    const credential = options.get('credential');
    const about = sections.get(`credential:${credential}`)?.get('url');
    const host = options.get('aws-s3_host');
    return {
      matches: (url: string) => matchesInTime(patterns, url, file),
      type: options.get('authentication_type') ?? 'none',
      credential,
      signUp: about?.startsWith('http') ? about : undefined,
      endpoint: options.get('aws-s3_endpoint') ?? (host && !host.includes('://') ? `https://${host}` : host),
      datasetFile,
    };
  });
}

/** An annexed provider file whose content is absent is passed over. */
function filesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(folder).filter((name) => name.endsWith('.cfg') && existsSync(join(folder, name)));
  return names.filter((name) => statSync(join(folder, name)).isFile()).sort();
}

/** Where DataLad keeps the site's and then the user's settings. */
function settingsFolders(): string[] {
  const { XDG_CONFIG_HOME, XDG_CONFIG_DIRS, PROGRAMDATA, LOCALAPPDATA } = process.env;
  if (process.platform === 'win32')
    return [PROGRAMDATA, LOCALAPPDATA].flatMap((base) => (base ? [join(base, 'datalad.org')] : []));
  if (process.platform === 'darwin')
    return ['/', homedir()].map((base) => join(base, 'Library/Application Support'));
  return [XDG_CONFIG_DIRS?.split(delimiter)[0] || '/etc/xdg', XDG_CONFIG_HOME || join(homedir(), '.config')];
}

function datasetProviders(root: string): Provider[] {
  const folder = join(root, '.datalad', 'providers');
  return filesIn(folder)
    .filter((name) => realpathSync(join(folder, name)).startsWith(realpathSync(root) + sep))
    .flatMap((name) => providersIn(join(folder, name), `.datalad/providers/${name}`));
}

/** In DataLad's order, in which the last match wins: built in, the dataset's, the site's, the user's. */
export function readProviders(datasetRoot: string): Provider[] {
  const own = settingsFolders()
    .map((base) => join(base, 'datalad', 'providers'))
    .flatMap((folder) => filesIn(folder).flatMap((name) => providersIn(join(folder, name))));
  return [...BUILT_IN_PROVIDERS, ...(datasetRoot ? datasetProviders(datasetRoot) : []), ...own];
}

/** A dataset that only repeats what Lading knows of a URL is not steering anything. */
export function providerFor(providers: Provider[], url: string): Provider | undefined {
  const matches = providers.filter((provider) => provider.matches(url));
  const chosen = matches.at(-1);
  const isSame = ({ type, credential, endpoint }: Provider): boolean =>
    type === chosen?.type && credential === chosen.credential && endpoint === chosen.endpoint;
  return matches.find((provider) => !provider.datasetFile && isSame(provider)) ?? chosen;
}
