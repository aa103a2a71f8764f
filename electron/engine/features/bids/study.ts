import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { joinPath, relativeTo } from '@shared/paths';
import type { TrackedFile } from '../../annex/tracked-files';
import { type BidsPlace, parseBidsPath, subjectOf } from '../../formats/bids-name';
import { type Dataset, openDataset } from '../../model/dataset';
import { childrenOf, installedMember, walkHierarchy } from '../../model/hierarchy';
import { filesUnder, inventoryOf } from '../../model/inventory';
import { locateInstalled, noSuchPath } from '../../model/locate';
import type { Member } from '../../model/subdatasets';
import { entryAt } from '../../system/files';

/** Its `path` starts at the top of the hierarchy. */
export interface StudyFile extends BidsPlace, TrackedFile {
  dataset: Dataset;
}

/** The saved files of a folder that holds subjects' folders, through the subdatasets among those. */
export interface Study {
  top: Dataset;
  root: string;
  files: StudyFile[];
  /** The names of the files that lie in `root` itself. */
  own: string[];
  /** The labels of all subjects, installed or not. */
  subjects: Set<string>;
  notInstalled: { path: string; subject: string }[];
}

/** A filter is counted again at each click. */
const parsed = new WeakMap<readonly TrackedFile[], { id: string; files: StudyFile[] }>();

async function filesOf({ dataset, prefix }: Member, folder: string, root: string): Promise<StudyFile[]> {
  const [inventory, id] = [await inventoryOf(dataset), `${prefix}\0${root}`];
  const known = parsed.get(inventory);
  if (known?.id === id) return known.files;
  const files = filesUnder(inventory, folder).flatMap((file) => {
    const path = joinPath(prefix, file.path);
    const place = parseBidsPath(relativeTo(path, root));
    return place ? { ...place, ...file, path, dataset } : [];
  });
  parsed.set(inventory, { id, files });
  return files;
}

export async function openStudy(params: { dataset: string; root?: string }): Promise<Study> {
  const top = openDataset(params.dataset);
  const start = await locateInstalled(top, params.root ?? '');
  const root = joinPath(start.prefix, start.path);
  const found = entryAt(join(start.dataset.root, start.path));
  if (!found) throw noSuchPath(root);
  if (!found.isDirectory()) throw new LadingError('not-a-folder', `"${root}" is not a folder.`);
  const notInstalled: Study['notInstalled'] = [];
  const levels = await walkHierarchy<Member & { path: string }>([start], {
    children: (member) => childrenOf(member, { under: [member.path] }),
    enter(child) {
      const subject = subjectOf(relativeTo(child.prefix, root).split('/')[0] ?? '');
      if (subject === undefined) return undefined;
      const member = installedMember(child);
      if (!member) notInstalled.push({ path: child.prefix, subject });
      return member && { ...member, path: '' };
    },
  });
  const parts: StudyFile[][] = [];
  for (const member of levels.flat()) parts.push(await filesOf(member, member.path, root));
  const files =
    parts.length === 1 ? (parts[0] ?? []) : parts.flat().sort((a, b) => (a.path < b.path ? -1 : 1));
  const own = filesUnder(await inventoryOf(start.dataset), start.path)
    .map(({ path }) => relativeTo(path, start.path))
    .filter((name) => !name.includes('/'));
  const subjects = new Set([files, notInstalled].flatMap((list) => list.map(({ subject }) => subject)));
  return { top, root, files, own, subjects, notInstalled };
}
