import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describeFiles } from '../../../annex/tracked-files';
import { mergeTextFiles } from '../../../git/merge';
import { GITLINK, type GitEntry, requireObjects } from '../../../git/objects';
import { writeBlobs } from '../../../git/trees';
import type { Dataset } from '../../../model/dataset';
import { isRegular } from '../../../model/status/scan';

const TEXT_LIMIT = 50_000_000;

/** Two new subdatasets are both added at the end of `.gitmodules`, which by lines is a conflict and by sections is none. */
export function mergeSections(texts: string[]): string | null {
  const [mine, base, theirs] = texts.map(
    (text) =>
      new Map(
        text
          .split(/^(?=\[)/m)
          .map((section) => [section.split('\n', 1)[0], section.replace(/(?<!\n)\n*$/, '\n')]),
      ),
  );
  if (!mine || !base || !theirs) return null;
  let merged = '';
  for (const name of new Set([...mine.keys(), ...theirs.keys()])) {
    const [a, old, b] = [mine.get(name), base.get(name), theirs.get(name)];
    if (a !== b && a !== old && b !== old) return null;
    if (name) merged += (a === old ? b : a) ?? '';
  }
  return merged;
}

async function mergeLines(dataset: Dataset, contents: Buffer[]): Promise<Buffer | null> {
  const folder = await mkdtemp(join(dataset.gitDir, 'lading-merge-'));
  try {
    const files = contents.map((_, at) => join(folder, String(at)));
    await Promise.all(files.map((file, at) => writeFile(file, contents[at] ?? '')));
    return await mergeTextFiles(dataset, files);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Joins two changes to one file; `null` if they clash. Annexed content is never merged, nor is a pointer's text. */
export async function mergeFile(
  dataset: Dataset,
  mine: GitEntry,
  base: GitEntry | null,
  theirs: GitEntry,
): Promise<GitEntry | null> {
  const entries = [mine, theirs, ...(base ? [base] : [])];
  if (entries.some(({ mode }) => mode === GITLINK)) return null;
  const files = await describeFiles(dataset, entries);
  const [myKey, theirKey, baseKey] = files.map(({ key }) => key);
  // Locking or unlocking changes the entry and not the content.
  if (theirKey && (theirKey === myKey || theirKey === baseKey)) return mine;
  if (myKey && myKey === baseKey) return theirs;
  if (!entries.every(isRegular) || files.some(({ key, size }) => key || (size ?? 0) > TEXT_LIMIT))
    return null;
  const [a, b, old] = await requireObjects(
    dataset,
    entries.map(({ id }) => id),
  );
  const contents = [a, old, b].map((content) => content ?? Buffer.alloc(0));
  const merged =
    (mine.path === '.gitmodules' ? mergeSections(contents.map(String)) : null) ??
    (await mergeLines(dataset, contents));
  const [id] = merged === null ? [] : await writeBlobs(dataset, [merged]);
  return id ? { path: mine.path, id, mode: mine.mode === base?.mode ? theirs.mode : mine.mode } : null;
}
