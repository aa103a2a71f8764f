import { baseName } from '@shared/paths';
import { describeFiles } from '../../annex/tracked-files';
import { GITLINK, type GitEntry } from '../../git/objects';
import type { TreeChange } from '../../git/raw-diff';
import { similarFiles } from '../../git/trees';
import type { Dataset } from '../../model/dataset';

/** Pairs paths that `nameOf` calls the same, each at most once, and takes them out of both sets. */
function pairUp(
  gone: Set<GitEntry>,
  come: Set<GitEntry>,
  nameOf: (entry: GitEntry) => string,
  renames: Map<string, string>,
): void {
  const sources = new Map<string, GitEntry[]>();
  for (const entry of [...gone].reverse()) {
    const name = nameOf(entry);
    if (!sources.get(name)?.push(entry)) sources.set(name, [entry]);
  }
  for (const entry of come) {
    const source = sources.get(nameOf(entry))?.pop();
    if (!source) continue;
    renames.set(entry.path, source.path);
    gone.delete(source);
    come.delete(entry);
  }
}

/** With the paths that are left of files whose text git holds, among those that went and those that came. */
async function unchangedMoves(dataset: Dataset, changes: TreeChange[]) {
  const gone = new Set(changes.flatMap(({ before, after }) => (before && !after ? [before] : [])));
  const come = new Set(changes.flatMap(({ before, after }) => (after && !before ? [after] : [])));
  const renames = new Map<string, string>();
  if (gone.size === 0 || come.size === 0) return { renames, gone: [], come: [] };
  // A partial clone lacks old blobs. Their ids still show most renames.
  let isWhole = true;
  const blobs = [...gone, ...come].filter(({ mode }) => mode !== GITLINK);
  const described = await describeFiles(dataset, blobs, () => {
    isWhole = false;
  });
  const files = new Map(described.map((file) => [file.path, file]));
  const contentOf = ({ path, id }: GitEntry): string => files.get(path)?.key ?? id;
  // Among equal files, as sidecars often are, one that kept its name is the likeliest.
  pairUp(gone, come, (entry) => `${contentOf(entry)}/${baseName(entry.path)}`, renames);
  pairUp(gone, come, contentOf, renames);
  const inGit = (entries: Set<GitEntry>): string[] =>
    [...entries].flatMap(({ path }) => (isWhole && files.get(path)?.key === null ? [path] : []));
  return { renames, gone: inGit(gone), come: inGit(come) };
}

/** Old paths by new ones. git cannot see that an annexed file moved to another depth, as its link changes; the key can. */
export async function renamesIn(dataset: Dataset, changes: TreeChange[]): Promise<Map<string, string>> {
  return (await unchangedMoves(dataset, changes)).renames;
}

/** As `renamesIn`, and also files in git that were edited as they moved. Annexed files never are: their pointers only look alike. */
export async function renamesBetween(
  dataset: Dataset,
  from: string,
  to: string,
  changes: TreeChange[],
): Promise<Map<string, string>> {
  const { renames, ...left } = await unchangedMoves(dataset, changes);
  if (left.gone.length === 0 || left.come.length === 0) return renames;
  const [gone, come] = [new Set(left.gone), new Set(left.come)];
  for (const [source, path] of await similarFiles(dataset, from, to))
    if (gone.has(source) && come.has(path)) renames.set(path, source);
  return renames;
}
