import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { joinPath } from '@shared/paths';
import * as z from 'zod';
import { type Dataset, openDataset } from '../../model/dataset';
import type { Member } from '../../model/subdatasets';
import { entryAt, namesIn, readTextIfPresent, writeAtomically } from '../../system/files';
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

export interface Leaving extends Member, Pick<AsideItem, 'path' | 'staged'> {
  /** The path counts as empty, even if a folder of that name has taken its place. */
  gone?: boolean;
}

/** Moves paths out of their work trees. The list is written first, so an interruption loses nothing. */
export async function setAside(top: Dataset, title: string, leaving: Leaving[]): Promise<void> {
  if (leaving.length === 0) return;
  const folder = asideFolder(top, `${Date.now()}-${randomUUID().slice(0, 8)}`);
  const files = leaving.map(({ dataset, path, gone }) =>
    !gone && entryAt(join(dataset.root, path)) ? join(dataset.root, path) : null,
  );
  const contents: Manifest = {
    version: VERSION,
    title,
    time: Date.now(),
    bytes: files.reduce((sum, file) => sum + (file ? bytesAt(file) : 0), 0),
    items: leaving.map(({ prefix, path, staged }, at) => ({
      path: joinPath(prefix, path),
      kept: files[at] !== null,
      staged,
    })),
  };
  await writeAtomically(join(folder, 'list.json'), JSON.stringify(contents));
  for (const [at, file] of files.entries()) if (file) await moveOnDisk(file, join(folder, String(at)));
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
