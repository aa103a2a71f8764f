import { type FileHandle, open } from 'node:fs/promises';
import type { Streamed } from '@shared/contract/preview';
import { hasCode, LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { LRUCache } from 'lru-cache';
import { BLOCK, type Bytes, checkRead, type PreviewedFile } from '../../formats/bytes';
import { Damage, tooLarge } from '../../formats/refusals';
import { requireObjects } from '../../git/objects';
import { type Content, openTreeSource } from '../../model/tree-source';
import { throwIfCancelled } from '../../runtime/task';
import { stampOf } from '../../system/files';
import type { NamedFile } from './sources';

type Use<T> = (file: PreviewedFile) => Promise<T>;

/** Small reads that follow each other share one read of the disk. */
function fileBytes(handle: FileHandle, size: number): Bytes {
  let start = 0;
  let held = Buffer.alloc(0);
  return {
    async read(offset, length) {
      throwIfCancelled();
      checkRead(offset, length);
      if (offset < start || Math.min(size, offset + length) > start + held.length) {
        const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(size - offset, Math.max(BLOCK, length))));
        const { bytesRead } = await handle.read(buffer, 0, buffer.length, offset);
        [start, held] = [offset, buffer.subarray(0, bytesRead)];
      }
      return held.subarray(offset - start, offset - start + length);
    },
  };
}

async function withFileHere<T>(location: string, name: string, use: Use<T>): Promise<T> {
  const handle = await open(location);
  try {
    const { size } = await handle.stat();
    return await use({ origin: location, stamp: stampOf(location), name, size, ...fileBytes(handle, size) });
  } finally {
    await handle.close();
  }
}

const LARGEST_BLOB = 200e6;
const blobs = new LRUCache<string, Buffer>({
  maxSize: LARGEST_BLOB + 1,
  sizeCalculation: (blob) => blob.length + 1,
  ttl: 60_000,
  ttlAutopurge: true,
});

/** Runs `use` on content that is here. git gives no part of a blob, so one is read whole. */
export async function withContent<T>(content: Content, name: string, use: Use<T>): Promise<T> {
  if ('file' in content) return withFileHere(content.file, name, namingDamage(use));
  const { dataset, blob, size } = content;
  if (size > LARGEST_BLOB) throw tooLarge('This version is kept in git, and is larger than 200 MB');
  const bytes = blobs.get(blob) ?? ((await requireObjects(dataset, [blob]))[0] as Buffer);
  blobs.set(blob, bytes);
  const read = async (offset: number, length: number): Promise<Buffer> => {
    throwIfCancelled();
    checkRead(offset, length);
    return bytes.subarray(offset, offset + length);
  };
  return namingDamage(use)({ origin: dataset.root, stamp: blob, name, size, read });
}

/** Turns whatever shows a file to be damaged into one plain error. */
function namingDamage<T>(use: Use<T>): Use<T> {
  return async (file) => {
    try {
      return await use(file);
    } catch (error) {
      const unpacking = /^Z_/.test(String((error as { code?: string }).code));
      if (!(error instanceof Damage || error instanceof RangeError || unpacking)) throw error;
      const why =
        error instanceof Damage
          ? error.message
          : unpacking
            ? 'its compressed data is broken or cut off'
            : 'its parts do not fit together';
      const which = file.far ? `The copy of ${file.name} that was read` : file.name;
      throw new LadingError('damaged-file', `${which} seems to be damaged: ${why}.`);
    }
  };
}

/**
 * Runs `use` on a file's content, as it is or as it was at `revision`: here, or with `stream` where it is.
 * Only then has the result `streamed`.
 */
export async function withFile<T extends object>(
  params: NamedFile & { stream?: boolean },
  use: Use<T>,
): Promise<T & { streamed?: Streamed }> {
  const content = await (await openTreeSource(params))
    .content(params.path)
    .catch((error) => (params.stream && hasCode(error, 'not-here') ? null : Promise.reject(error)));
  if (content) return withContent(content, baseName(params.path), use);
  return (await import('./far-file')).withFarFile(params, namingDamage(use));
}
