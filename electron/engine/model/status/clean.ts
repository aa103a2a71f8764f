import { LadingError } from '@shared/errors';
import { formatNumber } from '@shared/format';
import type { Dataset } from '../dataset';
import { unsavedStates } from './status';

const NAMES_SHOWN = 5;

export function someNames(paths: string[]): string {
  const more = paths.length > NAMES_SHOWN ? ` and ${formatNumber(paths.length - NAMES_SHOWN)} more` : '';
  return paths.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** Every path with an unsaved change, through subdatasets. */
export async function unsavedPaths(dataset: Dataset): Promise<string[]> {
  return (await unsavedStates(dataset, true)).map(({ path }) => path);
}

export async function requireClean(dataset: Dataset): Promise<void> {
  const unsaved = await unsavedPaths(dataset);
  if (unsaved.length === 0) return;
  throw new LadingError(
    'dirty-dataset',
    `The dataset has unsaved changes, which would be taken for the command's results: ${someNames(unsaved)}. Save or discard them first.`,
  );
}
