import { type FileHandle, open } from 'node:fs/promises';
import type { Streamed } from '@shared/contract/preview';
import { hasCode, LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { BLOCK, type Bytes, checkRead, type PreviewedFile } from '../../formats/bytes';
import { Damage } from '../../formats/refusals';
import { contentFile } from '../../model/content-file';
import { openDataset } from '../../model/dataset';
import { throwIfCancelled } from '../../runtime/task';
import { stampOf } from '../../system/files';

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

/** Runs `use` on a file's content: here, or with `stream` where it is. Only then has the result `streamed`. */
export async function withFile<T extends object>(
  params: { dataset: string; path: string; stream?: boolean },
  use: Use<T>,
): Promise<T & { streamed?: Streamed }> {
  const top = openDataset(params.dataset);
  const location = await contentFile(top, params.path).catch((error) =>
    params.stream && hasCode(error, 'not-here') ? null : Promise.reject(error),
  );
  if (location) return withFileHere(location, baseName(params.path), namingDamage(use));
  return (await import('./far-file')).withFarFile(top, params.path, namingDamage(use));
}
