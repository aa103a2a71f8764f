import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Parsed, Result } from '@shared/contract';
import { LadingError, toProblem } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { inherits, parseBidsName, subjectOf } from '../../formats/bids-name';
import { json } from '../../formats/description/json';
import { type Data, isData } from '../../formats/description/syntax';
import { decodeFile } from '../../formats/tables/decode';
import { contentFile } from '../../model/content-file';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { namesNow, targetAt } from '../../system/files';

const MOST_BYTES = 5e6;

async function readSidecar(top: Dataset, path: string): Promise<Data> {
  const [file, name] = [await contentFile(top, path), baseName(path)];
  if ((targetAt(file)?.size ?? 0) > MOST_BYTES)
    throw new LadingError(
      'too-large',
      `${name} is larger than the ${formatBytes(MOST_BYTES)} that Lading reads of it.`,
    );
  return json.parse(await text(decodeFile(file, name, { encoding: 'utf-8', encodingGuessed: false })), name);
}

/** A list or a map within another is set in brackets. */
function show(value: unknown, isInner = false): string {
  if (Array.isArray(value)) {
    const items = value.map((item) => show(item, true)).join(', ');
    return isInner || value.length === 0 ? `[${items}]` : items;
  }
  if (!isData(value)) return String(value);
  const fields = Object.entries(value).map(([name, inner]) => `${name}: ${show(inner, true)}`);
  return isInner || fields.length === 0 ? `{${fields.join(', ')}}` : fields.join('\n');
}

/** From the file's own folder up to the one that holds its subject's. None for a file outside the subjects' folders. */
function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let folder = parentPath(path); folder !== ''; folder = parentPath(folder)) {
    folders.push(folder);
    const name = baseName(folder);
    if (subjectOf(name) && !name.includes('_')) return [...folders, parentPath(folder)];
  }
  return [];
}

export async function readSidecars(params: Parsed<'bids.sidecar'>): Promise<Result<'bids.sidecar'>> {
  const top = openDataset(params.dataset);
  const at = await locate(top, params.path);
  const path = joinPath(at.prefix, at.path);
  const file = parseBidsName(baseName(path));
  const paths = (file.extension === '.json' ? [] : foldersAbove(path)).flatMap((folder) =>
    namesNow(join(top.root, folder))
      .map((name) => ({ name, ...parseBidsName(name) }))
      .filter((sidecar) => sidecar.extension === '.json' && inherits(file, sidecar))
      // BIDS allows one in a folder. Of several, the one that says more about the file is the nearer.
      .sort((a, b) => b.entities.size - a.entities.size || (a.name < b.name ? -1 : 1))
      .map(({ name }) => joinPath(folder, name)),
  );
  const result: Result<'bids.sidecar'> = { sidecars: [], fields: [] };
  const known = new Set<string>();
  for (const from of paths) {
    try {
      for (const [name, value] of Object.entries(await readSidecar(top, from))) {
        if (!known.has(name)) result.fields.push({ name, value: show(value), from });
        known.add(name);
      }
      result.sidecars.push({ path: from });
    } catch (error) {
      result.sidecars.push({ path: from, problem: toProblem(error) });
    }
  }
  return result;
}
