import type { Result } from '@shared/contract';
import { type Params, uninstallTargets } from '../../operations/uninstall/uninstall';
import { Tally } from '../../runtime/tally';

export async function uninstallDatasets(params: Params): Promise<Result<'dataset.uninstall'>> {
  const tally = new Tally();
  const { losses } = await uninstallTargets(params, tally);
  return { ...tally.report(), ...(losses.length > 0 && { losses }) };
}
