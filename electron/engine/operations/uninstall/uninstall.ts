import { mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Parsed } from '@shared/contract';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { formatBytes, listOf, plural } from '@shared/format';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { totalSize } from '../../annex/transfer';
import { keysOf } from '../../model/copies/holdings';
import { type Dataset, datasetAround, openDataset, pathIn } from '../../model/dataset';
import { installationAt, installedMember, readableMember, walkHierarchy } from '../../model/hierarchy';
import { locate, noSuchPath } from '../../model/locate';
import { type Subdataset, subdatasetsOf, subdatasetsUnder } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import type { Tally } from '../../runtime/tally';
import { task, uncancellable } from '../../runtime/task';
import { entryAt, namesIn, removeTree } from '../../system/files';
import { renamePatiently } from '../../system/rename';
import { sweepScratch, withScratchFolder } from '../../system/scratch-folders';
import { dropFrom } from '../drop/drop';
import { type CloneToDelete, type Inspection, inspect } from './losses';
import { prepareMarkingDead } from './mark-dead';
import { rememberSource } from './remember-source';

const TRASH = 'lading-uninstalled';
/** Earlier releases named no owner. */
const OWNERLESS_TRASH = /^lading-uninstalled-\w{8}(-\w{4}){3}-\w{12}$/;
const LOSSES_LISTED = 12;

/** A subdataset that a call names. */
export interface Target {
  parent: Dataset;
  subdataset: Subdataset;
  prefix: string;
}

export type Params = Parsed<'dataset.uninstall'>;

async function targetsAt(top: Dataset, typed: string): Promise<Target[]> {
  const at = await locate(top, typed);
  if (at.missing)
    return at.path === at.missing.path
      ? [{ parent: at.dataset, subdataset: at.missing, prefix: joinPath(at.prefix, at.path) }]
      : [];
  if (at.path !== '') {
    if (!entryAt(join(at.dataset.root, at.path))) throw noSuchPath(typed);
    const inside = await subdatasetsUnder(at.dataset, [at.path]);
    if (inside.length === 0)
      throw new LadingError(
        'not-a-subdataset',
        `"${typed}" is not a subdataset and holds none. To free a file's content, drop it.`,
      );
    return inside.map((subdataset) => ({
      parent: at.dataset,
      subdataset,
      prefix: joinPath(at.prefix, subdataset.path),
    }));
  }
  const parent = at.prefix === '' ? null : datasetAround(dirname(at.dataset.root));
  if (!parent)
    throw new LadingError(
      'not-a-subdataset',
      'This is the top dataset. Only its subdatasets can be uninstalled.',
    );
  const subdataset = (await subdatasetsOf(parent)).get(pathIn(parent, at.dataset.root));
  if (!subdataset)
    throw new LadingError(
      'not-a-subdataset',
      `${at.prefix} is not saved as a subdataset, so it could not be installed again.`,
    );
  return [{ parent, subdataset, prefix: at.prefix }];
}

/** The subdatasets that the paths name or hold. One that lies inside another goes with it and is listed in `named` only. */
export async function findTargets(
  top: Dataset,
  paths: string[],
  tally: Tally,
): Promise<{ targets: Target[]; named: Set<string> }> {
  const found = new Map<string, Target>();
  for (const typed of paths) {
    const some = await tally.attempt(typed, () => targetsAt(top, typed));
    if (some?.length === 0) tally.skipped++;
    for (const target of some ?? []) found.set(target.prefix, target);
  }
  const isCovered = (path: string): boolean =>
    path !== '' && (found.has(path) || isCovered(parentPath(path)));
  return {
    targets: [...found.values()].filter(({ prefix }) => !isCovered(parentPath(prefix))),
    named: new Set(found.keys()),
  };
}

/** The clone of a target and all those inside it, parents first; none if it is not installed. */
export async function clonesOf({ parent, subdataset, prefix }: Target): Promise<CloneToDelete[]> {
  const { path, commit } = subdataset;
  const first = installedMember({ path, prefix, commit, ...installationAt(parent, path) });
  if (!first) return [];
  const levels = await walkHierarchy<CloneToDelete>([{ ...first, recorded: commit }], {
    enter(child) {
      // What lies in one that cannot be read is a loss of the dataset around it.
      const member = readableMember(child);
      return member && { ...member, recorded: child.commit ?? undefined };
    },
  });
  return levels.flat();
}

export const rootOf = ({ parent, subdataset }: Target): string => join(parent.root, subdataset.path);

function withLocks<T>([first, ...rest]: CloneToDelete[], work: () => Promise<T>): Promise<T> {
  return first ? withWriteLock(first.dataset, () => withLocks(rest, work)) : work();
}

function refusal({ prefix }: Target, inspections: Inspection[], override?: string): LadingError {
  const lines = inspections.flatMap(({ losses }) => losses).map(({ path, text }) => `${path}: ${text}`);
  const unreachable = [
    ...new Set(
      inspections.flatMap(({ elsewhere, history }) => [
        ...history
          .filter(({ state }) => state === 'unreachable' || state === 'missing')
          .map(({ sibling }) => sibling.name),
        ...elsewhere.unreachable,
      ]),
    ),
  ];
  const message = [
    `${prefix} was kept, because this would be lost:`,
    ...lines.slice(0, LOSSES_LISTED).map((line) => `• ${line}`),
    lines.length > LOSSES_LISTED && `and ${lines.length - LOSSES_LISTED} more.`,
    unreachable.length > 0 && `${listOf(unreachable)} could not be reached, so what is there did not count.`,
    override !== undefined && `To lose it all the same, give the name "${baseName(prefix)}" exactly.`,
  ];
  return new LadingError('unsafe-uninstall', message.filter(Boolean).join('\n'), {
    detail: lines.length > LOSSES_LISTED ? lines.join('\n') : undefined,
  });
}

