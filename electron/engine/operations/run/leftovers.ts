import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { recordableCommit } from '../../git/refs';
import type { Dataset } from '../../model/dataset';
import { formatRunMessage, type RecordFields } from '../../model/runs/record';
import { entryAt, writeAtomically } from '../../system/files';

export const VERSION = 1;

export interface Leftovers {
  message: string;
  fields: RecordFields;
  paths: string[];
}

export const noteFile = (dataset: Dataset): string => join(dataset.gitDir, 'lading', 'failed-run.json');

export function stampAt(dataset: Dataset, path: string): string {
  const entry = entryAt(join(dataset.root, path));
  return entry ? `${entry.size}:${entry.mtimeMs}` : '';
}

export async function rememberLeftovers(
  dataset: Dataset,
  { message, fields, paths }: Leftovers,
): Promise<void> {
  if (paths.length === 0) return;
  // A folder among the changes is a subdataset, whose files are listed too.
  const files = paths
    .filter((path) => !entryAt(join(dataset.root, path))?.isDirectory())
    .map((path) => ({ path, stamp: stampAt(dataset, path) }));
  const head = await recordableCommit(dataset);
  await writeAtomically(
    noteFile(dataset),
    JSON.stringify({ version: VERSION, head, message, fields, files }),
  );
  // Where DataLad leaves it, for `datalad save -F`.
  await writeFile(join(dataset.gitDir, 'COMMIT_EDITMSG'), formatRunMessage(message, fields));
}
