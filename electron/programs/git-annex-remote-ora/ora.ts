import { addressIn, costOf, datasetFolder, type Store } from '@shared/ria';
import type { Reader } from '../../engine/model/places/stores/access';
import { accessTo } from '../../engine/model/places/stores/access-to';
import { DatasetInStore } from '../../engine/model/places/stores/dataset-in-store';
import type { OraSettings } from '../../engine/model/places/stores/ora-settings';
import { retrying } from '../../engine/runtime/retry';
import type { Annex, SpecialRemote } from '../special-remote/protocol';
import { type RemoteSettings, readSettings, SETTINGS } from './settings';
import { IN_REMOTE } from './surroundings';

/** For so long, a store that could not be opened is not tried again: each of 10,000 files would wait for it. */
const FAILURE_KEPT_MS = 30_000;

/** The special remote that keeps content in a RIA store. It connects at the first request that needs the store. */
export class OraRemote implements SpecialRemote {
  readonly settings = SETTINGS;
  readonly concurrent = true;
  private own?: Promise<RemoteSettings>;
  private readonly opened = new Map<string, Promise<DatasetInStore>>();
  private readonly accesses: Reader[] = [];

  private read(annex: Annex): Promise<RemoteSettings> {
    this.own ??= readSettings(annex);
    return this.own;
  }

  private async open(store: Store, settings: OraSettings): Promise<DatasetInStore> {
    const access = await accessTo(store, IN_REMOTE);
    this.accesses.push(access);
    const dataset = new DatasetInStore(store, access, settings);
    await dataset.open().catch((error) => {
      setTimeout(() => this.opened.delete(store.url), FAILURE_KEPT_MS).unref();
      throw error;
    });
    return dataset;
  }

  private async on<T>(
    annex: Annex,
    side: 'read' | 'write',
    request: string,
    work: (dataset: DatasetInStore) => Promise<T>,
  ): Promise<T> {
    const settings = await this.read(annex);
    const store = (side === 'write' && settings.pushStore) || settings.store;
    const opening = this.opened.get(store.url) ?? this.open(store, settings);
    this.opened.set(store.url, opening);
    const dataset = await opening;
    const done = store.kind === 'http' ? retrying(() => work(dataset)) : work(dataset);
    return done.catch(async (error) => {
      await dataset.logError(request, error);
      throw error;
    });
  }

  async init(annex: Annex): Promise<void> {
    const { id, isNew } = await this.read(annex);
    // A new store may not be served at its public address yet, and a reader of an old one may have no way to write.
    await this.on(annex, isNew ? 'write' : 'read', 'init', async () => {});
    annex.setConfig('archive-id', id);
  }

  async prepare(annex: Annex): Promise<void> {
    await this.read(annex);
  }

  async cost(annex: Annex): Promise<number> {
    return costOf((await this.read(annex)).store);
  }

  retrieve(annex: Annex, key: string, file: string): Promise<void> {
    return this.on(annex, 'read', `retrieve ${key}`, (dataset) => dataset.get(key, file, annex.progress));
  }

  store(annex: Annex, key: string, file: string): Promise<void> {
    return this.on(annex, 'write', `store ${key}`, (dataset) => dataset.put(key, file, annex.progress));
  }

  async isPresent(annex: Annex, key: string): Promise<boolean> {
    const ask = (side: 'read' | 'write'): Promise<boolean> =>
      this.on(annex, side, `check ${key}`, (dataset) => dataset.has(key));
    const { pushStore } = await this.read(annex);
    // The push address also sees into the archive, which HTTP does not.
    return pushStore ? ask('read').catch(() => ask('write')) : ask('read');
  }

  remove(annex: Annex, key: string): Promise<void> {
    return this.on(annex, 'write', `remove ${key}`, (dataset) => dataset.remove(key));
  }

  /** Only the store is named: the object's own path depends on a layout that it would take a connection to learn. */
  async whereIs(annex: Annex): Promise<string> {
    const { store, id } = await this.read(annex);
    return addressIn(store, datasetFolder(id));
  }

  close(): void {
    for (const access of this.accesses) access.close();
  }
}
