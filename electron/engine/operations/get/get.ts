import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { presenceOf } from '../../annex/objects';
import { recordText } from '../../annex/records';
import { receiveKeys, totalSize } from '../../annex/transfer';
import { otherHolders } from '../../model/copies/locations';
import { type Dataset, openDataset } from '../../model/dataset';
import { contentOf, keysOf, type ScopeContent } from '../../model/scope-content';
import { resolveScopes } from '../../model/scopes';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { Installer } from '../install/install';
import { installForGlobs } from '../install/match';
import { explainGetFailure } from './get-failure';

/** Gets keys into one dataset, and returns why each of those that did not arrive failed. The caller announces the work. */
export function getKeys(dataset: Dataset, keys: string[], jobs?: number): Promise<Map<string, LadingError>> {
  return withWriteLock(dataset, async () => {
    if (!(await ensureAnnex(dataset))) {
      throw new LadingError(
        'no-annex-branch',
        'This clone has no git-annex branch, so nothing says where its content is.',
      );
    }
    const { records, stderr } = await receiveKeys(dataset, keys, jobs);
    const isHere = await presenceOf(
      dataset,
      keys.map((key) => ({ key })),
    );
    const failed = keys.filter((key) => !isHere(key));
    const errors = new Map<string, LadingError>();
    for (const [key, holders] of failed.length > 0 ? await otherHolders(dataset, failed) : []) {
      const record = records.get(key);
      errors.set(key, explainGetFailure(dataset, holders, record ? recordText(record) : '', stderr));
    }
    return errors;
  });
}

/** Returns the bytes that arrived. */
async function getScope(
  { dataset, prefix, absent }: ScopeContent,
  tally: Tally,
  jobs?: number,
): Promise<number> {
  const keys = keysOf(absent);
  const errors = await tally.attempt(prefix, () => getKeys(dataset, keys, jobs));
  if (!errors) return 0;
  for (const { path, key } of absent) {
    if (errors.has(key)) tally.fail(joinPath(prefix, path), errors.get(key));
    else tally.done++;
  }
  return totalSize(keys.filter((key) => !errors.has(key)));
}

export async function getContent(params: Parsed<'content.get'>): Promise<Result<'content.get'>> {
  const top = openDataset(params.dataset);
  const installer = new Installer(top);
  const paths = await installForGlobs(top, installer, params);
  const tally = new Tally();
  tally.failures.push(...installer.tally.failures);
  if (installer.tally.done > 0) tally.note(`Installed ${plural(installer.tally.done, 'subdataset')}.`);

  const { scopes } = await resolveScopes(top, { ...params, paths });
  const contents = await inParallel(scopes, contentOf);
  for (const { present, absent, namedInGit } of contents) {
    tally.skipped += present.length + namedInGit;
    task().expect({ bytes: totalSize(keysOf(absent)), items: keysOf(absent).length });
  }
  task().phase('Getting content');
  const wanting = contents.filter(({ absent }) => absent.length > 0);
  const bytes = await inParallel(wanting, (content) => getScope(content, tally, params.jobs));
  if (tally.done > 0)
    tally.note(`Got ${plural(tally.done, 'file')} (${formatBytes(bytes.reduce((a, b) => a + b, 0))}).`);
  return tally.report();
}
