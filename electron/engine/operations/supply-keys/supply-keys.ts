import type { LadingError } from '@shared/errors';
import { objectPath } from '../../annex/objects';
import { recordError } from '../../annex/records';
import { receiveKeysFrom, totalSize } from '../../annex/transfer';
import { readConfig } from '../../git/config';
import { namesOf } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { groupBy } from '../../model/dataset';
import { inParallel } from '../../runtime/parallel';
import { task } from '../../runtime/task';
import { passGuard } from '../../system/guard';
import { readAvailability, recordAvailability } from './availability';

/** A key, and the dataset that it comes from. */
export interface Sourced {
  source: Dataset;
  key: string;
}

/** Returns why each key that did not arrive failed. */
async function copyKeys(
  target: Dataset,
  source: Dataset,
  files: Sourced[],
): Promise<Map<string, LadingError>> {
  const keys = [...new Set(files.map(({ key }) => key))].filter(
    (key) => objectPath(source, key) && !objectPath(target, key),
  );
  if (keys.length === 0) return new Map();
  // git-annex follows the source's settings when it hands over content.
  await passGuard(source.root);
  const uuid = (await readConfig(source)).get('annex.uuid');
  task().phase('Copying content');
  task().expect({ bytes: totalSize(keys), items: keys.length });
  const { records } = await receiveKeysFrom(target, { root: source.root, uuid }, keys);
  return new Map(
    [...records].flatMap(([key, record]) => (record.success ? [] : [[key, recordError(record)]])),
  );
}

/**
 * Gives `target` the content that the sources have, and the locations that serve any dataset. The caller holds its lock.
 * `unavailable` words the failure of a file that is left with neither.
 */
export async function supplyKeys<File extends Sourced>(
  target: Dataset,
  files: File[],
  unavailable: (file: File, why: string) => LadingError,
): Promise<{ failures: Map<File, LadingError>; notes: string[] }> {
  const failures = new Map<File, LadingError>();
  if (files.length === 0) return { failures, notes: [] };
  const sources = await inParallel(
    groupBy(files, ({ source }) => source),
    async ([source, own]) => ({
      source,
      own,
      known: await readAvailability(source, [...new Set(own.map(({ key }) => key))]),
    }),
  );
  const disabled = await recordAvailability(
    target,
    sources.map(({ known }) => known),
  );
  for (const { source, own, known } of sources) {
    const errors = await copyKeys(target, source, own);
    for (const file of own) {
      const holders = known.holders.get(file.key) ?? [];
      const why =
        holders.length > 0 ? `only its own dataset can get it from ${namesOf(holders)}` : 'no copy is known';
      const error = errors.get(file.key);
      if (error) failures.set(file, error);
      else if (!known.reachable.has(file.key) && !objectPath(target, file.key))
        failures.set(file, unavailable(file, why));
    }
  }
  const notes = disabled.map(
    (name) => `The special remote ${name} could not be enabled. A get will offer to try again.`,
  );
  return { failures, notes };
}
