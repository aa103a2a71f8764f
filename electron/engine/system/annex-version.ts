import { LadingError } from '@shared/errors';
import { annexUpgradeCommand } from './install-command';

/** The first with `--want-get-by`. The next newest option that Lading uses is `--batch-keys`, of 8.20210903. */
export const OLDEST_ANNEX = '10.20220822';

/** The date after the dot orders git-annex's versions. One that has none is given the benefit of the doubt. */
export function isTooOld(version: string): boolean {
  const dateOf = (text: string): number => Number(/^\d+\.(\d{8})/.exec(text)?.[1]);
  return dateOf(version) < dateOf(OLDEST_ANNEX);
}

export function annexTooOld(version: string | null, detail?: string): LadingError {
  const which = version ? `git-annex ${version}` : 'This git-annex';
  return new LadingError(
    'annex-too-old',
    `${which} is too old: Lading needs ${OLDEST_ANNEX} or later. Get a newer one with: ${annexUpgradeCommand()}`,
    { detail },
  );
}
