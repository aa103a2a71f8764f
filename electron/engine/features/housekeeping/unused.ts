import { join } from 'node:path';
import type { Parsed, Result } from '@shared/contract';
import type { Unused } from '@shared/contract/housekeeping';
import { joinPath } from '@shared/paths';
import { archivesOf } from '../../annex/archive-keys';
import { keyOnDisk } from '../../annex/links';
import { describeFiles } from '../../annex/tracked-files';
import { otherWorkTrees } from '../../git/linked-work-trees';
import type { LogEntry } from '../../git/log';
import { eachCommit } from '../../git/log';
import { GITLINK, type GitEntry } from '../../git/objects';
import { listRefs } from '../../git/refs';
import { blobsInUse } from '../../git/rev-list';
import { listStashes, STASH } from '../../git/stash';
import { stagedChanges } from '../../git/trees';
import { workTreeHeads } from '../../git/work-tree';
import { linksAndPointers, unsavedAnnexedFiles } from '../../model/annexed-on-disk';
import { readCopies } from '../../model/copies/copies';
import { counts } from '../../model/copies/copy';
import { type Dataset, datasetAt, openDataset } from '../../model/dataset';
import { installedHierarchy, readableMember } from '../../model/hierarchy';
import { inventoryOf } from '../../model/inventory';
import { readSiblings } from '../../model/siblings/siblings';
import type { Member } from '../../model/subdatasets';
import { asideFolder } from '../../operations/checkout/aside';
import { filesBelow } from '../../operations/checkout/work-tree';
import { topmostAbove } from '../../operations/commit/register';
import { inParallel } from '../../runtime/parallel';
import { entryAt } from '../../system/files';
import { ownKeys, storedSize } from './store';

const REGULAR = '100644';

/** The commits of every ref, stash and work tree, without the git-annex branch. */
async function tipsOf(dataset: Dataset): Promise<string[]> {
  const refs = await listRefs(dataset);
  const named = [...refs].flatMap(([name, id]) => (/\/git-annex$|^refs\/annex\//.test(name) ? [] : [id]));
  const stashes = refs.has(STASH) ? await listStashes(dataset) : [];
  const stashed = stashes.flatMap(({ id, parents }) => [id, ...parents]);
  return [...new Set([...named, ...stashed, ...(await workTreeHeads(dataset))])];
}

/** The keys of all files in the trees of `tips`, and in the index of every work tree. */
async function keysInUse(dataset: Dataset, tips: string[]): Promise<string[]> {
  const entries = (await blobsInUse(dataset, tips)).map((id) => ({ id, mode: REGULAR, path: '' }));
  return (await describeFiles(dataset, entries)).flatMap(({ key }) => key ?? []);
}

/** Links and pointers that are in a work tree but not in its index: a file renamed by hand, or an add that was cut short. */
async function keysUnstaged(dataset: Dataset): Promise<string[]> {
  const others = (await otherWorkTrees(dataset)).flatMap(({ root }) => datasetAt(root) ?? []);
  const keys = await inParallel([dataset, ...others], async (tree) =>
    (await unsavedAnnexedFiles(tree)).map(({ key }) => key),
  );
  return keys.flat();
}

/** A link or a pointer under Discarded needs its content to be brought back. */
function keysDiscarded(dataset: Dataset): string[] {
  const folder = asideFolder(dataset);
  return entryAt(folder)
    ? [...filesBelow(folder)].flatMap((path) => keyOnDisk(join(folder, path))?.key ?? [])
    : [];
}

/**
 * A file that was moved into another dataset of the hierarchy needs its content until it is saved there, and one that
 * was discarded until it is deleted for good. They are read once, if at all.
 */
export function keysMovedAround(top: Dataset): () => Promise<string[]> {
  let keys: Promise<string[]> | undefined;
  const read = async (): Promise<string[]> => {
    const members = await installedHierarchy(await topmostAbove(top), undefined, readableMember);
    const files = await inParallel(members.length > 1 ? members : [], async ({ dataset }) => {
      const staged = (await stagedChanges(dataset)).map(({ path }) => path);
      return [...(await unsavedAnnexedFiles(dataset, 'skip')), ...linksAndPointers(dataset, staged)];
    });
    return [
      ...files.flat().map(({ key }) => key),
      ...members.flatMap(({ dataset }) => keysDiscarded(dataset)),
    ];
  };
  return () => (keys ??= read());
}

/** The stored keys that nothing uses. Unlike `git annex unused`, it writes nothing and spares archives that files come from. */
export async function unusedKeys(dataset: Dataset, moved: () => Promise<string[]>): Promise<Set<string>> {
  const unused = await ownKeys(dataset);
  const spare = (keys: Iterable<string | null>): void => {
    for (const key of keys) unused.delete(key ?? '');
  };
  if (unused.size > 0) spare((await inventoryOf(dataset)).map(({ key }) => key));
  if (unused.size === 0) return unused;
  const used = [...(await keysInUse(dataset, await tipsOf(dataset))), ...(await keysUnstaged(dataset))];
  spare(used);
  if (unused.size > 0) spare(await moved());
  const { all } = await readSiblings(dataset);
  if (all.some(({ special }) => special?.type === 'datalad-archives'))
    spare((await archivesOf(dataset, used)).keys());
  return unused;
}

type Former = NonNullable<Unused['was']>;

/** For each key, the newest commit that took it away from a file. */
async function formerFiles(dataset: Dataset, keys: Set<string>): Promise<Map<string, Former>> {
  const tips = await tipsOf(dataset);
  const losses = new Map<string, GitEntry & { was: Former }>();
  const noteLosses = ({ id, subject, committed, changes }: LogEntry<'subject' | 'committed'>): void => {
    for (const { path, before, after } of changes) {
      if (!before || before.mode === GITLINK || losses.has(before.id)) continue;
      const how = after ? 'replaced' : 'deleted';
      losses.set(before.id, { ...before, was: { commit: id, subject, time: committed, path, how } });
    }
  };
  // What only a merge took away is looked for afterwards: a merge repeats each change of the branch that it brings in.
  for (const merges of [false, true])
    await eachCommit(
      dataset,
      { tips, merges, order: 'date', fields: ['subject', 'committed'], changes: 'each-parent' },
      noteLosses,
    );
  const entries = [...losses.values()];
  const former = new Map<string, Former>();
  // A partial clone lacks old blobs, and this only says where a key came from.
  for (const [index, { key }] of (await describeFiles(dataset, entries, () => {})).entries()) {
    const was = entries[index]?.was;
    if (key && was && keys.has(key) && !former.has(key)) former.set(key, was);
  }
  return former;
}

async function unusedIn({ dataset, prefix }: Member, moved: () => Promise<string[]>): Promise<Unused[]> {
  const keys = await unusedKeys(dataset, moved);
  if (keys.size === 0) return [];
  const [former, copies] = await Promise.all([formerFiles(dataset, keys), readCopies(dataset, keys)]);
  return [...keys].map((key) => {
    const was = former.get(key);
    return {
      subdataset: prefix,
      key,
      size: storedSize(dataset, key),
      copies: copies.get(key)?.filter(counts).length ?? 0,
      was: was ? { ...was, path: joinPath(prefix, was.path) } : null,
    };
  });
}

export async function listUnused(
  params: Parsed<'housekeeping.unused'>,
): Promise<Result<'housekeeping.unused'>> {
  const top = openDataset(params.dataset);
  const moved = keysMovedAround(top);
  const found = await inParallel(await installedHierarchy(top), (member) => unusedIn(member, moved));
  return { unused: found.flat().sort((a, b) => b.size - a.size || a.key.localeCompare(b.key)) };
}
