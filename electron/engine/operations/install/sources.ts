import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isGitUrl, LONGEST_SOURCE } from '@shared/address';
import { LadingError } from '@shared/errors';
import {
  addressIn,
  isDatasetId,
  parseRiaSource,
  type RiaSource,
  storeAround,
  storeInFolder,
  VERSION_FILE,
} from '@shared/ria';
import type { Config } from '../../git/config';
import { applyInsteadOf } from '../../git/instead-of';
import { absolutePath } from '../../system/folders';
import { substitute } from './rewrite';

const TOP_URL = 'https://datasets.datalad.org/';

/** One thing to hand to `git clone`. */
export interface CloneSource {
  url: string;
  ria?: RiaSource;
}

function badSource(source: string): LadingError {
  return new LadingError('bad-source', `"${source.slice(0, 200)}" is not the address of a dataset.`);
}

export function requireShort(source: string): void {
  if (source.length <= LONGEST_SOURCE) return;
  throw new LadingError(
    'bad-source',
    `The address "${source.slice(0, 80)}…" is longer than ${LONGEST_SOURCE} characters.`,
  );
}

function inStore(source: string): CloneSource {
  const ria = parseRiaSource(source);
  return { url: addressIn(ria.store, ria.folder), ria };
}

/** A plain path into a store is a RIA source all the same: git-annex must not take that repository for an annex. */
function localAddress(path: string): CloneSource {
  const store = dirname(dirname(path));
  if (!existsSync(join(path, VERSION_FILE)) || !existsSync(join(store, VERSION_FILE))) return { url: path };
  const [above, name] = [basename(dirname(path)), basename(path)];
  const fragment = above === 'alias' ? `~${encodeURIComponent(name)}` : above + name;
  const known = above === 'alias' || isDatasetId(fragment);
  return known ? inStore(`ria+${pathToFileURL(store).href}#${fragment}`) : { url: path };
}

/** The `ria+` address of the store in which a repository lies under its id, judged by its address alone. */
export function storeOfRepository(url: string): string | undefined {
  const store = storeAround(url.replace(/\/+$/, ''));
  if (!store) return undefined;
  if (/^(file|ssh|https?):\/\//.test(store)) return `ria+${store}`;
  if (isAbsolute(store)) return storeInFolder(store);
  const [, host, path] = /^([^/:]+):(\/.*)$/s.exec(store) ?? [];
  return host && `ria+ssh://${host}${path}`;
}

function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw badSource(url);
  }
}

function decode(config: Config, source: string): CloneSource[] {
  if (/^(-|ext::|fd::)/.test(source)) throw badSource(source);
  const rewritten = applyInsteadOf(config, source);
  if (rewritten.startsWith('ria+')) return [inStore(rewritten)];
  // git applies the same rule again, and records the address as typed.
  if (rewritten !== source && !isGitUrl(rewritten)) return [{ url: source }];
  if (source.startsWith('///')) {
    const top = (process.env.DATALAD_DATASETS_TOPURL || TOP_URL).replace(/\/*$/, '/');
    const path = source.slice(3).split('/');
    const url = top + (isGitUrl(top) ? path.map(encodeURIComponent) : path).join('/');
    return url.startsWith('///') ? [localAddress(url)] : decode(config, url);
  }
  if (source.startsWith('file://')) return [localAddress(absolutePath(pathOfFileUrl(source)))];
  if (!isGitUrl(source) && rewritten === source) return [localAddress(absolutePath(source))];
  const [, store, above = '', name] =
    /^((?:ssh|https?):\/\/[^#]+)\/(\w{3})\/([\w-]{33})\/?$/.exec(source) ?? [];
  if (isDatasetId(above + name) && !store?.includes('/~')) return [inStore(`ria+${store}#${above}${name}`)];
  const mayBeWorkTree = /^https?:/i.test(rewritten) && !/\/\.git\/?$/.test(source);
  return [source, ...(mayBeWorkTree ? [`${source.replace(/\/+$/, '')}/.git`] : [])].map((url) => ({ url }));
}

/** What to try for one source, in order, after the user's rewrites. */
export function addressesOf(config: Config, source: string): CloneSource[] {
  requireShort(source);
  if (source.includes('\0')) throw badSource(source);
  return substitute(config, source).flatMap((one) => decode(config, one));
}
