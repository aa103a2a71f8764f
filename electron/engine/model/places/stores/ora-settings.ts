import type { Store } from '@shared/ria';

export interface OraSettings {
  /** Names the dataset's folder in the store. */
  id: string;
  /** This clone's annex uuid. */
  client: string;
  store: Store;
  pushStore?: Store;
  forceWrite: boolean;
  ignoreStoreSettings: boolean;
  /** The remote is being made, and has no `archive-id` yet. */
  isNew: boolean;
}
