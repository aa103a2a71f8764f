import type { Parsed, Result } from '@shared/contract';
import { readingOf } from '../../operations/preview/far-file';
import { annexedPath, openSources } from '../../operations/preview/sources';
import { withoutAskingForTrust } from '../../operations/trust/trust';

export async function listSources(params: Parsed<'preview.sources'>): Promise<Result<'preview.sources'>> {
  const file = await annexedPath(params);
  const { usable, unusable } = await withoutAskingForTrust(() => openSources(file));
  for (const { place } of usable) place.close();
  return {
    usable: usable.map(({ name }) => name),
    unusable: unusable.map(({ source, code, message }) => ({ source, code, message })),
  };
}

export async function countFetched(params: Parsed<'preview.fetched'>): Promise<Result<'preview.fetched'>> {
  const reading = readingOf(await annexedPath(params));
  return { source: reading?.source ?? null, bytes: reading?.fetched ?? 0 };
}
