import { basename, dirname, sep } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { ExportFormat } from '@shared/contract/dataset';
import { LadingError, toProblem } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { cleanPath, covers, parentPath, withFolders } from '@shared/paths';
import { objectFile } from '../../../annex/objects';
import { requireCommit } from '../../../git/refs';
import { absentAmong, amountOf } from '../../../model/amounts';
import { openDataset, realPath } from '../../../model/dataset';
import type { Revision } from '../../../model/revision';
import { someNames, unsavedPaths } from '../../../model/status/clean';
import { getPastFiles } from '../../../operations/get/past-files';
import { Installer } from '../../../operations/install/install';
import { buildInPlace, requireEmpty } from '../../../operations/install/staging';
import { Tally } from '../../../runtime/tally';
import { task } from '../../../runtime/task';
import { entryAt, freeBytes } from '../../../system/files';
import { hasRawBytes } from '../../../system/raw-bytes';
import { isUnfitName } from '../../../system/spelling';
import { collectFiles, type Exported } from './collect';
import { readInTurn } from './read';
import { PACKED, WRITERS } from './write';

type Selection = Parsed<'dataset.exportPlan'>;

const isArchive = (format: ExportFormat): boolean => format === 'zip' || format === 'tar.gz';

async function versionOf(params: Selection): Promise<Revision> {
  const dataset = openDataset(params.dataset);
  return { dataset, prefix: '', commit: await requireCommit(dataset, params.revision) };
}

/** What the selection has on disk, but the last saved version has otherwise. */
async function unsavedIn({ dataset }: Revision, { revision, paths = [''] }: Selection): Promise<string[]> {
  if (revision !== undefined) return [];
  const wanted = new Set(paths.map(cleanPath));
  const leading = withFolders(wanted);
  const unsaved = await unsavedPaths(dataset);
  // A subdataset is listed beside what is unsaved in it.
  const explained = withFolders(unsaved.map(parentPath));
  return unsaved.filter((path) => !explained.has(path) && (covers(wanted, path) || leading.has(path)));
}

export async function planExport(params: Selection): Promise<Result<'dataset.exportPlan'>> {
  const top = await versionOf(params);
  const { files, links, holdsSubdatasets, leftOut, unread, unknown } = await collectFiles(top, params);
  if (params.destination !== undefined) {
    await requireFree(realPath(params.destination), params.format);
    await requireRoom(realPath(params.destination), files, params.format);
  }
  return {
    total: amountOf(files),
    missing: amountOf(await absentAmong(files)),
    unknownSizes: files.filter(({ size }) => size === null).length,
    holdsSubdatasets,
    notInstalled: unread.length,
    leftOut: leftOut.length,
    links,
    unknown: unknown.map(([path]) => path),
    unsaved: await unsavedIn(top, params),
    freeBytes: await freeBytes(top.dataset.root),
  };
}

async function requireFree(destination: string, format: ExportFormat): Promise<void> {
  if (destination.split(sep).some((name) => name.toLowerCase() === '.git'))
    throw new LadingError('bad-path', `${destination} is inside git's own folder.`);
  if (!isArchive(format)) await requireEmpty(destination);
  else if (entryAt(destination))
    throw new LadingError('destination-exists', `${destination} exists already. Choose another name.`);
}

/** Why a format cannot hold a name, if it cannot. */
function objectionTo(path: string, format: ExportFormat): string | false {
  if (format !== 'folder' && hasRawBytes(path)) return 'Its name is not UTF-8. Export to a folder instead.';
  if (format === 'zip' && path.includes('\\'))
    return 'A zip archive allows no backslash in a name. Choose tar.gz instead.';
  return (
    !isArchive(format) && isUnfitName(path) && 'Windows does not allow its name. Export an archive instead.'
  );
}

/** Only what is packed already is known to keep its size in an archive. */
async function requireRoom(destination: string, files: Exported[], format: ExportFormat): Promise<void> {
  const { bytes } = amountOf(isArchive(format) ? files.filter(({ path }) => PACKED.test(path)) : files);
  let folder = destination;
  while (!entryAt(folder) && dirname(folder) !== folder) folder = dirname(folder);
  const free = await freeBytes(folder);
  if (free !== null && free < bytes)
    throw new LadingError(
      'disk-full',
      `The export needs at least ${formatBytes(bytes)}, and only ${formatBytes(free)} is free in ${folder}.`,
    );
}

export async function exportDataset(params: Parsed<'dataset.export'>): Promise<Result<'dataset.export'>> {
  const { format } = params;
  const [top, destination] = [await versionOf(params), realPath(params.destination)];
  await requireFree(destination, format);
  const installer = new Installer(top.dataset);
  const { files, links, leftOut, unread, unknown } = await collectFiles(top, params, installer);
  const tally = new Tally();
  tally.failures.push(...installer.tally.failures);
  for (const [path, why] of [...unread, ...unknown])
    if (!tally.failures.some((failure) => failure.path === path)) tally.fail(path, why);
  for (const { path } of files) {
    const objection = objectionTo(path, format);
    if (objection) tally.fail(path, new LadingError('bad-name', objection));
  }
  if (tally.failures.length === 0) {
    if (files.length === 0) throw new LadingError('no-match', 'The selection holds no saved file to export.');
    await requireRoom(destination, files, format);
    await getPastFiles(files, tally);
  }
  if (tally.failures.length > 0) {
    tally.note('Nothing was exported, since it would not have been whole.');
    return { ...tally.report(), done: 0, skipped: 0 };
  }
  for (const file of files)
    if (file.key) file.size ??= objectFile(file.dataset, file.key)?.stats.size ?? null;
  const { bytes } = amountOf(files);
  const unsaved = await unsavedIn(top, params);
  task().phase('Writing');
  task().expect({ items: files.length, bytes });
  const name = basename(destination)
    .replace(/\.(zip|tar\.gz|tgz)$/i, '')
    .replace(/^\.*$|[\\:]/g, '_');
  await buildInPlace(destination, (target) => WRITERS[format](readInTurn(files), target, name)).catch(
    (error) => {
      const { code, detail } = toProblem(error);
      if (code !== 'disk-full') throw error;
      throw new LadingError(code, `There is no room left for ${destination}, so nothing was exported.`, {
        detail,
      });
    },
  );
  tally.done = files.length;
  tally.skipped = links.length;
  tally.note(`Exported ${plural(files.length, 'file')} (${formatBytes(bytes)}) to ${destination}.`);
  if (unsaved.length > 0)
    tally.note(`It is the saved version, without the changes to ${someNames(unsaved)}.`);
  if (links.length > 0)
    tally.note(`Links that lead to no file of the dataset were left out: ${someNames(links)}.`);
  if (leftOut.length > 0) tally.note(`Subdatasets were left out: ${someNames(leftOut.sort())}.`);
  return tally.report();
}
