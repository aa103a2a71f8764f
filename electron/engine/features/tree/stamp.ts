import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Stamps } from '@shared/contract/tree';
import { toProblem } from '@shared/errors';
import { type Dataset, openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { digestOf } from '../../system/digest';
import { entryAt, namesIn, stampOf } from '../../system/files';

/** An edit in place does not touch its folder, so the children of folders up to this size are looked at too. */
const FOLDER_BYTES = 32_768;
/** Windows gives every folder the size 0. */
const FOLDER_NAMES = 2000;
const BRANCH_NAMES = 200;

type Aspect = keyof Stamps;
type Note = (stamp: string, ...aspects: Aspect[]) => void;

const OWN_STATE: Record<string, Aspect[]> = {
  index: ['files'],
  HEAD: ['history'],
  'logs/HEAD': ['history'],
  FETCH_HEAD: ['history'],
  MERGE_HEAD: ['files', 'history'],
  CHERRY_PICK_HEAD: ['files', 'history'],
  REVERT_HEAD: ['files', 'history'],
  BISECT_START: ['files', 'history'],
  'rebase-merge': ['files', 'history'],
  'rebase-apply': ['files', 'history'],
  sequencer: ['files', 'history'],
};
/** Where the git-annex branch cannot be told from the others, a change counts for both. */
const ANY_REF: Aspect[] = ['history', 'content'];
const COMMON_STATE: Record<string, Aspect[]> = {
  config: ['siblings'],
  'packed-refs': ANY_REF,
  reftable: ANY_REF,
  'refs/remotes': ANY_REF,
  'refs/tags': ['history'],
  'refs/stash': ['history'],
  'annex/journal': ['content'],
  'annex/objects': ['content'],
};

async function noteDataset({ gitDir, commonDir }: Dataset, note: Note): Promise<void> {
  for (const [name, aspects] of Object.entries(OWN_STATE)) note(stampOf(join(gitDir, name)), ...aspects);
  for (const [name, aspects] of Object.entries(COMMON_STATE))
    note(stampOf(join(commonDir, name)), ...aspects);
  const [heads, remotes] = [join(commonDir, 'refs/heads'), join(commonDir, 'refs/remotes')];
  for (const name of await namesIn(remotes)) note(stampOf(join(remotes, name)), ...ANY_REF);
  // Each get and drop moves the git-annex branch, and with it the stamp of the folder of all branches.
  const branches = (await namesIn(heads)).filter((name) => !name.endsWith('.lock'));
  if (branches.length > BRANCH_NAMES) return note(stampOf(heads), ...ANY_REF);
  for (const name of branches) {
    const stamp = `${name} ${stampOf(join(heads, name))}`;
    if (name === 'synced') note(stamp, ...ANY_REF);
    else note(stamp, name === 'git-annex' ? 'content' : 'history');
  }
}

async function noteFolder(folder: string, note: Note): Promise<void> {
  const names = (entryAt(folder)?.size ?? 0) > FOLDER_BYTES ? null : await namesIn(folder);
  if (!names || names.length > FOLDER_NAMES) return note(stampOf(folder), 'files', 'subdatasets');
  note(stampOf(folder), 'files');
  for (const name of names) {
    const entry = name === '.git' ? undefined : entryAt(join(folder, name));
    if (!entry) continue;
    const stamp = `${entry.ino}:${entry.size}:${entry.mtimeMs}:${entry.ctimeMs}`;
    note(stamp, 'files');
    if (entry.isDirectory()) note(stamp, 'subdatasets');
    // An annexed file's link leads somewhere only while its content is here.
    else if (entry.isSymbolicLink()) note(stampOf(join(folder, name)), 'content');
  }
}

const stampOfLines = (lines: string[]): string => digestOf(lines.join('\n'), 'sha1');

/**
 * The window polls this rather than holding watchers: polling works on the network file systems of clusters,
 * costs only what is on screen, and cannot run out of handles.
 */
export async function stampTree(params: Parsed<'tree.stamp'>): Promise<Result<'tree.stamp'>> {
  const top = openDataset(params.dataset);
  const seen: Record<Aspect, string[]> = {
    files: [],
    content: [],
    history: [],
    siblings: [],
    subdatasets: [],
  };
  const note: Note = (stamp, ...aspects) => {
    for (const aspect of aspects) seen[aspect].push(stamp);
  };
  const datasets = new Map([[top.root, top]]);
  for (const path of params.paths) {
    try {
      const at = await locate(top, path);
      datasets.set(at.dataset.root, at.dataset);
      await noteFolder(join(at.dataset.root, at.path), note);
    } catch (error) {
      // The other folders are still followed, and it is a change when this one can be read again.
      note(toProblem(error).code, 'files', 'subdatasets');
    }
  }
  for (const dataset of datasets.values()) {
    note(dataset.root, 'subdatasets');
    await noteDataset(dataset, note);
  }
  const stamps = Object.fromEntries(
    Object.entries(seen).map(([aspect, lines]) => [aspect, stampOfLines(lines)]),
  ) as Stamps;
  return { stamp: stampOfLines(Object.values(stamps)), stamps };
}
