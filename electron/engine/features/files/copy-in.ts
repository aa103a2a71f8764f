import { randomUUID } from 'node:crypto';
import { constants, createReadStream, createWriteStream, realpathSync } from 'node:fs';
import { chmod, copyFile, mkdir, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { keyOnDisk } from '../../annex/links';
import { objectPath } from '../../annex/objects';
import { pointerIn } from '../../annex/pointer-file';
import type { Dataset } from '../../model/dataset';
import { datasetAround, readableDatasetAt } from '../../model/dataset';
import { filesBelow } from '../../operations/checkout/work-tree';
import { task, throwIfCancelled } from '../../runtime/task';
import { entryAt, freeBytes, linkAt, removeTree, targetAt } from '../../system/files';
import { decodeKeepingBytes, native } from '../../system/raw-bytes';

/** Larger files are copied in pieces, to show progress and to stop at a cancel. */
const STREAM_ABOVE = 64_000_000;

type Piece = { path: string } & ({ link: string } | { file: string; size: number; mode: number });

/** Where a link leads into an annex, or else what the dataset around has: the link may have been moved by hand. */
function contentOf(named: string, key: string): string | null {
  const target = targetAt(named) && decodeKeepingBytes(realpathSync.native(native(named), 'buffer'));
  if (target && /[\\/]annex[\\/]objects[\\/]/.test(target)) return target;
  const around = datasetAround(dirname(named), readableDatasetAt);
  return around && objectPath(around, key);
}

/** Annexed files are copied as their content: a link or a pointer would lead nowhere in another dataset. */
function pieceOf(source: string, path: string): Piece {
  const named = join(source, path);
  if (/(^|\/)\.git(\/|$)/i.test(path))
    throw new LadingError(
      'holds-dataset',
      `${source} is or holds a dataset. Clone it into this one instead.`,
    );
  const absent = (): LadingError =>
    new LadingError('not-here', `The content of ${named} is not here. Get it first.`);
  const annexed = keyOnDisk(named);
  if (!annexed && entryAt(named)?.isSymbolicLink()) return { path, link: linkAt(named) };
  const file = annexed ? contentOf(named, annexed.key) : named;
  if (!file) throw absent();
  const entry = entryAt(file);
  if (!entry?.isFile()) throw new LadingError('not-a-file', `${named} is not an ordinary file.`);
  if (pointerIn(file, entry.size)) throw absent();
  return { path, file, size: entry.size, mode: entry.mode };
}

async function copyPiece(piece: Piece, target: string): Promise<void> {
  const { advance, signal } = task();
  throwIfCancelled();
  await mkdir(native(dirname(target)), { recursive: true });
  if ('link' in piece) await symlink(native(piece.link), native(target));
  else {
    if (piece.size > STREAM_ABOVE) {
      const reading = createReadStream(native(piece.file), { highWaterMark: 1 << 22 });
      reading.on('data', ({ length }) => advance({ bytes: length }));
      await pipeline(reading, createWriteStream(native(target)), { signal });
    } else {
      await copyFile(native(piece.file), native(target), constants.COPYFILE_FICLONE);
      advance({ bytes: piece.size });
    }
    // Annexed content is write-protected, and some file systems have no modes to set.
    await chmod(native(target), (piece.mode & 0o777) | 0o200).catch(() => {});
  }
  advance({ items: 1 });
}

/** Copies a file or folder out of sight, and hands the whole copy to `place`. So a failure leaves no part of it. */
export async function copyIn(
  source: string,
  dataset: Dataset,
  place: (copy: string) => Promise<void>,
): Promise<void> {
  const isFolder = entryAt(source)?.isDirectory();
  const pieces = (isFolder ? [...filesBelow(source)] : ['']).map((path) => pieceOf(source, path));
  const bytes = pieces.reduce((sum, piece) => sum + ('size' in piece ? piece.size : 0), 0);
  if (bytes > ((await freeBytes(dataset.root)) ?? bytes))
    throw new LadingError(
      'disk-full',
      `It needs ${formatBytes(bytes)}, and the disk has less room than that.`,
    );
  task().expect({ bytes, items: pieces.length });
  const copy = join(dataset.gitDir, 'lading', `incoming-${randomUUID()}`);
  try {
    if (isFolder) await mkdir(copy, { recursive: true });
    for (const piece of pieces) await copyPiece(piece, join(copy, piece.path));
    await place(copy);
  } finally {
    await removeTree(copy);
  }
}
