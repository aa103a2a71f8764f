import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isGitUrl } from '@shared/address';
import { addConfig } from '../../git/append-config';
import { readConfigFile } from '../../git/config';
import { git } from '../../git/git';
import { type Dataset, datasetAt } from '../../model/dataset';

/**
 * A local source may lack content that its own local origin has. Those become `origin-2`, `origin-3` and so on,
 * as far as the chain stays on this machine.
 */
export async function inheritLocalOrigins(clone: Dataset, source: string): Promise<void> {
  const seen = [source];
  for (let at = datasetAt(source); at; at = datasetAt(seen.at(-1) ?? '')) {
    const origin = (await readConfigFile(join(at.commonDir, 'config'))).sections('remote').get('origin');
    if (!origin?.url || isGitUrl(origin.url)) return;
    const url = resolve(at.root, origin.url);
    if (seen.includes(url) || !existsSync(url)) return;
    const name = `origin-${seen.push(url)}`;
    await addConfig(clone, {
      [`remote.${name}.url`]: url,
      [`remote.${name}.fetch`]: `+refs/heads/*:refs/remotes/${name}/*`,
      ...(origin['annex-ignore'] === 'true' && { [`remote.${name}.annex-ignore`]: 'true' }),
    });
    await git(clone, ['fetch', '--quiet', '--no-tags', '--no-recurse-submodules', name], { okCodes: 'any' });
  }
}
