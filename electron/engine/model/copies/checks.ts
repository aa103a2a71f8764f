import { join } from 'node:path';
import { toProblem } from '@shared/errors';
import { LRUCache } from 'lru-cache';
import * as z from 'zod';
import { task, throwIfCancelled } from '../../runtime/task';
import { digestOf } from '../../system/digest';
import { stampOf } from '../../system/files';
import { type StoredFile, storedFile } from '../../system/stored-file';
import type { Dataset } from '../dataset';

// What jobs saw of the siblings, so that a query can say it without a network. None of it permits a deletion.

const VERSION = 1;

const check = z.object({
  /** The first three say how much of a whole copy was looked at. */
  found: z.enum(['presence', 'size', 'checksum', 'missing', 'damaged', 'unread', 'same-files']),
  at: z.number(),
  /** When its checksum was last right, if it has not changed since. */
  checksummed: z.number().optional(),
});
export type Check = z.infer<typeof check>;

const contact = z.object({
  at: z.number().optional(),
  /** Why the latest attempt failed. */
  trouble: z.object({ state: z.enum(['unchecked', 'gone']), reason: z.string() }).optional(),
  /** The file system on which its folder was last seen. It is empty once the user has vouched for another. */
  disk: z.string().optional(),
  /** Its store, if that is on this machine. It is still looked into after the sibling has been removed. */
  store: z
    .object({
      host: z.null(),
      path: z.string(),
      kind: z.enum(['repository', 'ria', 'storage']),
      isOpaque: z.boolean(),
    })
    .optional(),
});
export type Contact = z.infer<typeof contact>;

const stored = contact.extend({ checks: z.array(check.extend({ keys: z.array(z.string()) })) });
type Stored = z.infer<typeof stored>;

export interface Checks extends Contact {
  keys: ReadonlyMap<string, Check>;
}

/** Content is checked for each holder, and history for each address. */
export type Subject = { uuid: string } | { url: string };

export const checksFolder = ({ commonDir }: Dataset): string => join(commonDir, 'lading', 'checks');

const pathOf = (dataset: Dataset, subject: Subject): string =>
  join(checksFolder(dataset), `${digestOf(JSON.stringify(subject), 'sha1')}.json`);

/** Whoever may read the dataset may read this. */
const fileAt = (path: string): StoredFile<Stored> => storedFile(path, VERSION, stored, { checks: [] }, 0o666);

function unpack({ checks, ...contact }: Stored): Checks & { keys: Map<string, Check> } {
  return { ...contact, keys: new Map(checks.flatMap(({ keys, ...one }) => keys.map((key) => [key, one]))) };
}

function pack(keys: Map<string, Check>): Stored['checks'] {
  const groups = new Map<string, Stored['checks'][number]>();
  for (const [key, one] of keys) {
    const name = `${one.found} ${one.at} ${one.checksummed}`;
    const group = groups.get(name) ?? { ...one, keys: [] };
    groups.set(name, group);
    group.keys.push(key);
  }
  return [...groups.values()];
}

const KEYS_KEPT = 500_000;
const kept = new LRUCache<string, { stamp: string; checks: Checks }>({ maxSize: KEYS_KEPT });

/** A record that cannot be read, or that a later Lading wrote, leaves every copy only recorded. */
export async function readChecks(dataset: Dataset, subject: Subject): Promise<Checks> {
  const path = pathOf(dataset, subject);
  const stamp = stampOf(path);
  if (stamp === '') return { keys: new Map() };
  const known = kept.get(path);
  if (known?.stamp === stamp) return known.checks;
  const checks = unpack(
    await fileAt(path)
      .read()
      .catch(() => ({ checks: [] })),
  );
  kept.set(path, { stamp, checks }, { size: checks.keys.size + 10 });
  return checks;
}

/** `trouble` is cleared unless it is given. A key without a check is forgotten. */
export async function recordChecks(
  dataset: Dataset,
  subject: Subject,
  contact: Contact,
  changes: Iterable<[key: string, check: Check | undefined]> = [],
): Promise<void> {
  try {
    await fileAt(pathOf(dataset, subject)).update((before) => {
      const { keys } = unpack(before);
      for (const [key, one] of changes) one ? keys.set(key, one) : keys.delete(key);
      const { at = before.at, disk = before.disk, store = before.store, trouble } = contact;
      return { at, disk, store, trouble, checks: pack(keys) };
    });
  } catch (error) {
    throwIfCancelled();
    // A full disk must not stop the drop that would make room on it.
    task().log(`The result of the check was not kept: ${toProblem(error).message}`);
  }
}
