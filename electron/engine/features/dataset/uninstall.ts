import type { Result } from '@shared/contract';
import { Tally } from '../../jobs/tally';
import { type Params, uninstallTargets } from '../../storage/uninstall';

export async function uninstallDatasets(params: Params): Promise<Result<'dataset.uninstall'>> {
  const tally = new Tally();
  await uninstallTargets(params, tally);
  return tally.report();
}
