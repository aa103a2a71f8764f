import { LadingError } from '@shared/errors';
import { unreadableFolder } from '../../git/ls-files';
import { appendedToPointer } from '../../model/appended-pointer';
import type { Dataset } from '../../model/dataset';
import { runSettings } from '../../model/runs/settings';
import { caseTwins } from '../../model/status/case-twins';
import { type Change, needsAdding } from '../../model/status/scan';
import { isUnfitName } from '../../system/spelling';

const WINDOWS_SETTING = 'datalad.save.windows-compat-warning';

/** The new paths that Windows cannot hold, and what DataLad's setting says to do about them. */
export async function windowsNames(
  dataset: Dataset,
  changes: Change[],
): Promise<{ paths: string[]; rule: 'none' | 'warning' | 'error' }> {
  const paths = changes
    .filter(({ path, head, state }) => !head && state !== 'deleted' && isUnfitName(path, 'win32'))
    .map(({ path }) => path);
  const rule = paths.length > 0 ? (await runSettings(dataset)).get(WINDOWS_SETTING) : 'none';
  return { paths, rule: rule === 'none' || rule === 'error' ? rule : 'warning' };
}

export function unfitForWindows(): LadingError {
  return new LadingError(
    'bad-name',
    `Not saved: Windows does not allow this name, and the setting ${WINDOWS_SETTING} is "error". Rename it.`,
  );
}

/** The changed files that must not be staged, each with its cause. */
export async function refusedFiles(dataset: Dataset, files: Change[]): Promise<Map<string, LadingError>> {
  const errors = await caseTwins(
    dataset,
    files.flatMap((change) => (change.index && needsAdding(change) ? [change.path] : [])),
  );
  for (const { path, state, unreadable } of files) {
    const error = unreadable
      ? unreadableFolder(dataset, path)
      : state !== 'deleted' && appendedToPointer(dataset, path);
    if (error) errors.set(path, error);
  }
  return errors;
}
