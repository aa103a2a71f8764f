import type { Parsed, Result } from '@shared/contract';
import { openDataset } from '../../model/dataset';
import { withWriteLock } from '../../model/write-lock';
import { asideFolder, requireManifest } from '../../operations/checkout/aside';
import { removeTree } from '../../system/files';

export function forgetDiscarded(params: Parsed<'changes.forget'>): Promise<Result<'changes.forget'>> {
  const top = openDataset(params.dataset);
  return withWriteLock(top, async () => {
    const { items } = await requireManifest(top, params.id);
    await removeTree(asideFolder(top, params.id));
    return { done: items.length, skipped: 0, failures: [] };
  });
}
