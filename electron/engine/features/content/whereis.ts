import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { objectPath } from '../../annex/objects';
import { otherHolders, urlsOf } from '../../model/copies/locations';
import { openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { locateInstalled, noSuchPath } from '../../model/locate';
import { readSiblings } from '../../model/siblings/siblings';
import { entryAt } from '../../system/files';

export async function whereIs(params: Parsed<'content.whereis'>): Promise<Result<'content.whereis'>> {
  const { dataset, path } = await locateInstalled(openDataset(params.dataset), params.path);
  const found = entryAt(join(dataset.root, path));
  if (found?.isDirectory())
    throw new LadingError('not-a-file', `"${params.path}" is a folder. Name one of its files.`);
  const [file] = await trackedFiles(dataset, [path]);
  if (!file && !found) throw noSuchPath(params.path);
  if (!file?.key) return { copies: [], urls: [] };
  const siblings = await readSiblings(dataset);
  const [holders, urls] = await Promise.all([
    otherHolders(dataset, [file.key], siblings),
    urlsOf(dataset, file.key),
  ]);
  // For this clone the disk is asked, not the log.
  const here = siblings.here && objectPath(dataset, file.key) ? [siblings.holder(siblings.here)] : [];
  const copies = [...here, ...(holders.get(file.key) ?? [])].flatMap(
    ({ uuid, name, here, description, trust, access }) =>
      trust === 'dead' ? [] : [{ uuid, name, here, description, trust, access }],
  );
  return { copies, urls };
}
