import { redact } from '@shared/errors';

const KEY = 'ria.last-store';

/** Most people have one store, and its address is long. */
export function lastStore(): string {
  return localStorage.getItem(KEY) ?? '';
}

export function rememberStore(url: string): void {
  if (redact(url) === url) localStorage.setItem(KEY, url);
}
