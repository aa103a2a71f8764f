import type { LadingError } from '@shared/errors';
import type { WorkTree } from '../git/repository';
import { entryAt, linkAt } from '../system/files';
import { explainFailure } from '../system/tool-errors';
import { annexJson } from './annex';
import { keyOfPointer } from './keys';
import { pointerIn } from './pointer-file';
import { recordError } from './records';

/** Makes and stages a file for each key, with or without its content. Returns why, for the paths that failed. */
export async function addLinks(
  dataset: WorkTree,
  files: { key: string; path: string }[],
): Promise<Map<string, LadingError>> {
  if (files.length === 0) return new Map();
  const { records, stderr } = await annexJson(dataset, ['fromkey', '--force', '--batch', '-z'], {
    input: files.map(({ key, path }) => `${key} ${path}`).join('\0'),
  });
  const byPath = new Map(records.map((record) => [record.file, record]));
  return new Map(
    files.flatMap(({ path }): [string, LadingError][] => {
      const record = byPath.get(path);
      return record?.success ? [] : [[path, record ? recordError(record) : explainFailure(stderr)]];
    }),
  );
}

/** The key that a file links to; `null` for anything but a link into the annex. */
export function linkedKey(file: string): string | null {
  return entryAt(file)?.isSymbolicLink() ? keyOfPointer(linkAt(file)) : null;
}

/** The key that a link or a file of pointer text stands for; `null` for anything else, a file that cannot be read included. */
export function keyOnDisk(file: string): { key: string; link: boolean } | null {
  const entry = entryAt(file);
  const link = entry?.isSymbolicLink() ?? false;
  const key = link ? keyOfPointer(linkAt(file)) : entry?.isFile() && pointerIn(file, entry.size);
  return key ? { key, link } : null;
}
