import type { Amount } from '@shared/contract/common';
import { presenceOf } from '../annex/objects';
import { type Dataset, groupBy } from './dataset';

/** Each file counts, though it shares its content with another. An unknown size adds nothing. */
export const amountOf = (files: readonly { size: number | null }[]): Amount => ({
  files: files.length,
  bytes: files.reduce((sum, { size }) => sum + (size ?? 0), 0),
});

/** The annexed files, of any datasets, whose content is not here. */
export async function absentAmong<F extends { dataset: Dataset; key: string | null }>(
  files: F[],
): Promise<F[]> {
  const absent: F[][] = [];
  for (const [dataset, own] of groupBy(files, (file) => file.dataset)) {
    const isHere = await presenceOf(dataset, own);
    absent.push(own.filter(({ key }) => key !== null && !isHere(key)));
  }
  return absent.flat();
}
