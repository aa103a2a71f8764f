import { isDatasetId, type Store } from '@shared/ria';
import { isOpaque } from '../../../annex/remote-log';
import { ifItHasHelpers } from '../../../git/credential';
import { isPassing } from '../../../runtime/retry';
import { passGuard } from '../../../system/guard';
import { datasetNetwork } from '../../network/network';
import type { ContentPlace, PlaceRequest } from '../place';
import { isFull, type Reader } from './access';
import { accessTo } from './access-to';
import { DatasetInStore } from './dataset-in-store';
import { type OraSettings, readOraSettings } from './ora-settings';
import { IN_ENGINE } from './surroundings';
import { hasUnusualSettings, isPlainKey, lazily, limitsAt } from './usual';

const WEB_AT_ONCE = 32;

/** A remote whose settings cannot be used is left to git-annex, whose run of it names the fault. */
async function usualSettings({ config, sibling }: PlaceRequest): Promise<OraSettings | null> {
  const special = sibling?.special;
  if (!sibling || special?.type !== 'ora' || (sibling.settings['annex-externaltype'] ?? 'ora') !== 'ora')
    return null;
  if (isOpaque(special) || special.settings.chunk || hasUnusualSettings(config, sibling)) return null;
  const settings = await readOraSettings(config, sibling.name, (key) => special.settings[key] ?? '').catch(
    () => null,
  );
  return settings && isDatasetId(settings.id) ? settings : null;
}

/** A dataset's content in a RIA store, read and written as the `ora` special remote does it. */
export async function openRiaPlace(request: PlaceRequest): Promise<ContentPlace | null> {
  const settings = await usualSettings(request);
  if (!settings) return null;
  const { dataset, config, sibling, side } = request;
  const surroundings = {
    ...IN_ENGINE,
    repository: ifItHasHelpers(dataset, config),
    network: datasetNetwork(dataset, config, sibling?.name),
  };
  const accesses = new Map<Store, Reader>();
  const opener = (store: Store): (() => Promise<DatasetInStore>) =>
    lazily(async () => {
      if (store.kind === 'ssh') await passGuard(dataset.root);
      const access = accesses.get(store) ?? (await accessTo(store, surroundings));
      accesses.set(store, access);
      const inStore = new DatasetInStore(store, access, settings);
      await inStore.open();
      return inStore;
    });
  const store = (side === 'push' && settings.pushStore) || settings.store;
  const open = opener(store);
  const openOther = side === 'read' && settings.pushStore && opener(settings.pushStore);

  async function on<T>(request: string, work: (inStore: DatasetInStore) => Promise<T>): Promise<T> {
    const inStore = await open();
    return work(inStore).catch(async (error) => {
      if (!isPassing(error)) await inStore.logError(request, error);
      throw error;
    });
  }

  const isWritten =
    side === 'push' && store.kind !== 'http' && !config.flag(`remote.${sibling?.name}.annex-readonly`);
  return {
    ...(store.kind === 'http'
      ? {
          serverOf: () => /^\w+:\/\/[^/]*/.exec(store.base.replace(/\/\/[^/]*@/, '//'))?.[0] ?? '',
          mostAtOnce: WEB_AT_ONCE,
        }
      : limitsAt(store.host)),
    handles: isPlainKey,
    size: (key) =>
      on(`check ${key}`, (inStore) => inStore.size(key)).catch(async (error) => {
        // The push address also sees into the archive, which HTTP does not.
        if (!openOther || isPassing(error)) throw error;
        return (await openOther()).size(key);
      }),
    get: (key, file, progress) => on(`retrieve ${key}`, (inStore) => inStore.get(key, file, progress)),
    range: async (key, start, length) => (await open()).range(key, start, length),
    ...(isWritten && {
      put: (key, file, progress, vouch) =>
        on(`store ${key}`, (inStore) => inStore.putUnlessThere(key, { file, progress, vouch })),
      async discardUnfinished() {
        for (const access of accesses.values()) if (isFull(access)) await access.discardUnfinished?.();
      },
    }),
    close() {
      for (const access of accesses.values()) access.close();
    },
  };
}
