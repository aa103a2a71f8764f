import type { Parsed, Result } from '@shared/contract';
import { bidsFilter } from '@shared/contract/bids';
import { naturalOrder } from '@shared/order';
import * as z from 'zod';
import { datasetId, openDataset } from '../../model/dataset';
import { storedFile } from '../../system/stored-file';

const selection = z.object({ dataset: z.string(), name: z.string(), filter: bidsFilter });
type Selection = z.infer<typeof selection>;
const file = storedFile('selections.json', 1, z.object({ selections: z.array(selection) }), {
  selections: [],
});

/** The id outlasts a move and a fresh clone. A plain git repository has only its folder. */
async function ownerOf(typed: string): Promise<string> {
  const dataset = openDataset(typed);
  return (await datasetId(dataset)) ?? dataset.root;
}

async function replace(dataset: string, name: string, ...added: Selection[]): Promise<Record<string, never>> {
  await file.update(({ selections }) => ({
    selections: [...selections.filter((one) => one.dataset !== dataset || one.name !== name), ...added],
  }));
  return {};
}

export async function listSaved(params: Parsed<'bids.saved'>): Promise<Result<'bids.saved'>> {
  const owner = await ownerOf(params.dataset);
  const own = (await file.read()).selections.filter(({ dataset }) => dataset === owner);
  return {
    selections: own
      .map(({ name, filter }) => ({ name, filter }))
      .sort((a, b) => naturalOrder(a.name, b.name)),
  };
}

export async function save({
  dataset: typed,
  name,
  ...filter
}: Parsed<'bids.save'>): Promise<Result<'bids.save'>> {
  const dataset = await ownerOf(typed);
  return replace(dataset, name, { dataset, name, filter });
}

export async function forget({ dataset, name }: Parsed<'bids.forget'>): Promise<Result<'bids.forget'>> {
  return replace(await ownerOf(dataset), name);
}
