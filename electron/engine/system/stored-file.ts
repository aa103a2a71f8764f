import { mkdir, rename } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { LadingError } from '@shared/errors';
import type * as z from 'zod';
import { Turns } from '../runtime/turns';
import { withClaim } from './claims';
import { readTextIfPresent, targetAt, writeAtomically } from './files';
import { settingsFolder } from './folders';

export interface StoredFile<T> {
  read(): Promise<T>;
  update(change: (value: T) => T): Promise<T>;
}

const turns = new Turns();

function parseJson(text: string): { version?: unknown } | null {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch {
    return null;
  }
}

/**
 * One of Lading's own JSON files: among the settings, unless `name` is a whole path. A file of a later version is never
 * overwritten, and a damaged one is set aside rather than lost.
 */
export function storedFile<T extends object>(
  name: string,
  version: number,
  schema: z.ZodType<T>,
  empty: T,
  mode = 0o600,
): StoredFile<T> {
  const location = (): string => resolve(settingsFolder(), name);

  async function load(): Promise<T | 'damaged'> {
    const text = await readTextIfPresent(location());
    if (text === null) return structuredClone(empty);
    const stored = parseJson(text);
    if (typeof stored?.version === 'number' && stored.version > version) {
      throw new LadingError(
        'newer-format',
        `${location()} was written by a later Lading. Update Lading to use it.`,
      );
    }
    return schema.safeParse(stored).data ?? 'damaged';
  }

  async function rewrite(change: (value: T) => T): Promise<T> {
    const current = await load();
    if (current === 'damaged') await rename(location(), `${location()}.damaged-${Date.now()}`);
    const value = change(current === 'damaged' ? structuredClone(empty) : current);
    await writeAtomically(location(), `${JSON.stringify({ ...value, version }, null, 2)}\n`, mode);
    return value;
  }

  return {
    async read() {
      const value = await load();
      return value === 'damaged' ? structuredClone(empty) : value;
    },
    update(change) {
      const folder = dirname(location());
      return turns.take(folder, async () => {
        if (!targetAt(folder)) await mkdir(folder, { recursive: true });
        return withClaim(folder, () => rewrite(change));
      });
    },
  };
}
