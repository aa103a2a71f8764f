import { join } from 'node:path';
import { isGitUrl } from '@shared/address';
import { toProblem } from '@shared/errors';
import { readConfigFile, setConfig } from '../../git/config';
import { fetchRefs } from '../../git/fetch';
import { allBranchesOf, remoteSettings } from '../../git/remote-settings';
import { type Dataset, datasetAt, readableDatasetAt } from '../../model/dataset';
import { folderOf } from '../../model/siblings/address';
import { siblingsIn } from '../../model/siblings/configured';
import { folderState } from '../../model/siblings/folder-state';
import { task, throwIfCancelled } from '../../runtime/task';

/**
 * A local source may lack content that its own local origin has. Those become `origin-2`, `origin-3` and so on,
 * as far as the chain stays on this machine.
 */
export async function inheritLocalOrigins(clone: Dataset, source: string): Promise<void> {
  const seen = [source];
  for (let at = datasetAt(source); at; at = readableDatasetAt(seen.at(-1) ?? '')) {
    const origin = siblingsIn(at, await readConfigFile(join(at.commonDir, 'config'))).get('origin');
    const url = origin && folderOf(origin.address);
    if (!url || isGitUrl(origin.address.url) || seen.includes(url) || folderState(url) !== 'present') return;
    const name = `origin-${seen.push(url)}`;
    await setConfig(
      clone,
      remoteSettings(name, {
        url,
        fetch: allBranchesOf(name),
        ...(origin.annexIgnore && { 'annex-ignore': 'true' }),
      }),
    );
    // The clone is whole without it, and a later get asks it again.
    await fetchRefs(clone, name, { quiet: true }).catch((error) => {
      throwIfCancelled();
      task().log(`${name} could not be fetched from. ${toProblem(error).message}`);
    });
  }
}
