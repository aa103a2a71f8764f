import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { checksumInKey } from '../../../annex/checksums';
import { objectFile } from '../../../annex/objects';
import { requireObjects } from '../../../git/objects';
import { task, throwIfCancelled } from '../../../runtime/task';
import { native } from '../../../system/raw-bytes';
import type { Exported } from './collect';

/** A file to be written. Its pieces must be read before the next file is asked for. */
export interface Outgoing {
  path: string;
  size: number;
  executable: boolean;
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>;
}

const PIECE = 1 << 20;
/** Of the blobs that one process reads. */
const BATCH = { files: 2000, bytes: 32e6 };

/** It fails after the last piece if they are not the content that the key names. */
async function* checkedPieces(
  { dataset, path, size }: Exported,
  key: string,
  file: string,
): AsyncGenerator<Buffer> {
  const checksum = checksumInKey(key);
  const hash = checksum && createHash(checksum.algorithm);
  let read = 0;
  for await (const piece of createReadStream(native(file), { signal: task().signal, highWaterMark: PIECE })) {
    hash?.update(piece);
    read += piece.length;
    task().advance({ bytes: piece.length });
    yield piece;
  }
  if (read !== (size ?? read) || hash?.digest('hex') !== checksum?.value) {
    throw new LadingError(
      'damaged-content',
      `The content of ${path} that is here is damaged, so nothing was exported.`,
      {
        fix: fixBy('Check the dataset', 'housekeeping.check', { dataset: dataset.root }),
      },
    );
  }
}

/** The blobs of the files in git from `start` on, as far as they are one batch. */
async function nextBlobs(files: Exported[], start: number): Promise<Map<string, Buffer>> {
  const { dataset } = files[start] as Exported;
  const ids: string[] = [];
  let bytes = 0;
  for (const file of files.slice(start, start + BATCH.files)) {
    if (file.key || file.dataset.root !== dataset.root) continue;
    bytes += file.size ?? 0;
    if (ids.length > 0 && bytes > BATCH.bytes) break;
    ids.push(file.blob);
  }
  const blobs = await requireObjects(dataset, ids);
  return new Map(ids.map((id, at) => [id, blobs[at] as Buffer]));
}

/** The bytes of each file in turn. Annexed content must be here. */
export async function* readInTurn(files: Exported[]): AsyncGenerator<Outgoing> {
  let blobs = new Map<string, Buffer>();
  for (const [index, file] of files.entries()) {
    throwIfCancelled();
    const { dataset, path, key, blob, executable } = file;
    if (key) {
      const object = objectFile(dataset, key);
      if (!object) throw new LadingError('not-here', `The content of ${path} was dropped during the export.`);
      const { size, mode } = object.stats;
      const pieces = checkedPieces(file, key, object.path);
      yield { path, executable: executable ?? (mode & 0o100) !== 0, size, pieces };
    } else {
      if (!blobs.has(blob)) blobs = await nextBlobs(files, index);
      const bytes = blobs.get(blob) as Buffer;
      yield { path, executable: !!executable, size: bytes.length, pieces: [bytes] };
      task().advance({ bytes: bytes.length });
    }
    task().advance({ items: 1 });
  }
}
