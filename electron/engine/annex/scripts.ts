import { quote } from '@shared/shell';

/** A line of a shell script that initialises the annex of the repository in the current folder. */
export function initAnnexScript(description: string): string {
  return `git annex init --quiet -- ${quote(description)}`;
}
