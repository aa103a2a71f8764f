import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatSshAddress } from '@shared/address';
import { LadingError } from '@shared/errors';
import { addressIn, parseStore, type ShellStore, type Store } from '@shared/ria';
import { quote } from '@shared/shell';
import type { Config } from '../../git/config';
import { applyInsteadOf } from '../../git/instead-of';
import { readTextIfPresent } from '../../system/files';
import { parsePlace, runScript } from '../../system/ssh';
import { DEFINE_EXISTS } from './exists';
import { WebStore } from './web-store';

/** The `ria+…` address for what a user typed, which may be a plain folder, SSH address or URL. */
export function storeAddress(config: Config, typed: string): string {
  if (typed.startsWith('ria+') || applyInsteadOf(config, typed).startsWith('ria+')) return typed;
  if (/^https?:\/\//.test(typed)) return `ria+${typed}`;
  const { host, path } = parsePlace(typed);
  return `ria+${host ? formatSshAddress({ host, path }) : pathToFileURL(path).href}`;
}

/** The store that an address leads to on this machine, after the user's rewrites. */
export function storeAt(config: Config, address: string): Store {
  return parseStore(applyInsteadOf(config, address));
}

export function requireShell(store: Store, advice: string): ShellStore {
  if (store.kind === 'http')
    throw new LadingError('read-only-store', `${store.url} is a web address. ${advice}`);
  return store;
}

/** A small file of a store; `null` if it is not there. */
export async function readStoreFile(store: Store, path: string): Promise<string | null> {
  if (store.kind === 'http') return new WebStore().readText(addressIn(store, path));
  if (!store.host) return readTextIfPresent(join(store.path, path));
  const file = quote(`${store.path}/${path}`);
  const script = `${DEFINE_EXISTS}\nif exists ${file}; then echo found; head -c 65536 ${file}; fi`;
  const { text } = await runScript(store.host, script, { logged: false });
  return text === '' ? null : text.slice('found\n'.length);
}

export function unknownVersion(store: Store, version: string): LadingError {
  return new LadingError(
    'unknown-store-version',
    `The store ${store.url} has layout version "${version}", which Lading does not know.`,
  );
}
