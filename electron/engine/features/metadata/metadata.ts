import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { isFieldName, readMetadata, writeMetadata } from '../../annex/metadata';
import { type Dataset, openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { locateInstalled } from '../../model/locate';
import { withWriteLock } from '../../model/write-lock';

async function annexedAt(params: Parsed<'metadata.read'>): Promise<{ dataset: Dataset; key: string }> {
  const { dataset, path } = await locateInstalled(openDataset(params.dataset), params.path);
  const [file] = await trackedFiles(dataset, [path]);
  if (!file?.key || file.path !== path)
    throw new LadingError(
      'not-annexed',
      `"${params.path}" is not an annexed file, and only those have metadata.`,
    );
  return { dataset, key: file.key };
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
  await withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    await writeMetadata(dataset, new Map([[key, fields]]));
  });
  return { done: 1, skipped: 0, failures: [] };
}
