import { hasCode, LadingError } from '@shared/errors';

/** Tries a key's URLs in turn. If all fail, a failure that leaves doubt outranks `gone`, which means certainly absent. */
export async function fromFirstUrl<T>(urls: string[], attempt: (url: string) => Promise<T>): Promise<T> {
  const errors: unknown[] = [];
  for (const url of urls) {
    try {
      return await attempt(url);
    } catch (error) {
      errors.push(error);
    }
  }
  throw (
    errors.find((error) => !hasCode(error, 'gone')) ??
    errors[0] ??
    new LadingError('gone', 'No address is recorded for this content.')
  );
}
