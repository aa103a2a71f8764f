import { basename, join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Finding } from '@shared/contract/copies';
import { LadingError } from '@shared/errors';
import { objectPath } from '../../annex/objects';
import { readCopies } from '../../model/copies/copies';
import { withRecordKeepers } from '../../model/copies/key-sources';
import { urlsOf } from '../../model/copies/locations';
import { openDataset } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { locateInstalled, noSuchPath } from '../../model/locate';
import { type Holder, readSiblings } from '../../model/siblings/siblings';
import { entryAt } from '../../system/files';

export async function whereIs(params: Parsed<'content.whereis'>): Promise<Result<'content.whereis'>> {
  const { dataset: own, path } = await locateInstalled(openDataset(params.dataset), params.path);
  const found = entryAt(join(own.root, path));
  if (found?.isDirectory())
    throw new LadingError('not-a-file', `"${params.path}" is a folder. Name one of its files.`);
  const [onDisk] = await withRecordKeepers(own, [path]);
  const [file] = onDisk ? [onDisk] : await trackedFiles(own, [path]);
  const dataset = onDisk?.keeper ?? own;
  if (!file && !found) throw noSuchPath(params.path);
  if (!file?.key) return { copies: [], urls: [] };
  const siblings = await readSiblings(dataset);
  const [others, urls] = await Promise.all([
    readCopies(dataset, [file.key], { siblings }),
    urlsOf(dataset, file.key),
  ]);
  // For this clone the disk is asked, not the log.
  const here = siblings.here && objectPath(dataset, file.key) ? [siblings.holder(siblings.here)] : [];
  const listed = (
    { uuid, name, here, description, trust, access }: Holder,
    finding?: Finding,
  ): Result<'content.whereis'>['copies'] =>
    trust === 'dead' ? [] : [{ uuid, name, here, description, trust, access, finding }];
  const copies = [
    ...here.flatMap((holder) => listed(holder)),
    ...(others.get(file.key) ?? []).flatMap(({ holder, files: _, ...finding }) => listed(holder, finding)),
  ];
  if (dataset === own) return { copies, urls };
  const former = { here: false, name: `The dataset ${basename(dataset.root)}`, description: dataset.root };
  return { copies: copies.map((copy) => (copy.here ? { ...copy, ...former } : copy)), urls };
}
