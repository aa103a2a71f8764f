import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import * as z from 'zod';
import { requireObjects } from '../../git/objects';
import { type Dataset, groupBy, openDataset, pathIn } from '../../model/dataset';
import { someNames } from '../../model/status/clean';
import { Tally } from '../../runtime/tally';
import { entryAt, namesIn, readTextIfPresent, writeAtomically } from '../../system/files';
import { native } from '../../system/raw-bytes';
import { filesBelow, moveOnDisk } from './work-tree';

// What Lading takes out of a work tree is moved into the git folder, so that it can be brought back.

const VERSION = 1;
const PATHS_SHOWN = 5;

const item = z.object({
  path: z.string(),
  /** Whether anything was on disk. It is kept under the item's number. */
  kept: z.boolean(),
  /** What the index held, if that was changed too. */
  staged: z
    .object({ mode: z.string().regex(/^\d{6}$/), id: z.string().regex(/^[0-9a-f]+$/) })
    .nullable()
    .optional(),
});
export type AsideItem = z.infer<typeof item>;

const manifest = z.object({
  version: z.literal(VERSION),
  title: z.string(),
  time: z.number(),
  bytes: z.number(),
  items: z.array(item),
});
type Manifest = z.infer<typeof manifest>;

export const asideFolder = (top: Dataset, id = ''): string => join(top.gitDir, 'lading', 'discarded', id);

function bytesAt(path: string): number {
  const entry = entryAt(path);
  if (!entry?.isDirectory()) return entry?.isFile() ? entry.size : 0;
  return [...filesBelow(path)].reduce((sum, file) => sum + bytesAt(join(path, file)), 0);
}

/** In whose Discarded a job keeps what it takes out, under which title, and in which report it says so. */
export interface Keeping {
  top: Dataset;
  title: string;
  tally: Tally;
}

/** Without a tally, only the job's log says what was kept. */
export function keepingIn(top: Dataset, title: string, tally = new Tally()): Keeping {
  return { top, title, tally };
}

export interface Leaving extends Pick<AsideItem, 'path' | 'staged'> {
  dataset: Dataset;
  /** Where the bytes are, if not at the path. `null` says that there are none, even if a folder has taken the name. */
  from?: string | null;
  /** Only the index has `staged`. git prunes such a blob in time, so its bytes are kept too. */
  stagedOnly?: boolean;
}

export const stagedFile = (file: string): string => `${file}.staged`;

export function noteKept({ tally }: Keeping, paths: string[]): void {
  if (paths.length > 0)
    tally.note(`What was unsaved in ${someNames(paths)} is kept in Changes, under Discarded.`);
}

/**
 * Moves paths out of their work trees, or with `copy` leaves them there too. The list is written first, so an
 * interruption loses nothing. Returns the folder that holds them.
 */
export async function setAside(
  keeping: Keeping,
  leaving: Leaving[],
  { announce = false, copy = false } = {},
): Promise<string | null> {
  if (leaving.length === 0) return null;
  const { top, title } = keeping;
  const folder = asideFolder(top, `${Date.now()}-${randomUUID().slice(0, 8)}`);
  const files = leaving.map(({ dataset, path, from = join(dataset.root, path) }) =>
    from && entryAt(from) ? from : null,
  );
  const contents: Manifest = {
    version: VERSION,
    title,
    time: Date.now(),
    bytes: files.reduce((sum, file) => sum + (file ? bytesAt(file) : 0), 0),
    items: leaving.map(({ dataset, path, staged }, at) => ({
      path: joinPath(pathIn(top, dataset.root), path),
      kept: files[at] !== null,
      staged,
    })),
  };
  await writeAtomically(join(folder, 'list.json'), JSON.stringify(contents));
  const onlyStaged = leaving.flatMap(({ dataset, staged, stagedOnly }, at) =>
    staged && stagedOnly ? [{ dataset, id: staged.id, file: stagedFile(join(folder, String(at))) }] : [],
  );
  for (const [dataset, blobs] of groupBy(onlyStaged, (blob) => blob.dataset)) {
    const bytes = await requireObjects(
      dataset,
      blobs.map(({ id }) => id),
    );
    for (const [at, { file }] of blobs.entries()) await writeFile(file, bytes[at] ?? '');
  }
  for (const [at, file] of files.entries()) {
    const place = join(folder, String(at));
    if (file)
      await (copy ? copyFile(native(file), place, constants.COPYFILE_FICLONE) : moveOnDisk(file, place));
  }
  if (announce)
    noteKept(
      keeping,
      contents.items.map(({ path }) => path),
    );
  return folder;
}

/** `null` if there is none, or if it is damaged or of a later version; then it is left alone. */
async function readManifest(top: Dataset, id: string): Promise<Manifest | null> {
  const text = await readTextIfPresent(join(asideFolder(top, id), 'list.json'));
  try {
    return manifest.parse(JSON.parse(text ?? ''));
  } catch {
    return null;
  }
}

export async function requireManifest(top: Dataset, id: string): Promise<Manifest> {
  const found = await readManifest(top, id);
  if (!found)
    throw new LadingError(
      'not-found',
      'Those discarded changes are no longer kept, or were kept by a later Lading.',
    );
  return found;
}

export async function listDiscarded(
  params: Parsed<'changes.discarded'>,
): Promise<Result<'changes.discarded'>> {
  const top = openDataset(params.dataset);
  const discarded = [];
  for (const id of (await namesIn(asideFolder(top))).sort().reverse()) {
    const found = await readManifest(top, id);
    if (!found) continue;
    const { title, time, bytes, items } = found;
    discarded.push({
      id,
      title,
      time,
      bytes,
      count: items.length,
      paths: items.slice(0, PATHS_SHOWN).map(({ path }) => path),
    });
  }
  return { discarded };
}
