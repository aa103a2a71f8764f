import { mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Parsed } from '@shared/contract';
import type { Loss } from '@shared/contract/storage';
import type { ErrorCode } from '@shared/error-codes';
import { hasCode, LadingError, toProblem } from '@shared/errors';
import { formatBytes, listOf, plural } from '@shared/format';
import { baseName, joinPath, parentPath } from '@shared/paths';
import { objectsFolder } from '../../annex/objects';
import { totalSize } from '../../annex/transfer';
import { keysOf } from '../../model/copies/holdings';
import { type Dataset, datasetAround, liesIn, openDataset, pathIn, realPath } from '../../model/dataset';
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
import { copiesUnder } from '../hierarchy/separate-copies';
import {
  type CloneToDelete,
  type Deletion,
  explainSiblings,
  goesAlong,
  type Inspection,
  inspect,
} from './losses';
import { prepareMarkingDead } from './mark-dead';
import { rememberSource } from './remember-source';
import { workTreeLosses } from './work-tree-losses';

const TRASH = 'lading-uninstalled';
/** Earlier releases named no owner. */
const OWNERLESS_TRASH = /^lading-uninstalled-\w{8}(-\w{4}){3}-\w{12}$/;
const LOSSES_LISTED = 12;
const IN_WORK_TREE: Loss['kind'][] = ['unsaved', 'hidden-edits', 'ignored', 'repositories', 'unreadable'];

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
  const message = [
    `${prefix} was kept, because this would be lost:`,
    ...lines.slice(0, LOSSES_LISTED).map((line) => `• ${line}`),
    lines.length > LOSSES_LISTED && `and ${lines.length - LOSSES_LISTED} more.`,
    ...explainSiblings(inspections),
    override !== undefined &&
      override !== baseName(prefix) &&
      `To lose it all the same, give the name "${baseName(prefix)}" exactly.`,
  ];
  const cause = lossesOf(inspections).find(({ code }) => code)?.code as ErrorCode | undefined;
  return new LadingError(cause ?? 'unsafe-uninstall', message.filter(Boolean).join('\n'), {
    detail: lines.length > LOSSES_LISTED ? lines.join('\n') : undefined,
  });
}

/** git-annex has the last word: it locks the other copy while it drops, and knows how many copies are required. */
async function dropEverything({ dataset, prefix, holdings, elsewhere }: Inspection): Promise<void> {
  const kept = await dropFrom(dataset, holdings, elsewhere.drop);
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

/** A repository that stays elsewhere keeps its content, unless it is the one that the superdataset keeps for this folder alone. */
function ownsContent({ parent }: Target, { dataset }: Inspection, roots: string[]): boolean {
  const isKept = dataset.gitDir === dataset.commonDir && !entryAt(join(dataset.gitDir, 'worktrees'));
  const kept = isKept ? [realPath(join(parent.gitDir, 'modules'))] : [];
  return liesIn(objectsFolder(dataset), [...roots, ...kept]);
}

/** A drop can take hours, in which someone may have gone on working in the folder. */
async function lookAgain(inspections: Inspection[]): Promise<Inspection[]> {
  return inParallel(inspections, async (inspection) => {
    const findings = await workTreeLosses(inspection.dataset, true);
    return { ...inspection, losses: findings.map((finding) => ({ path: inspection.prefix, ...finding })) };
  });
}

const lossesOf = (inspections: Inspection[]): Loss[] => inspections.flatMap(({ losses }) => losses);

/** Returns the bytes freed. What holds it back is added to `refused`. */
async function uninstallOne(
  target: Target,
  deletion: Deletion,
  { override, accepted }: Params,
  tally: Tally,
  refused: Loss[],
  sharingUuid: Set<string>,
): Promise<number> {
  const { roots, clones } = deletion;
  const overridden = override === baseName(target.prefix);
  const isAccepted = (loss: Loss): boolean =>
    overridden && (accepted?.some(({ path, text }) => path === loss.path && text === loss.text) ?? true);
  const requireAccepted = (found: Inspection[]): void => {
    if (lossesOf(found).every(isAccepted)) return;
    refused.push(...lossesOf(found));
    throw refusal(target, found, override);
  };
  const inspections = await inParallel(clones, (clone) => inspect(clone, deletion));
  requireAccepted(inspections);
  const freeing = inspections.filter(
    (inspection) =>
      inspection.holdings.length > 0 &&
      ownsContent(target, inspection, roots) &&
      (!overridden || goesAlong(inspection.dataset, roots)),
  );
  if (!overridden && freeing.length > 0) {
    await inParallel(freeing, dropEverything);
    requireAccepted(await lookAgain(inspections));
  }
  if (inspections[0]) await rememberSource(target.parent, target.subdataset, inspections[0]);
  const staying = new Map(
    inspections.flatMap(({ dataset }) =>
      goesAlong(dataset, roots) ? [] : [[dataset, realPath(dataset.commonDir)]],
    ),
  );
  // What siblings are told of a copy would hold for its original too.
  const reported = inspections.filter(({ dataset }) => !sharingUuid.has(dataset.root));
  await uncancellable(() => deleteClone(target, reported, tally));
  for (const { dataset, prefix, losses } of inspections) {
    const stays = staying.get(dataset);
    for (const { kind, text } of losses)
      if (!stays || IN_WORK_TREE.includes(kind)) tally.note(`Given up in ${prefix}: ${text}.`);
    if (stays) tally.note(`The repository of ${prefix} stays in ${stays}, with its history.`);
  }
  return totalSize(freeing.flatMap(({ holdings }) => keysOf(holdings)));
}

/** Uninstalls what it safely can. It returns the targets that are not installed afterwards, and what held the others back. */
export async function uninstallTargets(
  params: Params,
  tally: Tally,
): Promise<{ gone: Target[]; losses: Loss[] }> {
  const top = openDataset(params.dataset);
  const { targets, named } = await findTargets(top, params.paths, tally);
  const copies = await copiesUnder(
    top,
    targets.map(({ prefix }) => prefix),
  );
  const sharingUuid = new Set(copies.map(({ dataset }) => dataset.root));
  for (const gitDir of new Set(targets.map(({ parent }) => parent.gitDir))) await emptyTrash(gitDir);
  const roots = targets.map(rootOf);
  const gone: Target[] = [];
  const losses: Loss[] = [];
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
        const freed = await withLocks(clones, () =>
          uninstallOne(
            target,
            { roots, clones, live: true, checksum: params.checksum },
            params,
            tally,
            losses,
            sharingUuid,
          ),
        );
        bytes += freed;
      }
      tally.done += clones.length;
      gone.push(target);
      task().advance({ items: 1 });
    }),
  );
  if (tally.done > 0)
    tally.note(`Uninstalled ${plural(tally.done, 'dataset')} and freed ${formatBytes(bytes)} of content.`);
  return { gone, losses };
}
