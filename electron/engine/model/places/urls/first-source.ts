import { hasCode, LadingError } from '@shared/errors';
import { isPassing } from '../../../runtime/retry';

/**
 * Tries a key's sources in turn. If all fail, a passing fault comes first, so that they are tried again, and `gone`,
 * which means certainly absent, comes last. A cancel or a full disk ends it at once.
 */
export async function fromFirstSource<S, T>(sources: S[], attempt: (source: S) => Promise<T>): Promise<T> {
  const errors: unknown[] = [];
  for (const source of sources) {
    try {
      return await attempt(source);
    } catch (error) {
      if (hasCode(error, 'cancelled', 'ENOSPC', 'EDQUOT')) throw error;
      errors.push(error);
    }
  }
  throw (
    errors.find(isPassing) ??
    errors.find((error) => !hasCode(error, 'gone')) ??
    errors[0] ??
    new LadingError('gone', 'No address is recorded for this content.')
  );
}
