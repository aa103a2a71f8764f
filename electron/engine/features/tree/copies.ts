import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { objectPath } from '../../annex/objects';
import { isAnnexed } from '../../annex/tracked-files';
import { counts, otherHolders } from '../../model/copies/locations';
import { openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { resolveScopes } from '../../model/scopes';
import { inParallel } from '../../runtime/parallel';

export async function countCopies(params: Parsed<'tree.copies'>): Promise<Result<'tree.copies'>> {
  const { scopes } = await resolveScopes(openDataset(params.dataset), params);
  const copies = new Map<string, number>();
  await inParallel(scopes, async ({ dataset, prefix, paths }) => {
    const files = (await trackedFiles(dataset, paths)).filter(isAnnexed);
    const holders = await otherHolders(
      dataset,
      files.map(({ key }) => key),
    );
    for (const { path, key } of files) {
      copies.set(
        joinPath(prefix, path),
        (holders.get(key) ?? []).filter(counts).length + (objectPath(dataset, key) ? 1 : 0),
      );
    }
  });
  return { copies: params.paths.map((path) => copies.get(path) ?? null) };
}