/** git-annex has the last word: it locks the other copy while it drops, and knows how many copies are required. */
async function dropEverything({ dataset, prefix, holdings, elsewhere }: Inspection): Promise<void> {
  const kept = await dropFrom(dataset, holdings, { deletedAlong: elsewhere.deletedAlong });
  if (kept.size === 0) return;
  const names = [...kept.keys()].map(({ key, paths }) => paths[0] ?? key);
  throw new LadingError(
    'unsafe-uninstall',
    `${prefix} was kept: there are not enough verified copies of ${listOf(names)}. Content that is safe elsewhere was dropped.`,
    { detail: [...kept.values()][0]?.detail },
  );
}

/** `false` if the folder lies on another file system than `trash`. */
async function moveToTrash({ prefix }: Target, root: string, trash: string): Promise<boolean> {
  try {
    await renamePatiently(root, trash);
    return true;
  } catch (error) {
    if (hasCode(error, 'EXDEV')) return false;
    const { code, message, detail } = toProblem(error);
    throw new LadingError(
      code,
      `${prefix} is still installed: its folder could not be moved away. ${message}`,
      { detail },
    );
  }
}

/** The rename makes it all or nothing: a failure leaves neither half a dataset, nor a whole one that counts as dead. */
async function deleteClone(target: Target, inspections: Inspection[], tally: Tally): Promise<void> {
  const root = rootOf(target);
  const markings = await inParallel(inspections, (inspection) => prepareMarkingDead(inspection, root, tally));
  const trash = await withScratchFolder(target.parent.gitDir, TRASH, async (folder) => {
    const moved = join(folder, basename(root));
    if (await moveToTrash(target, root, moved)) {
      await mkdir(root, { recursive: true });
      await inParallel(markings, (markDead) => markDead(moved));
    } else {
      await inParallel(markings, (markDead) => markDead(root));
      // The folder itself may be a mount point.
      for (const name of new Set(['.git', ...(await namesIn(root))])) await removeTree(join(root, name));
    }
    return folder;
  });
  if (entryAt(trash))
    tally.note(`Some files of ${target.prefix} could not be deleted. They are in ${trash}.`);
}

/** Finishes deleting what an interrupted uninstall had moved away. */
async function emptyTrash(gitDir: string): Promise<void> {
  await sweepScratch(gitDir, TRASH);
  for (const name of await namesIn(gitDir))
    if (OWNERLESS_TRASH.test(name)) await removeTree(join(gitDir, name)).catch(() => {});
}

/** Returns the bytes freed. */
async function uninstallOne(
  target: Target,
  clones: CloneToDelete[],
  roots: string[],
  params: Params,
  tally: Tally,
): Promise<number> {
  const inspections = await inParallel(clones, (clone) => inspect(clone, roots, true));
  const overridden = params.override === baseName(target.prefix);
  const losses = inspections.flatMap((inspection) => inspection.losses);
  if (losses.length > 0 && !overridden) throw refusal(target, inspections, params.override);
  if (!overridden) await inParallel(inspections, dropEverything);
  if (inspections[0]) await rememberSource(target.parent, target.subdataset, inspections[0]);
  await uncancellable(() => deleteClone(target, inspections, tally));
  for (const { path, text } of losses) tally.note(`Given up in ${path}: ${text}.`);
  return totalSize(inspections.flatMap(({ holdings }) => keysOf(holdings)));
}

/** Uninstalls what it safely can, and returns the targets that are not installed afterwards. */
export async function uninstallTargets(params: Params, tally: Tally): Promise<Target[]> {
  const { targets, named } = await findTargets(openDataset(params.dataset), params.paths, tally);
  for (const gitDir of new Set(targets.map(({ parent }) => parent.gitDir))) await emptyTrash(gitDir);
  const roots = targets.map(rootOf);
  const gone: Target[] = [];
  let bytes = 0;
  task().phase('Checking that nothing would be lost');
  task().expect({ items: targets.length });
  await inParallel(targets, (target) =>
    tally.attempt(target.prefix, async () => {
      const clones = await clonesOf(target);
      const inner = clones.map(({ prefix }) => prefix).filter((prefix) => !named.has(prefix));
      if (inner.length > 0 && !params.recursive)
        throw new LadingError(
          'has-subdatasets',
          `${target.prefix} has installed subdatasets (${listOf(inner)}). Include them, or uninstall them first.`,
        );
      if (clones.length === 0) tally.skipped++;
      else {
        const freed = await withLocks(clones, () => uninstallOne(target, clones, roots, params, tally));
        bytes += freed;
      }
      tally.done += clones.length;
      gone.push(target);
      task().advance({ items: 1 });
    }),
  );
  if (tally.done > 0)
    tally.note(`Uninstalled ${plural(tally.done, 'dataset')} and freed ${formatBytes(bytes)} of content.`);
  return gone;
}
