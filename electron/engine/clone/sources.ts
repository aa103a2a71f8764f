import { isAbsolute, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LadingError } from '@shared/errors';
import type { Dataset } from '../datasets/dataset';
import { trackingRemote } from '../datasets/register';
import type { Subdataset } from '../datasets/subdatasets';
import { absolutePath } from '../system/folders';

function isRemote(source: string): boolean {
  return /^[^/\\#]+:/.test(source) && !/^[a-z]:[\\/]/i.test(source);
}

/** The addresses to hand to `git clone` for one source, in order. */
export function addressesOf(source: string): string[] {
  if (source.startsWith('-') || source.startsWith('ext::')) {
    throw new LadingError('bad-source', `"${source}" is not the address of a dataset.`);
  }
  if (source.startsWith('file://')) return [fileURLToPath(source)];
  if (!isRemote(source)) return [absolutePath(source)];
  const plain = /^https?:/i.test(source) && !/\/\.git\/?$/.test(source);
  return plain ? [source, `${source.replace(/\/+$/, '')}/.git`] : [source];
}

function below(base: string, relative: string): string {
  const suffix = /\/\.git\/?$/.test(base) ? '/.git' : '';
  const trimmed = base.replace(/(\/\.git)?\/*$/, '');
  const [, host = '', path = trimmed] = /^([\w+]+:\/\/[^/]*|[^/\\]{2,}?:)(.*)$/.exec(trimmed) ?? [];
  const encoded = /^https?:/i.test(host) ? relative.split('/').map(encodeURIComponent).join('/') : relative;
  return host + posix.join(path || '/', encoded) + suffix;
}

/** Where a subdataset may be, the likeliest first. */
export async function subdatasetSources(parent: Dataset, { path, settings }: Subdataset): Promise<string[]> {
  const remote = (await trackingRemote(parent))?.url;
  const base = remote && (isRemote(remote) ? remote : resolve(parent.root, remote));
  const isRelative = (url: string): boolean => !isRemote(url) && !isAbsolute(url);
  const { url, 'datalad-url': typed } = settings;
  const sources = [
    typed && !isRelative(typed) && typed,
    url && (isRelative(url) ? base && below(base, url) : url),
    base && below(base, path),
    url && isRelative(url) && resolve(parent.root, url),
  ];
  const destination = resolve(parent.root, path);
  return [...new Set(sources)].filter((source): source is string => !!source && source !== destination);
}
