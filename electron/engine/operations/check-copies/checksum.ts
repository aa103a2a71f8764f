import { readInFull } from '../../annex/check-remote';
import { type Checksum, checksumInKey, checksumOf } from '../../annex/checksums';
import { objectPath } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { type Copy, unreadCopy } from '../../model/copies/copy';
import type { ObjectStore } from '../../model/copies/object-store';
import { checksumOverSsh, type ToChecksum } from '../../model/copies/store-over-ssh';
import type { Dataset } from '../../model/dataset';
import { inventoryOf } from '../../model/inventory';
import type { Holder } from '../../model/siblings/siblings';
import { inParallel } from '../../runtime/parallel';
import { task, throwIfCancelled } from '../../runtime/task';

/** Those for which a server is likely to have a program. */
const COMMON = /^(md5|sha(1|224|256|384|512))$/;
/** More would make a spinning disk seek. */
const READ_AT_ONCE = 2;

/** The key's own checksum, or else that of this clone's content, with which the copy is then compared. */
async function expectedChecksum(dataset: Dataset, store: ObjectStore, key: string): Promise<Checksum | null> {
  const own = checksumInKey(key);
  if (own && (!store.host || COMMON.test(own.algorithm))) return own;
  const object = objectPath(dataset, key);
  return object ? { algorithm: 'sha256', value: await checksumOf(object, 'sha256') } : null;
}

function checksumHere({ files, algorithm }: ToChecksum): Promise<string | null> {
  const paths = files.map(({ path }) => path);
  return checksumOf(paths, algorithm, (bytes) => task().advance({ bytes })).catch(() => {
    throwIfCancelled();
    return null;
  });
}

/** Reads copies where they lie. One is left as it was if there is nothing to compare it with. */
export async function checksumCopies(
  dataset: Dataset,
  store: ObjectStore,
  copies: [key: string, copy: Copy][],
): Promise<Map<string, Copy>> {
  const at = Date.now();
  const wanted: (ToChecksum & Checksum & { key: string; holder: Holder })[] = [];
  for (const [key, { files, holder }] of copies) {
    const checksum = files && (await expectedChecksum(dataset, store, key));
    if (checksum) wanted.push({ key, holder, files, ...checksum });
  }
  task().expect({ bytes: wanted.flatMap(({ files }) => files).reduce((sum, { size }) => sum + size, 0) });
  const sums = await (store.host
    ? checksumOverSsh(store.host, wanted)
    : inParallel(wanted, checksumHere, READ_AT_ONCE));
  return new Map(
    wanted.map(({ key, holder, files, value }, index): [string, Copy] => {
      if (!sums[index])
        return [
          key,
          {
            state: 'unchecked',
            reason: `The checksum of a copy in ${holder.name} could not be made.`,
            holder,
          },
        ];
      return [
        key,
        sums[index] === value
          ? { state: 'whole', by: 'checksum', at, holder, files }
          : { state: 'damaged', at, holder, files },
      ];
    }),
  );
}

/** For copies that only git-annex can read: encrypted ones, those in a store's archive, and those behind a forge. */
export async function readCopiesBack(
  dataset: Dataset,
  holder: Holder,
  remote: string,
  keys: string[],
): Promise<Map<string, Copy>> {
  const at = Date.now();
  const paths = new Map((await inventoryOf(dataset)).map(({ key, path }) => [key, path]));
  task().expect({ bytes: totalSize(keys) });
  const readings = await readInFull(
    dataset,
    remote,
    keys.map((key) => ({ key, path: paths.get(key) })),
  );
  return new Map(
    keys.map((key): [string, Copy] => {
      const reading = readings.get(key) ?? 'unread';
      if (reading === 'damaged') return [key, { state: reading, at, holder }];
      if (reading === 'unread') return [key, unreadCopy(holder)];
      return [key, { state: 'whole', by: reading, at, holder }];
    }),
  );
}
