import { dirname, join, resolve } from 'node:path';
import { objectPath } from '../../annex/objects';
import type { AnnexedFile } from '../../annex/tracked-files';
import { throwIfCancelled } from '../../runtime/task';
import { entryAt, linkAt } from '../../system/files';
import { annexedOnDisk } from '../annexed-on-disk';
import { type Dataset, datasetAround, readableDatasetAt, realPath } from '../dataset';
import { childrenOf, readableMember, walkHierarchy } from '../hierarchy';
import { trackedFiles } from '../inventory';
import { otherHolders } from './locations';

// A link or pointer that was moved between datasets names a key of which its new dataset knows nothing.

/** The keys whose content is not in this clone, and for which it knows no other holder. */
async function unknownKeys(dataset: Dataset, keys: Iterable<string>): Promise<string[]> {
  const absent = [...new Set(keys)].filter((key) => !objectPath(dataset, key));
  if (absent.length === 0) return [];
  const holders = await otherHolders(dataset, absent);
  return absent.filter((key) => !holders.get(key)?.length);
}

export async function withUnknownKey(dataset: Dataset, files: AnnexedFile[]): Promise<AnnexedFile[]> {
  const unknown = new Set(
    await unknownKeys(
      dataset,
      files.map(({ key }) => key),
    ),
  );
  return files.filter(({ key }) => unknown.has(key));
}

/** The dataset into whose annex a link leads. */
function linkedDataset({ root }: Dataset, path: string): Dataset | null {
  const file = join(root, path);
  if (!entryAt(file)?.isSymbolicLink()) return null;
  const [, folder] = /^(.*)\/\.git\/annex\/objects\//s.exec(linkAt(file)) ?? [];
  const found = folder === undefined ? null : readableDatasetAt(resolve(dirname(file), folder));
  return found && readableDatasetAt(realPath(found.root));
}

function outermost(dataset: Dataset): Dataset {
  const above = dirname(dataset.root);
  const parent = above === dataset.root ? null : datasetAround(above, readableDatasetAt);
  return parent ? outermost(parent) : dataset;
}

/** The other installed datasets of the hierarchy that a dataset lies in, those above it first. */
async function relativesOf(dataset: Dataset): Promise<Dataset[]> {
  const members = (
    await walkHierarchy([{ dataset: outermost(dataset), prefix: '' }], {
      // A key that is not found is refused, so one dataset that cannot be read need not stop the search.
      children: (member) => childrenOf(member).catch(() => []),
      enter: readableMember,
    })
  ).flat();
  return members.map((member) => member.dataset).filter(({ root }) => root !== dataset.root);
}

/**
 * For files whose keys this dataset does not know, the dataset that has each key's content or else knows a holder:
 * the one that a link leads into, or one of the same hierarchy. A key that none knows is left out.
 */
export async function findSources(dataset: Dataset, files: AnnexedFile[]): Promise<Map<string, Dataset>> {
  const sources = new Map<string, Dataset>();
  if (files.length === 0) return sources;
  const linked = files.flatMap(({ path }) => linkedDataset(dataset, path) ?? []);
  const candidates = new Map([...linked, ...(await relativesOf(dataset))].map((one) => [one.root, one]));
  candidates.delete(dataset.root);
  const left = new Set(files.map(({ key }) => key));
  const take = (source: Dataset, has: (key: string) => boolean): void => {
    for (const key of left) if (has(key) && left.delete(key)) sources.set(key, source);
  };
  for (const source of candidates.values()) take(source, (key) => objectPath(source, key) !== null);
  for (const source of candidates.values()) {
    const unknown = new Set(await unknownKeys(source, left).catch(() => left));
    take(source, (key) => !unknown.has(key));
  }
  throwIfCancelled();
  return sources;
}

/**
 * The annexed files at or under `paths`, saved or not, each with the dataset whose records say where its content is.
 * For an unsaved file from another dataset, that is still the other one.
 */
export async function withRecordKeepers(
  dataset: Dataset,
  paths: string[],
): Promise<(AnnexedFile & { keeper: Dataset })[]> {
  const tracked = await trackedFiles(dataset, paths);
  const files = await annexedOnDisk(dataset, paths, tracked);
  const staged = new Map(tracked.map(({ path, key }) => [path, key]));
  const unsaved = files.filter(({ path, key }) => staged.get(path) !== key);
  const sources = await findSources(dataset, await withUnknownKey(dataset, unsaved));
  return files.map((file) => ({ ...file, keeper: sources.get(file.key) ?? dataset }));
}
