import type { Parsed, Result } from '@shared/contract';
import { joinPath } from '@shared/paths';
import { objectPath } from '../../annex/objects';
import type { AnnexedFile } from '../../annex/tracked-files';
import { readCopies } from '../../model/copies/copies';
import { type Copy, counts, isTrusted } from '../../model/copies/copy';
import { withRecordKeepers } from '../../model/copies/key-sources';
import type { Dataset } from '../../model/dataset';
import { groupBy, openDataset } from '../../model/dataset';
import { isRefusedByGit } from '../../model/hierarchy';
import { resolveScopes } from '../../model/scopes';
import { inParallel } from '../../runtime/parallel';

/** A file on a disk that is not plugged in must not read as having no copy. */
const isKnown = (copy: Copy): boolean =>
  counts(copy) || (copy.state === 'unchecked' && isTrusted(copy.holder));

export async function countCopies(params: Parsed<'tree.copies'>): Promise<Result<'tree.copies'>> {
  const { scopes } = await resolveScopes(openDataset(params.dataset), params);
  const copies = new Map<string, number>();
  const count = async (dataset: Dataset, prefix: string, files: AnnexedFile[]): Promise<void> => {
    const found = await readCopies(
      dataset,
      files.map(({ key }) => key),
    );
    for (const { path, key } of files) {
      copies.set(
        joinPath(prefix, path),
        (found.get(key) ?? []).filter(isKnown).length + (objectPath(dataset, key) ? 1 : 0),
      );
    }
  };
  await inParallel(scopes, async ({ dataset, prefix, paths }) => {
    const files = await withRecordKeepers(dataset, paths).catch((error) => {
      if (isRefusedByGit({ dataset, prefix }, error)) return [];
      throw error;
    });
    for (const [keeper, own] of groupBy(files, (file) => file.keeper)) await count(keeper, prefix, own);
  });
  return { copies: params.paths.map((path) => copies.get(path) ?? null) };
}
