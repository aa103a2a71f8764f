import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { hasCode, LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { cleanPath, joinPath } from '@shared/paths';
import { keyOfPointer, POINTER_LIMIT } from '../../annex/keys';
import { objectPath } from '../../annex/objects';
import { unpackXz } from '../../formats/xz';
import { objectSizes, readObjects } from '../../git/objects';
import { digestOf } from '../../system/digest';
import { entryAt } from '../../system/files';
import type { Dataset } from '../dataset';
import {
  brokenRecord,
  parseJson,
  RECORD_LIMIT,
  type RecordFields,
  type RunRecord,
  recordJson,
  toRecord,
} from './record';
import { runSettings } from './settings';

/** Room for 100,000 runs with 2 kB each. */
const ALL_SIDECARS_LIMIT = 200e6;

export interface SidecarReference {
  commit: string;
  id: string;
}

export function sidecarId(fields: RecordFields): string {
  return digestOf(recordJson(fields), 'md5');
}

const DEFAULT_FOLDER = '.datalad/runinfo';

export async function sidecarFolder(dataset: Dataset): Promise<string> {
  return cleanPath((await runSettings(dataset)).get('datalad.run.record-directory') ?? DEFAULT_FOLDER);
}

const tooLarge = (): LadingError => brokenRecord(`its sidecar is larger than ${formatBytes(RECORD_LIMIT)}`);

async function packedContent(dataset: Dataset, path: string, blob: Buffer): Promise<Buffer> {
  const key = blob.length <= POINTER_LIMIT ? keyOfPointer(blob.toString()) : null;
  if (!key) return blob;
  const content = objectPath(dataset, key);
  if (content) {
    if ((entryAt(content)?.size ?? 0) > RECORD_LIMIT) throw tooLarge();
    return readFile(content);
  }
  const listed = entryAt(join(dataset.root, path));
  throw new LadingError(
    'record-absent',
    'This run keeps its record in a sidecar file, whose content is not here.',
    listed && {
      fix: fixBy('Get the record', 'content.get', { dataset: dataset.root, paths: [path] }),
    },
  );
}

/** `budget` counts down what one history may unpack: a small sidecar can be named by any number of commits. */
async function unpackRecord(packed: Buffer, budget: { bytes: number }): Promise<RunRecord> {
  if (budget.bytes <= 0)
    throw brokenRecord(
      `the sidecars of this history hold more than ${formatBytes(ALL_SIDECARS_LIMIT)} together`,
    );
  const text = await unpackXz(packed, RECORD_LIMIT).catch(() => {
    throw brokenRecord('its sidecar is not a whole XZ file');
  });
  budget.bytes -= text?.length ?? RECORD_LIMIT;
  if (text === null) throw tooLarge();
  return toRecord(parseJson(text.toString().split('\n', 1)[0] ?? ''));
}

/** Each sidecar's record, or why it cannot be read. Two git calls serve them all. */
export async function readSidecars(
  dataset: Dataset,
  references: SidecarReference[],
): Promise<(RunRecord | Error)[]> {
  if (references.length === 0) return [];
  const folder = await sidecarFolder(dataset).catch((error) =>
    hasCode(error, 'bad-path') ? DEFAULT_FOLDER : Promise.reject(error),
  );
  const usable = (id: string): boolean => /^[\w-]+$/.test(id) && !folder.includes('\n');
  // A sidecar saved later than its run is found at HEAD.
  const names = references.flatMap(({ commit, id }) =>
    [commit, 'HEAD'].map((revision) => (usable(id) ? `${revision}:${joinPath(folder, id)}` : 'HEAD:.git')),
  );
  const sizes = await objectSizes(dataset, names);
  const found = references.map((_, index) => index * 2 + (Number.isNaN(sizes[index * 2]) ? 1 : 0));
  const blobs = await readObjects(
    dataset,
    found.map((at) => ((sizes[at] ?? 0) <= RECORD_LIMIT && names[at]) || 'HEAD:.git'),
  );
  const budget = { bytes: ALL_SIDECARS_LIMIT };
  const records: (RunRecord | Error)[] = [];
  for (const [index, { id }] of references.entries()) {
    try {
      const blob = blobs[index];
      if ((sizes[found[index] ?? 0] ?? 0) > RECORD_LIMIT) throw tooLarge();
      if (!blob) throw brokenRecord('its sidecar file is missing');
      records.push(await unpackRecord(await packedContent(dataset, joinPath(folder, id), blob), budget));
    } catch (error) {
      records.push(error as Error);
    }
  }
  return records;
}
