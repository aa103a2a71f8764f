import type { Parsed, Result } from '@shared/contract';
import type { Amount } from '@shared/contract/common';
import type { AnnexedFile } from '../../annex/tracked-files';
import { totalSize } from '../../annex/transfer';
import { readCopies } from '../../model/copies/copies';
import { areOnlyUrls, counts, mayBeVerified } from '../../model/copies/copy';
import { openDataset } from '../../model/dataset';
import { contentOnDisk, keysOf } from '../../model/scope-content';
import { resolveScopes } from '../../model/scopes';
import { matchGlobs } from '../../operations/install/match';
import { inParallel } from '../../runtime/parallel';
import { freeBytes } from '../../system/files';

const MATCHES_SHOWN = 200;

function add(amount: Amount, files: AnnexedFile[]): void {
  amount.files += files.length;
  amount.bytes += totalSize(keysOf(files));
}

export async function planContent(params: Parsed<'content.plan'>): Promise<Result<'content.plan'>> {
  const top = openDataset(params.dataset);
  const matched = params.globs && (await matchGlobs(top, params.globs));
  const paths = matched ? [...(params.paths ?? []), ...matched.paths] : params.paths;
  const { scopes, missing } = await resolveScopes(top, { ...params, paths });
  const plan = {
    missing: { files: 0, bytes: 0 },
    present: { files: 0, bytes: 0 },
    onlyHere: { files: 0, bytes: 0 },
    urlOnly: { files: 0, bytes: 0 },
    unknownSizes: 0,
    notInstalled: new Set([...missing, ...(matched?.missing ?? [])]).size,
    freeBytes: await freeBytes(top.root),
    ...(matched && {
      matches: {
        total: matched.paths.length,
        first: matched.paths.slice(0, MATCHES_SHOWN),
        unmatched: matched.unmatched,
      },
    }),
  };
  await inParallel(scopes, async (scope) => {
    const { present, absent } = await contentOnDisk(scope);
    add(plan.missing, absent);
    add(plan.present, present);
    plan.unknownSizes += absent.filter(({ size }) => size === null).length;
    if (present.length === 0) return;
    const copies = await readCopies(scope.dataset, keysOf(present));
    add(
      plan.urlOnly,
      present.filter(({ key }) => areOnlyUrls(copies.get(key) ?? [])),
    );
    add(
      plan.onlyHere,
      present.filter(
        ({ key }) => !copies.get(key)?.some((copy) => counts(copy) || mayBeVerified(scope.dataset, copy)),
      ),
    );
  });
  return plan;
}
