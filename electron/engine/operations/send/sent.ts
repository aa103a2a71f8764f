import type { LadingError } from '@shared/errors';

/** What became of the keys. One that is in neither was there already. */
export interface Sent {
  moved: Set<string>;
  failed: Map<string, LadingError>;
}
