import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import type { Parsed, Result } from '@shared/contract';
import { hasCode, LadingError } from '@shared/errors';
import { formatNumber, plural, shortId } from '@shared/format';
import { baseName } from '@shared/paths';
import { withUnpacked } from '../../formats/bytes';
import { compareTables } from '../../formats/tables/compare';
import { describeDetected, readTable, type Table } from '../../formats/tables/read';
import { openTreeSource } from '../../model/tree-source';
import type { NamedFile } from '../../operations/preview/sources';
import { withContent } from '../../operations/preview/with-file';
import { throwIfCancelled } from '../../runtime/task';

/** Both versions are held in memory. */
const LIMITS = { maxRows: 2_000_000, maxCharacters: 60_000_000 };
const PIECE = 1 << 20;
const NO_TABLE = { columns: [], rows: [] };

type Params = Parsed<'table.compare'>;

/** `null` if there is no such file, and 'empty' for one that has no table in it yet. */
async function readVersion(
  file: NamedFile,
  { encoding, delimiter, headerLine }: Params,
): Promise<Table | 'empty' | null> {
  const source = await openTreeSource(file);
  const content = await source
    .content(file.path)
    .catch((error) => (hasCode(error, 'not-found') ? null : Promise.reject(error)));
  if (!content) return null;
  const name = baseName(file.path);
  const options = {
    name,
    encoding,
    delimiter,
    headerLine,
    decimalComma: false,
    keepBadRows: true,
    keepAll: true,
    ...LIMITS,
  };
  const table = await withContent(content, name, (bytes) =>
    withUnpacked(bytes, (unpacked) => readTable(unpacked, options)),
  ).catch((error) => (hasCode(error, 'empty-table') ? ('empty' as const) : Promise.reject(error)));
  if (table === 'empty' || table.complete) return table;
  throw new LadingError(
    'too-large',
    `${name}${source.commit ? ` in ${shortId(source.commit)}` : ''} has more than 2 million rows or 60 million characters, which is too much to compare by cell.`,
  );
}

/** Stands for the bytes of a version, unpacked. */
async function digestOf(file: NamedFile): Promise<string> {
  const content = await (await openTreeSource(file)).content(file.path);
  const hash = createHash('sha256');
  await withContent(content, baseName(file.path), (bytes) =>
    withUnpacked(bytes, async (unpacked) => {
      for (
        let at = 0, piece = await unpacked.read(0, PIECE);
        piece.length > 0;
        piece = await unpacked.read(at, PIECE)
      ) {
        hash.update(piece);
        at += piece.length;
      }
    }),
  );
  return hash.digest('hex');
}

const titleOf = (table: Table | 'empty' | null): string =>
  table && table !== 'empty' ? table.detected.title.join('\n') : '';

function notesOn(table: Table | 'empty' | null): string[] {
  if (!table || table === 'empty') return [];
  const bad = table.rows.flatMap(({ problem }) => problem ?? []);
  const more = bad.length > 1 ? ` So it is with ${plural(bad.length - 1, 'more row')}.` : '';
  return [
    ...describeDetected(table.detected),
    ...bad
      .slice(0, 1)
      .map(
        (first) =>
          `${first}${more} Missing cells count as empty, and extra ones are compared in numbered columns.`,
      ),
  ];
}

export async function compareTable(params: Params): Promise<Result<'table.compare'>> {
  const { dataset, path, from, to } = params;
  const first = { dataset, path: params.fromPath ?? path, revision: from };
  const second = { dataset: params.other ?? dataset, path, revision: to ?? undefined };
  const [before, after] = [await readVersion(first, params), await readVersion(second, params)];
  if (!before && !after) throw new LadingError('not-found', `Neither version has a file "${path}".`);
  const tableOf = (version: Table | 'empty' | null) => (version && version !== 'empty' ? version : NO_TABLE);
  const pause = async (): Promise<void> => {
    await breathe();
    throwIfCancelled();
  };
  const found = await compareTables(tableOf(before), tableOf(after), { ...params, pause });
  const { key, repeatedKeys, changedCells, changedCellCount } = found;
  const [earlier, later] = [notesOn(before), notesOn(after)];
  const isRetitled = before && after && titleOf(before) !== titleOf(after);
  const seemsSame =
    !(isRetitled || found.reorderedRows || found.reorderedColumns) &&
    changedCellCount +
      found.addedRows +
      found.removedRows +
      found.addedColumns.length +
      found.removedColumns.length ===
      0;
  const notes = [
    Boolean(isRetitled) && 'The lines above the header differ.',
    seemsSame &&
      (!before || !after || (await digestOf(first)) !== (await digestOf(second))) &&
      'The files are not the same. They differ outside the values, as in quotes, empty rows, line ends, the encoding or spaces in the header.',
    key.length === 0 &&
      found.changedRows + found.addedRows + found.removedRows > 0 &&
      tableOf(before).rows.length * tableOf(after).rows.length > 0 &&
      'No key tells the rows apart. A row counts as changed if it kept its place and at least half of its cells, and otherwise as removed and added.',
    repeatedKeys > 0 &&
      `${plural(repeatedKeys, 'row repeats', 'rows repeat')} another's ${key.join(', ')}. Among rows with one key, the most similar are matched.`,
    params.limit > 0 &&
      changedCells.length < changedCellCount &&
      `Only the first ${formatNumber(changedCells.length)} of ${formatNumber(changedCellCount)} changed cells are listed.`,
    ...earlier.map((note) => (later.includes(note) ? note : `In the first version: ${note}`)),
    ...later.map((note) => !earlier.includes(note) && `In the second version: ${note}`),
  ];
  return { ...found, notes: notes.filter((note) => note !== false) };
}
