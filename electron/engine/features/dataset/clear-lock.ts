import { rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { holderOf, inUse, lockOf } from '../../model/index-lock';
import { entryAt } from '../../system/files';

export async function clearLock(params: Parsed<'dataset.clearLock'>): Promise<Result<'dataset.clearLock'>> {
  const dataset = openDataset(params.dataset);
  if (!entryAt(lockOf(dataset))) return { done: 0, skipped: 1, failures: [] };
  const holder = await holderOf(dataset);
  if (holder) throw inUse(dataset, holder);
  await rm(lockOf(dataset), { force: true });
  return { done: 1, skipped: 0, failures: [] };
}
