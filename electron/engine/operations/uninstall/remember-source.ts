import { setConfig } from '../../git/config';
import type { Dataset } from '../../model/dataset';
import { absoluteUrl } from '../../model/siblings/address';
import { countCommits } from '../../model/siblings/commits';
import type { Subdataset } from '../../model/subdatasets';
import type { Inspection } from './losses';

/** A clone's siblings are known only to it, so the superdataset is told which of them can bring it back. */
export async function rememberSource(
  parent: Dataset,
  { name, commit }: Subdataset,
  { dataset, history }: Inspection,
): Promise<void> {
  for (const { sibling, tips } of history) {
    if ((await countCommits(dataset, [commit], tips)) > 0) continue;
    return setConfig(parent, { [`submodule.${name}.lading-source`]: absoluteUrl(sibling.address) });
  }
}
