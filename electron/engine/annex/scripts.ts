import { quote } from '@shared/shell';
import type { Tuning } from './tuning';

/**
 * A line of a shell script that initialises the annex of the repository in the current folder.
 * git-annex refuses to merge the records of two repositories whose tuning differs.
 */
export function initAnnexScript(description: string, tuning: Tuning): string {
  const settings = Object.entries(tuning).map(([name, isOn]) => (isOn ? ` -c annex.tune.${name}=true` : ''));
  return `git annex init --quiet${settings.join('')} -- ${quote(description)}`;
}

/** Brings the index up to date with the unlocked files whose content came or went. A git-annex before 10.20220927 lacks it. */
export const RESTAGE_SCRIPT = 'git annex restage >/dev/null 2>&1 || true';

/** Where git-annex notes the unlocked files that git has written as pointer text. */
export const UNFILLED_LOG = '.git/annex/smudge.log';

/** Puts the content that a repository has into those files, unless they were edited. */
export const FILL_SCRIPT = `[ ! -s ${UNFILLED_LOG} ] || git annex smudge --update`;
