import { join } from 'node:path';
import { eachObject, treeEntries } from '../git/objects';
import { listRefs } from '../git/refs';
import type { WorkTree } from '../git/repository';
import { namesIn, readTextIfPresent } from '../system/files';
import { escapeKey, hashDirLower } from './keys';

/** Above this many files, listing the branch once beats looking each one up in its 4,096-entry root. */
const LIST_ABOVE = 1500;
const ANNEX_BRANCHES = /^refs\/(heads\/(synced\/)?|remotes\/.+\/)git-annex$/;

/** The tips of the local git-annex branch and of every fetched one. */
export async function branchTips(dataset: WorkTree): Promise<string[]> {
  return [...new Set((await listRefs(dataset, ANNEX_BRANCHES)).values())];
}

/** The branch file that holds a key's log; `suffix` is `.log`, `.log.web`, `.log.met` and so on. */
export function keyLogPath(key: string, suffix: string): string {
  return `${hashDirLower(key)}/${escapeKey(key)}${suffix}`;
}

async function blobNames(
  dataset: WorkTree,
  tip: string,
  paths: string[],
): Promise<[path: string, name: string][]> {
  if (paths.length <= LIST_ABOVE) return paths.map((path) => [path, `${tip}:${path}`]);
  const wanted = new Set(paths);
  return (await treeEntries(dataset, tip)).flatMap(({ path, id }) => (wanted.has(path) ? [[path, id]] : []));
}

/**
 * Files of the git-annex branch as git-annex would see them after a merge, without making one:
 * the lines of the local branch, the fetched ones and the journal together. Missing files are left out.
 */
export async function readBranchFiles(dataset: WorkTree, paths: string[]): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  const append = (path: string, text: string | null | undefined): void => {
    if (text && texts.get(path) !== text)
      texts.set(path, texts.has(path) ? `${texts.get(path)}\n${text}` : text);
  };
  // The journal is read first: were it committed in between, its lines would otherwise be in neither.
  for (const journal of ['journal', 'journal-private']) {
    const folder = join(dataset.commonDir, 'annex', journal);
    const pending = new Set(await namesIn(folder));
    for (const path of pending.size > 0 ? paths : []) {
      const name = path.replaceAll('_', '__').replaceAll('/', '_');
      if (pending.has(name)) append(path, await readTextIfPresent(join(folder, name)));
    }
  }
  for (const tip of paths.length > 0 ? await branchTips(dataset) : []) {
    const blobs = await blobNames(dataset, tip, paths);
    const contents = new Map<string, string | undefined>();
    const names = [...new Set(blobs.map(([, name]) => name))];
    await eachObject(dataset, names, (content, index) =>
      contents.set(names[index] ?? '', content?.toString()),
    );
    for (const [path, name] of blobs) append(path, contents.get(name));
  }
  return texts;
}
