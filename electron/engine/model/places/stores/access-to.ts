import type { Store } from '@shared/ria';
import type { Reader } from './access';
import { DiskAccess } from './disk';
import type { Surroundings } from './surroundings';

export async function accessTo(store: Store, surroundings: Surroundings): Promise<Reader> {
  if (store.kind === 'file') return new DiskAccess(store.path, surroundings);
  if (store.kind === 'ssh')
    return new (await import('./server')).ServerAccess(store.host, store.path, surroundings);
  return new (await import('./web')).WebAccess(store, surroundings);
}
