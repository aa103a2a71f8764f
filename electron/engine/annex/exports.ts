import { GITLINK, objectSizes, treeEntries } from '../git/objects';
import type { WorkTree } from '../git/repository';
import { readBranchFiles } from './branch';
import { parseTimedLog } from './logs';
import { describeFiles } from './tracked-files';

const EXPORT_LOG = 'export.log';

/** `<time> <exporter>:<remote> <tree> <unfinished trees…>`: the trees whose files the remote with this uuid may hold. */
export function exportedTrees(log: string | undefined, uuid: string): string[] {
  const trees = [...parseTimedLog(log)].flatMap(([pair, ids]) =>
    pair.endsWith(`:${uuid}`) ? ids.split(' ') : [],
  );
  return [...new Set(trees)].filter((id) => /^[\da-f]{40}([\da-f]{24})?$/.test(id));
}

/** By key, its paths in what was exported to a remote. A tree that this clone lacks is passed over. */
export async function readExportedPaths(dataset: WorkTree, uuid: string): Promise<Map<string, string[]>> {
  const trees = exportedTrees((await readBranchFiles(dataset, [EXPORT_LOG])).get(EXPORT_LOG), uuid);
  const sizes = await objectSizes(dataset, trees);
  const paths = new Map<string, string[]>();
  for (const tree of trees.filter((_, at) => !Number.isNaN(sizes[at]))) {
    const entries = (await treeEntries(dataset, tree)).filter(({ mode }) => mode !== GITLINK);
    for (const { key, path } of await describeFiles(dataset, entries, () => {}))
      if (key && !paths.get(key)?.push(path)) paths.set(key, [path]);
  }
  return paths;
}
