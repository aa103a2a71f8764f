import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { amountOf } from '../../model/copies/holdings';
import { openDataset } from '../../model/dataset';
import { explainSiblings, inspect } from '../../operations/uninstall/losses';
import { clonesOf, findTargets, rootOf } from '../../operations/uninstall/uninstall';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';

export async function previewLosses(params: Parsed<'storage.losses'>): Promise<Result<'storage.losses'>> {
  const tally = new Tally();
  const { targets } = await findTargets(openDataset(params.dataset), params.paths, tally);
  if (tally.failures[0]) throw LadingError.from(tally.failures[0]);
  const clones = (await inParallel(targets, clonesOf)).flat();
  const roots = targets.map(rootOf);
  const inspections = await inParallel(clones, (clone) => inspect(clone, { roots, clones, live: false }));
  return {
    losses: inspections.flatMap(({ losses }) => losses),
    notes: explainSiblings(inspections),
    recordedOnly: [
      ...new Set(
        inspections.flatMap(({ history }) =>
          history.flatMap(({ sibling, state }) => (state === 'recorded' ? [sibling.name] : [])),
        ),
      ),
    ],
    datasets: clones.length,
    content: amountOf(inspections.flatMap(({ holdings }) => holdings)),
  };
}
