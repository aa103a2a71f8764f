import { describeFiles } from '../../annex/tracked-files';
import { GITLINK } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import type { Dataset } from '../../model/dataset';

/** Old paths by new ones. git cannot see that an annexed file moved to another depth, as its link changes; the key can. */
export async function renamesIn(dataset: Dataset, changes: TreeChange[]): Promise<Map<string, string>> {
  const gone = changes.flatMap(({ before, after }) => (before && !after ? [before] : []));
  const come = changes.flatMap(({ before, after }) => (after && !before ? [after] : []));
  const renames = new Map<string, string>();
  if (gone.length === 0 || come.length === 0) return renames;
  const files = await describeFiles(
    dataset,
    [...gone, ...come].filter(({ mode }) => mode !== GITLINK),
    // A partial clone lacks old blobs. Their ids still show most renames.
    () => {},
  );
  const keys = new Map(files.map(({ path, key }) => [path, key]));
  const sources = new Map(gone.map(({ path, id }) => [keys.get(path) ?? id, path]));
  for (const { path, id } of come) {
    const from = sources.get(keys.get(path) ?? id);
    if (from !== undefined) renames.set(path, from);
    sources.delete(keys.get(path) ?? id);
  }
  return renames;
}
