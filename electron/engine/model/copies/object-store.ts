import { resolve } from 'node:path';
import { isGitUrl, parseSshAddress } from '@shared/address';
import { folderOfStore } from '@shared/ria';
import { escapeKey, hashDirLower, hashDirMixed } from '../../annex/keys';
import { isOpaque } from '../../annex/remote-log';
import { objectLocations } from '../../annex/tuning';
import type { Place } from '../../system/ssh';
import type { Dataset } from '../dataset';
import { parseGitAddress, placeOf } from '../siblings/address';
import { holdsHistory, pushAddressOf } from '../siblings/configured';
import { folderState } from '../siblings/folder-state';
import { type Holder, isEnabled, type Sibling } from '../siblings/siblings';

/** The folder in which a sibling keeps content, on this machine or on an SSH host. */
export interface ObjectStore extends Place {
  /** A `storage` is a Folder or rsync special remote, which may split content into chunks. */
  kind: 'repository' | 'ria' | 'storage';
  /** Its files are encrypted or have other names than their keys, so only git-annex can find one. */
  isOpaque: boolean;
}

/** Where below a store's path its hash folders may start. The first that exists is in use. */
export const OBJECT_FOLDERS: Record<ObjectStore['kind'], string[]> = {
  repository: ['.git/annex/objects', 'annex/objects'],
  ria: ['annex/objects'],
  storage: ['.'],
};

/** The paths that an object may have below the folder of objects. ORA hashes the escaped key. */
export function locationsIn({ kind }: ObjectStore, key: string): string[] {
  const name = escapeKey(key);
  if (kind === 'ria') return [hashDirLower, hashDirMixed].map((hash) => `${hash(name)}/${name}/${name}`);
  return objectLocations(key);
}

function placeOfStore(url: string): Place | null {
  if (url.startsWith('ria+file:///')) return { host: null, path: folderOfStore(url) };
  return url.startsWith('ria+ssh://') ? parseSshAddress(url.slice('ria+'.length)) : null;
}

function placeOfRsync({ root }: Dataset, { settings }: Sibling): Place | null {
  const { 'annex-rsyncurl': url, 'annex-rsync-transport': transport } = settings;
  if (!url) return null;
  if (!isGitUrl(url)) return { host: null, path: resolve(root, url) };
  return transport ? null : placeOf(parseGitAddress({ root }, url));
}

type Side = 'read' | 'push';

/** A store's push address is logged for every clone, but may be of use only to its keeper. */
function chooseStore(read: Place | null, push: Place | null, side: Side): Place | null {
  return side === 'push' || (push && !push.host && folderState(push.path) === 'present') ? push : read;
}

function placeOfSpecial(dataset: Dataset, sibling: Sibling, side: Side): Place | null {
  const address = pushAddressOf(sibling);
  if (address.kind === 'special')
    return address.folder ? { host: null, path: address.folder } : placeOfRsync(dataset, sibling);
  if (address.kind !== 'ria' || !/^[\w-]+$/.test(address.id)) return null;
  // An address that was overridden for reading replaces the logged one for writing too, which belongs to the old place.
  const { 'ora-url': moved, 'ora-push-url': movedPush } = sibling.settings;
  const store = chooseStore(
    placeOfStore(sibling.address.url),
    placeOfStore(movedPush ?? moved ?? address.url),
    side,
  );
  return (
    store && { host: store.host, path: `${store.path}/${address.id.slice(0, 3)}/${address.id.slice(3)}` }
  );
}

/** `null` for a sibling that is reached by another protocol, such as S3 or HTTP. */
export function objectStoreOf(dataset: Dataset, sibling: Sibling, side: Side = 'read'): ObjectStore | null {
  if (holdsHistory(sibling)) {
    const { annexurl } = sibling.settings;
    const place = placeOf(annexurl ? parseGitAddress(dataset, annexurl) : sibling.address);
    return place && { ...place, kind: 'repository', isOpaque: false };
  }
  const place = placeOfSpecial(dataset, sibling, side);
  const kind = sibling.address.kind === 'ria' ? 'ria' : 'storage';
  return place && { ...place, kind, isOpaque: !!sibling.special && isOpaque(sibling.special) };
}

/** The holder's object stores on this machine, one for each enabled sibling that leads there. */
export function localStoresOf(dataset: Dataset, { siblings }: Holder): ObjectStore[] {
  return siblings.filter(isEnabled).flatMap((sibling) => {
    const store = objectStoreOf(dataset, sibling);
    return store && !store.host ? [store] : [];
  });
}
