import { hasCode, LadingError } from '@shared/errors';
import { cleanPath, covers, isWithin, joinPath, relativeTo, withFolders } from '@shared/paths';
import { describeFiles, type TrackedFile } from '../../../annex/tracked-files';
import { GITLINK, type GitEntry, treeEntries } from '../../../git/objects';
import type { Dataset } from '../../../model/dataset';
import { enterLink, installationOf, notInRevision, type Revision } from '../../../model/revision';
import { fileAt } from '../../../model/revision-files';
import { isSafePath, subdatasetsOf } from '../../../model/subdatasets';
import type { Installer } from '../../../operations/install/install';
import { inParallel } from '../../../runtime/parallel';
import { asGitSpells } from '../../../system/spelling';

const EXECUTABLE = '100755';

/** A file as a commit holds it. Its `path` starts at the top of the hierarchy. */
export interface Exported extends Omit<TrackedFile, 'link'> {
  dataset: Dataset;
  blob: string;
  /** `undefined` for a locked file: git holds only its link, and the content has the permission. */
  executable?: boolean;
}

export interface Collected {
  /** Sorted by path. */
  files: Exported[];
  /** Links to a folder, to nothing or to the outside, which no ordinary file can stand for. */
  links: string[];
  /** Whether a subdataset lies in what is selected, without being named. */
  holdsSubdatasets: boolean;
  /** Subdatasets that the selection holds, but does not include. */
  leftOut: string[];
  /** Subdatasets that are included, but cannot be read at this version. */
  unread: [path: string, why: LadingError][];
  /** Paths that the version does not have. */
  unknown: [path: string, why: LadingError][];
}

class Collector {
  readonly found: Collected = {
    files: [],
    links: [],
    holdsSubdatasets: false,
    leftOut: [],
    unread: [],
    unknown: [],
  };

  constructor(
    private readonly top: Revision,
    private readonly recursive: boolean,
    private readonly installer?: Installer,
  ) {}

  async collect(at: Revision, paths: string[]): Promise<void> {
    const entries = await treeEntries(at.dataset, at.commit);
    const [wanted, leading] = [new Set(paths), withFolders(paths)];
    const chosen = entries.filter(
      ({ path, mode }) => covers(wanted, path) || (mode === GITLINK && leading.has(path)),
    );
    // git checks the names in a tree only as it checks them out, and this one may never have been.
    const unsafe = chosen.find(({ path }) => !isSafePath(path));
    if (unsafe)
      throw new LadingError('bad-path', `The path "${unsafe.path}" of this version leads out of its folder.`);
    const links = chosen.filter(({ mode }) => mode === GITLINK);
    const known = withFolders(chosen.map(({ path }) => path));
    for (const path of paths) {
      if (path === '' || known.has(path) || links.some((link) => isWithin(path, link.path))) continue;
      const whole = joinPath(at.prefix, path);
      this.found.unknown.push([whole, notInRevision(this.top, whole)]);
    }
    await this.addFiles(
      at,
      chosen.filter(({ mode }) => mode !== GITLINK),
    );
    await inParallel(links, async (link) => {
      const named = paths
        .filter((path) => isWithin(path, link.path))
        .map((path) => relativeTo(path, link.path));
      const inner = this.recursive && covers(wanted, link.path) ? ['', ...named] : named;
      const path = joinPath(at.prefix, link.path);
      this.found.holdsSubdatasets ||= covers(wanted, link.path) && !named.includes('');
      if (inner.length === 0) return void this.found.leftOut.push(path);
      const entered = await this.enter(at, link);
      if (entered instanceof LadingError) this.found.unread.push([path, entered]);
      else await this.collect(entered, inner);
    });
  }

  private async enter(parent: Revision, link: GitEntry): Promise<Revision | LadingError> {
    const { state, now } = await installationOf(parent, link.path);
    const subdataset = state === 'not-installed' && now && (await subdatasetsOf(parent.dataset)).get(now);
    if (subdataset) await this.installer?.install(parent, subdataset, true);
    return enterLink(parent, link);
  }

  private async addFiles({ dataset, prefix }: Revision, entries: GitEntry[]): Promise<void> {
    for (const [index, { key, size, link }] of (await describeFiles(dataset, entries)).entries()) {
      const { path: own, id, mode } = entries[index] as GitEntry;
      const path = joinPath(prefix, own);
      const executable = link ? undefined : mode === EXECUTABLE;
      const file = link && !key ? await this.targetOf(path) : { dataset, key, size, blob: id, executable };
      if (file) this.found.files.push({ ...file, path });
      else this.found.links.push(path);
    }
  }

  private targetOf(path: string): Promise<Exported | null> {
    return fileAt(this.top, path).catch((error) =>
      hasCode(error, 'bad-path', 'not-installed', 'no-such-revision') ? null : Promise.reject(error),
    );
  }
}

/** The files of a selection at a version. Naming a subdataset selects its files. With an installer, absent ones are installed. */
export async function collectFiles(
  top: Revision,
  { paths = [''], recursive = false }: { paths?: string[]; recursive?: boolean },
  installer?: Installer,
): Promise<Collected> {
  const collector = new Collector(top, recursive, installer);
  await collector.collect(
    top,
    paths.map((path) => asGitSpells(cleanPath(path))),
  );
  collector.found.files.sort((a, b) => (a.path < b.path ? -1 : 1));
  return collector.found;
}
