import { fixBy } from '@shared/contract/fix';
import type { Entry } from '@shared/contract/tree';
import { LadingError } from '@shared/errors';
import { joinPath, parentPath } from '@shared/paths';
import { presenceOf, uneditedObjectPath } from '../annex/objects';
import { describeFiles, describeListed, isAnnexed, type TrackedFile } from '../annex/tracked-files';
import { GITLINK, type GitEntry, requireObjects, TREE } from '../git/objects';
import { decodeKeepingBytes } from '../system/raw-bytes';
import type { Dataset } from './dataset';
import { childrenOfTree, folderAt, installationOf, locateAt, notInRevision, type Revision } from './revision';

const MOST_LINKS = 8;

/** A file as a commit holds it. */
export interface PastFile extends TrackedFile {
  /** The dataset that held it, to which `path` is relative. */
  dataset: Dataset;
  blob: string;
}

/** The file at a path. A plain link is followed within the same revision, and never out of it. */
export async function fileAt(top: Revision, typed: string): Promise<PastFile> {
  const badLink = (): LadingError =>
    new LadingError('bad-path', `"${typed}" is a link to something that is not a file of this dataset.`);
  for (let path = typed, links = 0; links <= MOST_LINKS; links++) {
    const { dataset, prefix, entry, link } = await locateAt(top, path);
    if (!entry || entry.mode === TREE || entry.mode === GITLINK) {
      if (links > 0) break;
      throw entry
        ? new LadingError('not-a-file', `"${typed}" is not a file.`)
        : notInRevision(top, typed, link);
    }
    const [file] = (await describeFiles(dataset, [entry])) as [TrackedFile];
    if (file.key || !file.link) return { ...file, dataset, blob: entry.id };
    const target = decodeKeepingBytes(Buffer.concat(await requireObjects(dataset, [entry.id])));
    if (target.startsWith('/')) break;
    path = joinPath(prefix, parentPath(entry.path), target);
  }
  throw badLink();
}

/** The file in the annex that holds a key's content. `path` names it at `top`, for the error if it is not here. */
export async function annexedContent(
  top: Revision,
  path: string,
  { dataset, key }: { dataset: Dataset; key: string },
): Promise<string> {
  const file = await uneditedObjectPath(dataset, key);
  if (file) return file;
  if (dataset.root === dataset.gitDir)
    throw new LadingError(
      'not-here',
      `The content of ${path} is not here. A clone of the dataset can get it.`,
    );
  const params = { dataset: top.dataset.root, revision: top.commit, paths: [path] };
  throw new LadingError(
    'not-here',
    `The content that ${path} had in ${top.commit.slice(0, 8)} is not here.`,
    { fix: fixBy('Get this version', 'history.get', params) },
  );
}

async function linkTargets(dataset: Dataset, links: GitEntry[]): Promise<Map<string, string>> {
  const blobs = await requireObjects(
    dataset,
    links.map(({ id }) => id),
  );
  return new Map(links.map(({ path }, at) => [path, decodeKeepingBytes(blobs[at] as Buffer)]));
}

/** The children that a folder had, sorted by name. `content` says whether that version is here today. */
export async function listFolderAt(top: Revision, typed: string): Promise<Entry[]> {
  const at = await folderAt(top, typed);
  const { dataset } = at;
  const children = [...(await childrenOfTree(dataset, at.tree)).values()].map((entry) => ({
    ...entry,
    name: entry.path,
    path: joinPath(at.path, entry.path),
  }));
  const blobs = children.filter(({ mode }) => mode !== TREE && mode !== GITLINK);
  const files = await describeListed(dataset, blobs);
  const isHere = await presenceOf(dataset, files.filter(isAnnexed));
  const targets = await linkTargets(
    dataset,
    blobs.filter((_, index) => files[index]?.link && !files[index].key),
  );
  const entries = blobs.map(({ name, path }, index): Entry => {
    const { key, size, link } = files[index] as TrackedFile;
    if (!key)
      return link
        ? { name, kind: 'symlink', target: targets.get(path) }
        : { name, kind: 'file', size, content: 'git' };
    return {
      name,
      kind: 'file',
      size,
      content: isHere(key) ? 'here' : 'absent',
      key,
      ...(!link && { unlocked: true }),
    };
  });
  for (const { name, path, mode } of children) {
    if (mode === TREE) entries.push({ name, kind: 'folder' });
    if (mode !== GITLINK) continue;
    const { state } = await installationOf(at, path);
    const unreadable = state === 'unreadable' && { unreadable: true };
    entries.push({ name, kind: 'subdataset', installed: state !== 'not-installed', ...unreadable });
  }
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}
