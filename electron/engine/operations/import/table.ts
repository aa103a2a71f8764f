import { basename, dirname, join } from 'node:path';
import type { Parsed } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { LRUCache } from 'lru-cache';
import { readTable, type Table } from '../../formats/tables/read';
import { contentFile } from '../../model/content-file';
import { datasetAround, pathIn, readableDatasetAt, realPath } from '../../model/dataset';
import { entryAt, stampOf } from '../../system/files';
import { absolutePath } from '../../system/folders';

/** The window plans again at each change of a format. */
const lastRead = new LRUCache<string, Table>({ max: 1, ttl: 120_000, ttlAutopurge: true });

/** A table in a dataset may be annexed, and then its bytes may be elsewhere or not here. */
async function bytesOf(path: string): Promise<string> {
  if (!entryAt(path)) throw new LadingError('not-found', `There is no table at ${path}.`);
  const around = datasetAround(dirname(path), readableDatasetAt);
  const file = around
    ? await contentFile(around, pathIn(around, path)).catch((error) =>
        hasCode(error, 'bad-path') ? realPath(path) : Promise.reject(error),
      )
    : realPath(path);
  if (!entryAt(file)?.isFile()) throw new LadingError('not-a-file', `${path} is not a file.`);
  return file;
}

/** One stray byte makes a UTF-8 file pass for a code page, and its accents would be garbled in file names for good. */
function requireOneEncoding(name: string, { rows, detected }: Table): void {
  const garbled =
    detected.encodingGuessed &&
    rows.find(({ cells }) => cells.some((cell) => /[ÂÃ][\u00a0-\u00bf]|â€/.test(cell)));
  if (!garbled) return;
  throw new LadingError(
    'bad-encoding',
    `${name} mixes encodings: line ${garbled.line} looks like UTF-8, but not all of the file is. Save it again as UTF-8, or name its encoding.`,
  );
}

export async function readUrlTable({ table, encoding }: Parsed<'import.table'>): Promise<Table> {
  const name = basename(table);
  const file = await bytesOf(join(realPath(dirname(absolutePath(table))), name));
  const about = JSON.stringify([file, name, stampOf(file), encoding]);
  const read = lastRead.get(about) ?? (await readTable(file, { name, encoding, forImport: true }));
  requireOneEncoding(name, read);
  lastRead.set(about, read);
  if (read.rows.length === 0)
    throw new LadingError('empty-table', `${name} is empty: it has no rows below its header.`);
  return read;
}
