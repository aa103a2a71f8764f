import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { isFieldName, readMetadata, writeMetadata } from '../../annex/metadata';
import { withRecordKeepers } from '../../model/copies/key-sources';
import { type Dataset, openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import { withWriteLock } from '../../model/write-lock';
import { entryAt } from '../../system/files';

async function annexedAt(params: Parsed<'metadata.read'>): Promise<{ dataset: Dataset; key: string }> {
  const { dataset, path } = await locateInstalled(openDataset(params.dataset), params.path);
  const [file] = entryAt(join(dataset.root, path))?.isDirectory()
    ? []
    : await withRecordKeepers(dataset, [path]);
  if (!file)
    throw new LadingError(
      'not-annexed',
      `"${params.path}" is not an annexed file, and only those have metadata.`,
    );
  return { dataset: file.keeper, key: file.key };
}

export async function fileMetadata(params: Parsed<'metadata.read'>): Promise<Result<'metadata.read'>> {
  const { dataset, key } = await annexedAt(params);
  const fields = [...((await readMetadata(dataset, [key])).get(key) ?? [])];
  return { fields: Object.fromEntries(fields.sort(([a], [b]) => a.localeCompare(b))) };
}

export async function setFileMetadata(params: Parsed<'metadata.set'>): Promise<Result<'metadata.set'>> {
  const { dataset, key } = await annexedAt(params);
  const fields = new Map(
    Object.entries(params.fields).map(([name, values]) => [name, values.filter(Boolean)]),
  );
  for (const name of fields.keys()) {
    if (!isFieldName(name))
      throw new LadingError(
        'bad-field',
        `"${name}" cannot be a field. Its name starts with a letter or digit, goes on with those or _.- and does not end in "lastchanged".`,
      );
  }
  if (new Set([...fields.keys()].map((name) => name.toLowerCase())).size < fields.size)
    throw new LadingError(
      'bad-field',
      'Two of these names differ only in case, and git-annex takes them for one field.',
    );
  await withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    await writeMetadata(dataset, new Map([[key, fields]]));
  });
  return { done: 1, skipped: 0, failures: [] };
}
