import type { Fix } from '@shared/errors';
import type { Dataset } from '../dataset';
import { type Holder, isEnabled, WEB_UUID } from '../siblings/siblings';
import { localStoresOf } from './object-store';
import type { SeenFile } from './store-look';

/** What is known of one copy. */
export type Finding =
  /** It was looked at, and passed. `by` says how closely. */
  | { state: 'whole'; by: 'presence' | 'size' | 'checksum'; at: number }
  /** The location log names it, and nobody has looked. */
  | { state: 'recorded' }
  /** The latest attempt to look failed. It may well be there. One that `isUnread` is there, and may be damaged. */
  | { state: 'unchecked'; reason: string; isUnread?: boolean; fix?: Fix }
  /** The sibling's folder has gone from a disk that is still there. */
  | { state: 'gone'; reason: string }
  | { state: 'missing' | 'damaged'; at: number }
  /** It is the file of this clone or of another holder, by another route; or it is about to be deleted too. */
  | { state: 'same-files' }
  /** It is a member of an archive that is here, and nowhere else. */
  | { state: 'in-archive-here' };

/** A copy that the location log names, outside this clone. `files` are those in which it was just seen. */
export type Copy = Finding & { holder: Holder; files?: SeenFile[] };

export function unreadCopy(holder: Holder): Copy {
  return {
    state: 'unchecked',
    reason: `A copy in ${holder.name} could not be read back.`,
    isUnread: true,
    holder,
  };
}

/** git-annex does not count an untrusted copy, and neither does Lading. */
export const isTrusted = ({ trust }: Holder): boolean => trust === 'trusted' || trust === 'semitrusted';

/** Whether it is another copy, as far as is known. */
export const counts = ({ state, holder }: Copy): boolean =>
  isTrusted(holder) && (state === 'whole' || state === 'recorded');

/** Whether the content may yet be had from it. */
export const mayRemain = ({ state }: Copy): boolean =>
  state === 'whole' || state === 'recorded' || state === 'unchecked' || state === 'in-archive-here';

/** Only a copy that this clone can reach can be verified. */
export const isReachable = ({ access }: Holder): boolean => access === 'sibling';

/** Whether its copies are URLs, whose servers may change or remove a file at any time. */
export const isUrl = ({ uuid, siblings }: Holder): boolean =>
  uuid === WEB_UUID || siblings.some(({ special }) => special?.type === 'datalad');

export function areOnlyUrls(copies: Copy[]): boolean {
  const counted = copies.filter(counts);
  return counted.length > 0 && counted.every(({ holder }) => isUrl(holder));
}

/** Whether a drop could rely on it. A server that did not answer last time is asked again. */
export function mayBeVerified(dataset: Dataset, copy: Copy): boolean {
  const { holder, state } = copy;
  if (!isReachable(holder) || !isTrusted(holder) || !mayRemain(copy)) return false;
  return (
    state !== 'unchecked' || localStoresOf(dataset, holder).length < holder.siblings.filter(isEnabled).length
  );
}

/** Two machines that share a network disk give a file one inode, and different devices. Some file systems give all 0. */
function isSameFile(one: SeenFile, other: SeenFile): boolean {
  const isSameDevice = !one.device || !other.device || one.device === other.device;
  return isSameDevice && one.inode !== '0' && one.inode === other.inode && one.size === other.size;
}

/** Whether `theirs` would go if `ours` were deleted. A hard link in a folder of its own would stay. */
export function dependsOn(theirs: SeenFile, ours: SeenFile): boolean {
  return isSameFile(theirs, ours) && (theirs.folder() ?? ours.folder()) === ours.folder();
}

/** Two unencrypted storages at one address hold the same files. */
function placeOf({ siblings: [sibling] }: Holder): string | undefined {
  const { encryption = 'none', host, port, fileprefix, chunk, exporttree } = sibling?.special?.settings ?? {};
  if (!sibling?.special || encryption !== 'none' || sibling.address.url === '') return undefined;
  const { address, special } = sibling;
  if (address.kind !== 'ria' && !['S3', 'webdav', 'rsync'].includes(special.type)) return undefined;
  const id = address.kind === 'ria' ? address.id : '';
  return [special.type, address.url.replace(/\/+$/, ''), id, host, port, fileprefix, chunk, exporttree].join(
    ' ',
  );
}

function isSameCopy(one: Copy, other: Copy): boolean {
  const [[ours], [theirs]] = [one.files ?? [], other.files ?? []];
  if (ours && theirs) return isSameFile(ours, theirs);
  const place = placeOf(one.holder);
  return place !== undefined && place === placeOf(other.holder);
}

/** Of several routes to one file, one counts. */
export function withoutTwins(copies: Copy[]): Copy[] {
  if (copies.length < 2) return copies;
  const counted = copies.filter((copy) => counts(copy) && (copy.files || isReachable(copy.holder)));
  const ranked = counted.sort(
    (a, b) =>
      Number(b.state === 'whole') - Number(a.state === 'whole') ||
      Number(isReachable(b.holder)) - Number(isReachable(a.holder)) ||
      a.holder.name.localeCompare(b.holder.name),
  );
  const twins = ranked.filter((copy, index) =>
    ranked.slice(0, index).some((earlier) => isSameCopy(earlier, copy)),
  );
  return copies.map((copy) => (twins.includes(copy) ? { state: 'same-files', holder: copy.holder } : copy));
}
