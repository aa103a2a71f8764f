import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { alternatesOf, hasWhole, parentsIn, withoutAlternates } from '../../git/object-folder';
import { objectSizes } from '../../git/objects';
import { listRefsAt } from '../../git/refs';
import { workTreeAt } from '../../git/repository';
import { readTextIfPresent, targetAt } from '../../system/files';
import { type Dataset, liesIn } from '../dataset';
import type { Clone } from '../siblings/clone';
import { ANNEX_BRANCH } from '../siblings/refspecs';
import { wholeRefs } from './whole-refs';

/** What a look into a repository showed. */
export interface Look {
  /** Its refs whose whole history it has by itself. */
  refs: Map<string, string>;
  /** Why other refs of it do not count. */
  fault?: 'lacking' | 'dependent';
  /** Where the history of refs that this clone has not fetched meets this clone's own. */
  shared?: { tips: string[]; annexTips: string[] };
}

export interface LookOptions {
  /** Folders that are about to be deleted. */
  deleted: string[];
  /** Reads and hashes every object, where otherwise it is enough that each is there. */
  verify: boolean;
}

/** Whether a folder of objects is this clone's own by any route, or lies in it or in what is deleted. */
export function goesWithClone({ root, commonDir }: Dataset, objects: string, deleted: string[]): boolean {
  const [own, found] = [targetAt(join(commonDir, 'objects')), targetAt(objects)];
  if (own && found && own.ino !== 0 && own.ino === found.ino && own.dev === found.dev) return true;
  const folders = [root, realpathSync.native(commonDir), ...deleted];
  return liesIn(objects, folders) || liesIn(join(objects, 'pack'), folders);
}

/** The repository that git finds at an address, in git's order. */
export function repositoryAt(folder: string): { gitDir: string; commonDir: string } | null {
  for (const path of [folder, `${folder}.git`]) {
    const tree = workTreeAt(path);
    if (tree) return tree;
    if (targetAt(join(path, 'HEAD'))?.isFile()) return { gitDir: path, commonDir: path };
  }
  return null;
}

/** The newest commits that `tips` reach in `objects` and that this clone has too. */
async function meetingPoints({ dataset }: Clone, objects: string, tips: string[]): Promise<string[]> {
  if (tips.length === 0) return [];
  const parents = await parentsIn(dataset, objects, tips);
  const sizes = await objectSizes(dataset, [...parents.keys()]);
  const ours = [...parents.keys()].filter((_, index) => !Number.isNaN(sizes[index]));
  const older = new Set(ours.flatMap((id) => parents.get(id) ?? []));
  return ours.filter((id) => !older.has(id));
}

/** Looks into a repository on this machine. It writes nothing there, and runs nothing that its settings name. */
export async function lookIntoFolder(clone: Clone, folder: string, options: LookOptions): Promise<Look> {
  const { dataset } = clone;
  const repository = repositoryAt(folder);
  if (!repository) return { refs: new Map(), fault: 'lacking' };
  const objects = join(repository.commonDir, 'objects');
  const isLost = (path: string): boolean => goesWithClone(dataset, path, options.deleted);
  if (isLost(objects) || isLost(repository.commonDir)) return { refs: new Map(), fault: 'dependent' };
  const listed = await listRefsAt(repository.commonDir);
  const detached = /^[\da-f]{40,64}$/m.exec((await readTextIfPresent(join(repository.gitDir, 'HEAD'))) ?? '');
  if (detached) listed.set('HEAD', detached[0]);
  const borrows = (await alternatesOf(objects)).some(isLost);
  const look = async (own: string): Promise<Look> => {
    const refs = await wholeRefs(listed, (tips) => hasWhole(dataset, own, tips, options.verify));
    const known = new Set(clone.refs.values());
    const annex = refs.get(ANNEX_BRANCH);
    const [tips, annexTips] = await Promise.all([
      meetingPoints(
        clone,
        own,
        [...refs.values()].filter((id) => !known.has(id)),
      ),
      annex && known.has(annex) ? [annex] : meetingPoints(clone, own, annex ? [annex] : []),
    ]);
    const fault = refs.size === listed.size ? undefined : borrows ? 'dependent' : 'lacking';
    return { refs, fault, shared: { tips, annexTips } };
  };
  return borrows ? withoutAlternates(objects, look) : look(objects);
}
