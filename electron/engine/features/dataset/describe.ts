import type { Parsed, Result } from '@shared/contract';
import type { Description, DescriptionFile, Stated } from '@shared/contract/description';
import { type Problem, toProblem } from '@shared/errors';
import { naturalOrder } from '@shared/order';
import {
  DESCRIPTION_FILES,
  LARGEST_DESCRIPTION,
  mergeDescriptions,
  readDescription,
} from '../../formats/description/description';
import { decodeFile } from '../../formats/tables/decode';
import { describeRefs, recordableCommit } from '../../git/refs';
import { openTreeSource, readSmallFile, type TreeSource } from '../../model/tree-source';
import { throwIfCancelled } from '../../runtime/task';

const TAGS = 'refs/tags/';

interface Found {
  name: DescriptionFile;
  stated?: Stated;
  problem?: Problem;
}

async function readOne(source: TreeSource, name: DescriptionFile): Promise<Found[]> {
  try {
    const bytes = await readSmallFile(source, name, LARGEST_DESCRIPTION);
    if (!bytes) return [];
    const read = async (offset: number, length: number): Promise<Buffer> =>
      bytes.subarray(offset, offset + length);
    let text = '';
    for await (const piece of decodeFile({ read }, name, { encoding: 'utf-8', encodingGuessed: false }))
      text += piece;
    return [{ name, stated: readDescription(name, text) }];
  } catch (error) {
    throwIfCancelled();
    return [{ name, problem: toProblem(error) }];
  }
}

/** A file that cannot be read is named with the reason, and does not hide the others. */
export async function descriptionOf(source: TreeSource): Promise<Omit<Description, 'versions'>> {
  const found = (await Promise.all(DESCRIPTION_FILES.map((name) => readOne(source, name)))).flat();
  return {
    ...mergeDescriptions(found.flatMap(({ stated }) => stated ?? [])),
    files: found.map(({ name, problem }) => ({ name, ...(problem && { problem }) })),
  };
}

async function versionsOf({ dataset, commit }: TreeSource): Promise<Description['versions']> {
  const [tags, shown] = await Promise.all([
    describeRefs(dataset, [TAGS]),
    commit ?? recordableCommit(dataset),
  ]);
  return tags
    .map(({ ref, id, time }) => ({ name: ref.slice(TAGS.length), commit: id, time, current: id === shown }))
    .sort((a, b) => b.time - a.time || naturalOrder(b.name, a.name));
}

export async function describeDataset(
  params: Parsed<'dataset.describe'>,
): Promise<Result<'dataset.describe'>> {
  const source = await openTreeSource(params);
  const [described, versions] = await Promise.all([descriptionOf(source), versionsOf(source)]);
  return { ...described, versions };
}
