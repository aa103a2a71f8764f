import { formatSshAddress, parseSshAddress, percentDecoded, type SshHost } from './address';
import { LadingError } from './errors';

/** A RIA store. `url` is its `ria+…` address, without a fragment or a final slash. */
export type Store = { url: string } & (
  | { kind: 'file'; host: null; path: string }
  | { kind: 'ssh'; host: SshHost; path: string }
  | { kind: 'http'; base: string }
);

/** A store in which scripts can run, and so one that can be listed and written. */
export type ShellStore = Exclude<Store, { kind: 'http' }>;

/** One dataset in a store, as `ria+…#id` or `ria+…#~alias` names it. */
export interface RiaSource {
  store: Store;
  /** The id or the alias. */
  name: string;
  /** Below the store's root. */
  folder: string;
  /** A branch, a tag or a commit. */
  version?: string;
}

export const VERSION_FILE = 'ria-layout-version';
export const ARCHIVE = 'archives/archive.7z';
/** What `git init --shared` takes, as a pattern. */
export const SHARED_MODES = 'false|true|umask|group|all|world|everybody|0[67][0-7]{2}';

export function isDatasetId(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

/** One file name, without the characters that end an alias in an address. */
export function isAlias(text: string): boolean {
  return /^[^/\\@#\p{Cc}]{1,200}$/u.test(text) && text !== '.' && text !== '..';
}

export function datasetFolder(id: string): string {
  if (!isDatasetId(id)) throw new LadingError('bad-dataset-id', `"${id}" is not a dataset id.`);
  return `${id.slice(0, 3)}/${id.slice(3)}`;
}

/** The store's part of a repository's address, if that ends as a dataset's folder in a store does. */
export function storeAround(address: string): string | null {
  return /^(.*)\/[0-9a-f]{3}\/[0-9a-f-]{33}$/s.exec(address)?.[1] ?? null;
}

/** The folder of a `file://` address, with or without `ria+`. On Windows it starts at the drive's letter. */
export function folderOfStore(address: string): string {
  return percentDecoded(address.replace(/^(ria\+)?file:\/\/[^/]*/, '')).replace(/^\/(?=[a-z]:\/)/i, '');
}

/** The `ria+file://` address of a folder of any system. */
export function storeInFolder(folder: string): string {
  const path = /^[a-z]:[\\/]/i.test(folder) ? `/${folder.replaceAll('\\', '/')}` : folder;
  return `ria+file://${encodeURI(path).replace(/[#?]/g, encodeURIComponent)}`;
}

export function parseStore(text: string): Store {
  const refuse = (why: string): never => {
    throw new LadingError('bad-source', `"${text}" is not the address of a RIA store: ${why}.`);
  };
  const [, scheme, authority = '', rest = ''] = /^ria\+(file|ssh|https?):\/\/([^/]*)(.*)$/s.exec(text) ?? [];
  if (!scheme) refuse('it must start with ria+file://, ria+ssh://, ria+http:// or ria+https://');
  if (/[#\p{Cc}]/u.test(text) || /%0[0ad]/i.test(text)) refuse('it may hold no # and no control character');
  const tail = rest.replace(/(?<!\/)\/+$/, '');
  const base = `${scheme}://${authority}${tail}`;
  const url = `ria+${base}`;
  if (scheme === 'file') {
    if (!/^(localhost)?$/.test(authority) || tail === '') refuse('write ria+file:///the/whole/path');
    return { url, kind: 'file', host: null, path: folderOfStore(base) };
  }
  if (authority === '') refuse('it names no server');
  if (scheme !== 'ssh') return { url, kind: 'http', base };
  const address = parseSshAddress(base);
  if (!address?.path.startsWith('/')) return refuse('write the whole path on the server, without ~');
  return { url, kind: 'ssh', ...address };
}

export function parseRiaSource(text: string): RiaSource {
  const [, address = '', tilde, typed = '', version] =
    /^([^#]*)(?:#(~?)([^@]*)(?:@(.*))?)?$/s.exec(text) ?? [];
  const store = parseStore(address);
  const name = percentDecoded(typed);
  if (!(tilde ? isAlias(name) : isDatasetId(name))) {
    throw new LadingError(
      'bad-source',
      `"${text}" does not name a dataset in the store. End it with #<dataset id> or #~<alias>.`,
    );
  }
  return { store, name, folder: tilde ? `alias/${name}` : datasetFolder(name), ...(version && { version }) };
}

/** The address of a file or folder in a store, as git or a browser takes it. */
export function addressIn(store: Store, path: string): string {
  if (store.kind === 'http') return `${store.base}/${path.split('/').map(encodeURIComponent).join('/')}`;
  const whole = `${store.path}/${path}`;
  return store.host ? formatSshAddress({ host: store.host, path: whole }) : whole;
}

/** git-annex tries the cheapest remote first. */
export function costOf(store: Store): number {
  return store.kind === 'file' ? 100 : 200;
}

export function isSameStore(one: Store, other: Store): boolean {
  return addressIn(one, '') === addressIn(other, '');
}

/** `2|l`: a layout version, and flags of which `l` turns the error log on. */
export function parseLayoutVersion(text: string): { version: string; logsErrors: boolean } {
  const [version = '', flags = ''] = text.slice(0, 100).trim().split('|');
  return { version, logsErrors: flags.includes('l') };
}
