import type { Parsed, Result } from '@shared/contract';
import { listOf } from '@shared/format';
import { joinPath } from '@shared/paths';
import { stopOverlooking } from '../../git/update-index';
import { openDataset } from '../../model/dataset';
import { hiddenEdits } from '../../operations/checkout/hidden-edits';
import { changeEach } from '../../operations/hierarchy/change-each';

export async function revealEdits(params: Parsed<'changes.reveal'>): Promise<Result<'changes.reveal'>> {
  const revealed: string[] = [];
  const tally = await changeEach(
    openDataset(params.dataset),
    { recursive: true },
    async ({ dataset }, prefix) => {
      const paths = await hiddenEdits(dataset);
      await stopOverlooking(dataset, paths);
      revealed.push(...paths.map((path) => joinPath(prefix, path)));
      return paths.length > 0;
    },
  );
  if (revealed.length > 0) tally.note(`Changes now lists ${listOf(revealed.sort())}.`);
  return tally.report();
}
