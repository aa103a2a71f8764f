import { LadingError, toProblem } from '@shared/errors';
import { otherHolders } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { type EvictOptions, editedObject, evictEdited } from '../checkout/evict';
import { getKeys } from './get';

export const noKnownCopy = (): LadingError => new LadingError('no-copy', 'No copy of it is known anywhere.');

/** For a file that stays, because the version that was to replace it cannot be had. */
export function leftAlone(cause: LadingError): LadingError {
  const message = `It was left as it is, since the content of the saved version is not here. ${cause.message}`;
  return LadingError.from({ ...toProblem(cause), message });
}

/**
 * Replaces the edited objects of these files by the saved content from another copy, and returns why, by key, that
 * failed. An object of which no other copy is known stays where it is.
 */
export async function getEditedAgain(
  dataset: Dataset,
  files: { key: string; path: string }[],
  options: EvictOptions,
): Promise<Map<string, LadingError>> {
  const edited: typeof files = [];
  for (const file of files) if (await editedObject(dataset, file.key, options.thorough)) edited.push(file);
  if (edited.length === 0) return new Map();
  const holders = await otherHolders(
    dataset,
    edited.map(({ key }) => key),
  );
  const evicted = await evictEdited(
    dataset,
    edited.filter(({ key }) => holders.get(key)?.length),
    options,
  );
  return new Map([
    ...edited.flatMap(({ key }) => (evicted.has(key) ? [] : [[key, noKnownCopy()] as const])),
    ...(evicted.size > 0 ? await getKeys(dataset, [...evicted]) : []),
  ]);
}
