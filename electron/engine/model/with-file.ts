import { type FileHandle, open } from 'node:fs/promises';
import { LadingError } from '@shared/errors';
import { baseName } from '@shared/paths';
import { BLOCK, type Bytes, checkRead, type PreviewedFile } from '../formats/bytes';
import { Damage } from '../formats/refusals';
import { throwIfCancelled } from '../runtime/task';
import { contentFile } from './content-file';
import { openDataset } from './dataset';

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

/** Runs `use` on a file's content, and turns whatever shows it to be damaged into one plain error. */
export async function withFile<T>(
  params: { dataset: string; path: string },
  use: (file: PreviewedFile) => Promise<T>,
): Promise<T> {
  const location = await contentFile(openDataset(params.dataset), params.path);
  const name = baseName(params.path);
  const handle = await open(location);
  try {
    const { size } = await handle.stat();
    return await use({ location, name, size, ...fileBytes(handle, size) });
  } catch (error) {
    const unpacking = /^Z_/.test(String((error as { code?: string }).code));
    if (!(error instanceof Damage || error instanceof RangeError || unpacking)) throw error;
    const why =
      error instanceof Damage
        ? error.message
        : unpacking
          ? 'its compressed data is broken or cut off'
          : 'its parts do not fit together';
    throw new LadingError('damaged-file', `${name} seems to be damaged: ${why}.`);
  } finally {
    await handle.close();
  }
}
