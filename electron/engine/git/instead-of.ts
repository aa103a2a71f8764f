import type { Config } from './config';

/** Applies the longest `url.<base>.insteadOf` that fits. git does so for its own addresses, but never sees a `ria+` one. */
export function applyInsteadOf(config: Config, url: string): string {
  let best = { prefix: '', base: '' };
  for (const key of config.keys()) {
    const base = /^url\.(.*)\.insteadof$/s.exec(key)?.[1];
    if (base === undefined) continue;
    for (const prefix of config.all(key))
      if (url.startsWith(prefix) && prefix.length > best.prefix.length) best = { prefix, base };
  }
  return best.base + url.slice(best.prefix.length);
}
