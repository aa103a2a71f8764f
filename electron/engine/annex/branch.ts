import { join } from 'node:path';
import { readingFrom } from '../git/object-folder';
import { eachObject, treeEntries } from '../git/objects';
import { listRefs, listRefsAt } from '../git/refs';
import type { WorkTree } from '../git/repository';
import { namesIn, namesNow, readTextIfPresent } from '../system/files';
import { escapeKey, hashDirLower, unescapeKey } from './keys';
import { branchPath, parseTuning, TUNING_LOG, type Tuning } from './tuning';

/** Above this many files, listing the branch once beats looking each one up in its 4,096-entry root. */
const LIST_ABOVE = 1500;
const JOURNALS = ['journal', 'journal-private'];
const ANNEX_BRANCHES = /^refs\/(heads\/(synced\/)?|remotes\/.+\/)git-annex$/;

/** The tips of the local git-annex branch and of every fetched one. */
export async function branchTips(dataset: WorkTree): Promise<string[]> {
  return [...new Set((await listRefs(dataset, ANNEX_BRANCHES)).values())];
}

/** The branch file that holds a key's log, if the annex is not tuned; `suffix` is `.log`, `.log.web`, `.log.met` and so on. */
export function keyLogPath(key: string, suffix: string): string {
  return `${hashDirLower(key)}/${escapeKey(key)}${suffix}`;
}

async function blobNames(
  dataset: WorkTree,
  tip: string,
  paths: string[],
  isHere: boolean,
): Promise<[path: string, name: string][]> {
  if (!isHere || paths.length <= LIST_ABOVE) return paths.map((path) => [path, `${tip}:${path}`]);
  const wanted = new Set(paths);
  return (await treeEntries(dataset, tip)).flatMap(({ path, id }) => (wanted.has(path) ? [[path, id]] : []));
}

async function unfetchedTips(dataset: WorkTree, gitDir: string): Promise<string[]> {
  const known = await branchTips(dataset);
  const tips = [...(await listRefsAt(gitDir))].flatMap(([ref, id]) => (ANNEX_BRANCHES.test(ref) ? id : []));
  return [...new Set(tips)].filter((id) => !known.includes(id));
}

async function readExactly(dataset: WorkTree, paths: string[], other?: string): Promise<Map<string, string>> {
  const texts = new Map<string, string>();
  const append = (path: string, text: string | null | undefined): void => {
    if (text && texts.get(path) !== text)
      texts.set(path, texts.has(path) ? `${texts.get(path)}\n${text}` : text);
  };
  // The journal is read first: were it committed in between, its lines would otherwise be in neither.
  for (const journal of JOURNALS) {
    const folder = join(other ?? dataset.commonDir, 'annex', journal);
    const pending = new Set(namesNow(folder));
    for (const path of pending.size > 0 ? paths : []) {
      const name = path.replaceAll('_', '__').replaceAll('/', '_');
      if (pending.has(name)) append(path, await readTextIfPresent(join(folder, name)));
    }
  }
  if (paths.length === 0) return texts;
  for (const tip of await (other ? unfetchedTips(dataset, other) : branchTips(dataset))) {
    const blobs = await blobNames(dataset, tip, paths, !other);
    const contents = new Map<string, string | undefined>();
    const names = [...new Set(blobs.map(([, name]) => name))];
    await eachObject(
      dataset,
      names,
      (content, index) => contents.set(names[index] ?? '', content?.toString()),
      other ? readingFrom(join(other, 'objects')) : undefined,
    );
    for (const [path, name] of blobs) append(path, contents.get(name));
  }
  return texts;
}

/**
 * Files of the git-annex branch as git-annex would see them after a merge, without making one:
 * the lines of the local branch, the fetched ones and the journal together. Missing files are left out.
 * A key's logs are asked for and given by `keyLogPath`, wherever a tuned annex keeps them.
 */
export async function readBranchFiles(dataset: WorkTree, paths: string[]): Promise<Map<string, string>> {
  if (!paths.some((path) => path.includes('/'))) return readExactly(dataset, paths);
  const texts = await readExactly(dataset, [...paths, TUNING_LOG]);
  const tuning = parseTuning(texts.get(TUNING_LOG));
  if (!paths.includes(TUNING_LOG)) texts.delete(TUNING_LOG);
  if (!tuning.branchhash1) return texts;
  const asked = new Map(paths.map((path) => [branchPath(path, tuning), path]));
  const found = await readExactly(dataset, [...asked.keys()]);
  return new Map([...found].map(([path, text]) => [asked.get(path) ?? path, text]));
}

/** What the repository in `gitDir` has logged in these files, and this clone has not fetched. */
export async function readUnfetched(
  dataset: WorkTree,
  gitDir: string,
  paths: string[],
): Promise<Map<string, string>> {
  const tuning = await tuningOf(dataset);
  const asked = new Map(paths.map((path) => [branchPath(path, tuning), path]));
  const found = await readExactly(dataset, [...asked.keys()], gitDir);
  return new Map([...found].map(([path, text]) => [asked.get(path) ?? path, text]));
}

/** Every key that has a location log, whether a file uses it or not. */
export async function loggedKeys(dataset: WorkTree): Promise<Set<string>> {
  const paths: string[][] = [];
  for (const journal of JOURNALS) {
    const names = await namesIn(join(dataset.commonDir, 'annex', journal));
    paths.push(names.map((name) => name.replace(/__?/g, (mark) => (mark === '_' ? '/' : '_'))));
  }
  for (const tip of await branchTips(dataset))
    paths.push((await treeEntries(dataset, tip)).map(({ path }) => path));
  return new Set(
    paths.flat().flatMap((path) => /\/([^/]+--[^/]*)\.log$/.exec(path)?.slice(1).map(unescapeKey) ?? []),
  );
}

export async function tuningOf(dataset: WorkTree): Promise<Tuning> {
  // git-annex copies the tuning into the settings when it initialises a clone, and those are read without a process.
  const settings = (await readTextIfPresent(join(dataset.commonDir, 'config'))) ?? '';
  if (/^\s*uuid\s*=/m.test(settings) && !/tune/i.test(settings)) return parseTuning();
  return parseTuning((await readExactly(dataset, [TUNING_LOG])).get(TUNING_LOG));
}
