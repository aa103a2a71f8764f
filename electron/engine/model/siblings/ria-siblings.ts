import type { StorageSibling } from '@shared/contract/ria';
import { readBranchFiles } from '../../annex/branch';
import type { Config } from '../../git/config';
import type { Dataset } from '../dataset';
import { loggedRemotes } from './ria-remotes';

export interface Storage extends StorageSibling {
  /** Names the dataset's folder in the store. */
  id: string;
}

/** The `ora` remotes that are enabled here, or that git-annex will enable by itself. */
export async function storageSiblings(dataset: Dataset, config: Config): Promise<Storage[]> {
  const logs = await readBranchFiles(dataset, ['remote.log', 'trust.log']);
  const remotes = [...config.sections('remote')];
  return loggedRemotes(logs.get('remote.log'), logs.get('trust.log')).flatMap(
    ({ isOra, configUuid, name: logged, settings }) => {
      const found = remotes.find(
        ([, local]) => (local['annex-config-uuid'] ?? local['annex-uuid']) === configUuid,
      );
      const [name, local] = found ?? [logged, {}];
      const url = local['ora-url'] ?? settings.url;
      const usable = found || (settings.autoenable === 'true' && !config.get('annex.uuid'));
      const pushUrl = local['ora-push-url'] ?? settings['push-url'];
      return isOra && url && usable
        ? [{ name, url, id: settings['archive-id'] ?? '', ...(pushUrl && { pushUrl }) }]
        : [];
    },
  );
}
