import { isAbsolute, posix, resolve } from 'node:path';
import { isGitUrl, LONGEST_SOURCE } from '@shared/address';
import { baseName } from '@shared/paths';
import type { Subdataset } from '../../model/subdatasets';
import { requireShort, storeOfRepository } from './sources';

export const CANDIDATE = 'datalad.get.subdataset-source-candidate-';
const DEFAULT_COST = 700;

/** What a superdataset knows of where its subdatasets may be. */
export interface SourceHints {
  root: string;
  /** URLs by name, first that of the sibling that the branch follows. */
  siblings: [name: string, url: string][];
  /** By the whole name of the setting. */
  templates: Record<string, string>;
  /** By subdataset name: where its commit was verified to be when it was uninstalled. */
  lastSeenAt(name: string): string | undefined;
  /** By subdataset name: git's own setting, which the user may have changed to a mirror. */
  configuredAt?(name: string): string | undefined;
}

export const isRelative = (url: string): boolean =>
  !isGitUrl(url) && !isAbsolute(url) && !url.startsWith('~');

/** `scheme://host` or `host:`, and the path after it. A local path has no first part. */
function splitAddress(address: string): [server: string, path: string] {
  const [, server = '', path = address] = /^([\w+]+:\/\/[^/]*|[^/\\]{2,}?:)(.*)$/s.exec(address) ?? [];
  return [server, path];
}

function below(base: string, relative: string): string {
  const suffix = /\/\.git\/?$/.test(base) ? '/.git' : '';
  const [server, path] = splitAddress(base.replace(/(\/\.git)?\/*$/, ''));
  if (server === '') return resolve(path || '/', relative);
  const isUrl = server.includes('://');
  const encoded = isUrl ? relative.split('/').map(encodeURIComponent).join('/') : relative;
  return server + posix.join(path || (isUrl ? '/' : '.'), encoded) + suffix;
}

/** `url` by the protocol that reached `base`, if both are on one host: a forge's https address over SSH, say. */
function byProtocolOf(base: string, url: string): string | undefined {
  const [[theirs, path], [ours]] = [splitAddress(url), splitAddress(base)];
  const host = (server: string): string => server.replace(/^[\w+]+:\/\/|[^/@]*@|:\d*$/g, '');
  const isWeb = (server: string): boolean => /^https?:\/\//.test(server);
  if (url.startsWith('ria+') || host(ours) === '' || host(ours) !== host(theirs)) return undefined;
  if (isWeb(ours) === isWeb(theirs)) return undefined;
  return ours + (ours.includes('://') ? '/' : '') + path.replace(/^\//, '');
}

/** Python's `str.format` for plain names. `undefined` if the template names something unknown, or cannot give an address. */
export function fillTemplate(template: string, values: Map<string, string>): string | undefined {
  if (template.length > LONGEST_SOURCE) return undefined;
  let known = true;
  const filled = template.replace(/\{\{|\}\}|\{([^{}]*)\}/g, (found, name?: string) => {
    if (name === undefined) return found.charAt(0);
    known &&= values.has(name);
    return values.get(name)?.slice(0, LONGEST_SOURCE + 1) ?? '';
  });
  return known && filled.length <= LONGEST_SOURCE ? filled : undefined;
}

function placeholders({ siblings }: SourceHints, { name, path, settings }: Subdataset): Map<string, string> {
  const id = settings['datalad-id'];
  return new Map([
    ...Object.entries({ ...settings, name, path, path_basename: baseName(path), ...(id && { id }) }),
    ...siblings.map(([sibling, url]): [string, string] => [`remoteurl-${sibling}`, url]),
  ]);
}

/** Where a subdataset may be, cheapest first, at DataLad's costs. */
export function sourceCandidates(hints: SourceHints, subdataset: Subdataset): string[] {
  const { root } = hints;
  const { path } = subdataset;
  const { url = '', 'datalad-url': typed = '' } = subdataset.settings;
  for (const source of [url, typed]) requireShort(source);
  const found: [cost: number, source: string | undefined][] = [[0, hints.lastSeenAt(subdataset.name)]];
  // DataLad records a relative source as the subdataset saw it, where git means it from the superdataset.
  const relatives =
    url && isRelative(url) ? [url, ...(url.startsWith('..') ? [posix.join(path, url)] : [])] : [];
  if (!isRelative(typed)) found.push([590, typed]);
  if (!isRelative(url)) found.push([600, url]);
  const configured = hints.configuredAt?.(subdataset.name);
  if (configured && !isRelative(configured)) found.push([605, configured]);
  for (const [, sibling] of hints.siblings) {
    // In a store, no dataset lies below or beside another.
    if (storeOfRepository(sibling)) continue;
    const base = isRelative(sibling) ? resolve(root, sibling) : sibling;
    for (const relative of relatives) found.push([600, below(base, relative)]);
    found.push([610, byProtocolOf(base, url)], [650, below(base, path)]);
  }
  const values = placeholders(hints, subdataset);
  for (const [key, template] of Object.entries(hints.templates)) {
    const cost = /^\d{3}/.exec(key.slice(CANDIDATE.length))?.[0];
    const source = fillTemplate(template, values);
    found.push([Number(cost ?? DEFAULT_COST), source && isRelative(source) ? resolve(root, source) : source]);
  }
  for (const relative of relatives) found.push([900, resolve(root, relative)]);
  const sorted = found.sort(([one], [other]) => one - other).map(([, source]) => source);
  return [...new Set(sorted)].filter(
    (source): source is string => !!source && source !== resolve(root, path),
  );
}
