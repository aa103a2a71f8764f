import { existsSync, statSync } from 'node:fs';
import { chmod, mkdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { joinPath } from '@shared/paths';
import { tuningOf } from '../../annex/branch';
import { objectPath, objectsFolder } from '../../annex/objects';
import { type AnnexedFile, isAnnexed } from '../../annex/tracked-files';
import { objectLocation } from '../../annex/tuning';
import { readConfigFile, removeConfigSection, setConfig } from '../../git/config';
import { fetchRefs } from '../../git/fetch';
import { resolveCommit } from '../../git/refs';
import { type Dataset, realPath } from '../../model/dataset';
import { trackedFiles } from '../../model/inventory';
import { locate } from '../../model/locate';
import { resolveScopes } from '../../model/scopes';
import { absoluteAddresses } from '../../model/siblings/configured';
import { installedAt } from '../../model/subdatasets';
import { task, throwIfCancelled } from '../../runtime/task';
import { withScratchFolder } from '../../system/scratch-folders';
import { installOne } from '../install/install';
import { obtain } from '../install/obtain';
import { placeCopy } from './outputs';
import { ownSupply, type Supply } from './supply';
import { THROWAWAY, verifyFolder } from './throwaway-folder';

/**
 * Clones `original` at a commit, with its siblings and without a way back to it: git-annex writes to a repository
 * that it gets from, and a command might push.
 */
async function cloneApart(original: Dataset, destination: string, commit: string): Promise<Dataset> {
  const clone = await obtain({ sources: [original.root], destination, commit });
  await removeConfigSection(clone, 'remote.origin');
  const refs = ['+refs/remotes/*:refs/remotes/*', '+refs/heads/*:refs/remotes/lading-original/*'];
  await fetchRefs(clone, original.root, { refspecs: refs, tags: true, quiet: true });
  const config = await readConfigFile(join(original.commonDir, 'config'));
  const wanted = config.keys().filter((key) => /^(remote|branch|datalad|user|annex\.security)\./.test(key));
  await setConfig(clone, {
    ...Object.fromEntries(wanted.map((key) => [key, config.all(key)])),
    ...absoluteAddresses(original, config),
  });
  return clone;
}

async function copyIn(clone: Dataset, { path, key }: AnnexedFile, content: string): Promise<void> {
  const file = join(clone.root, path);
  const object = join(objectsFolder(clone), objectLocation(key, await tuningOf(clone)));
  if (!existsSync(object)) {
    await mkdir(dirname(object), { recursive: true });
    await placeCopy(content, object);
    await chmod(object, statSync(object).mode & 0o555);
  }
  // An unlocked file, or a link on a disk that has none.
  if (realPath(file) !== object) await placeCopy(content, file);
}

/** A clone of a dataset as it was at one commit. What the dataset has is copied from it, and the rest is got from its siblings. */
export class Throwaway implements Supply {
  private constructor(
    private readonly original: Dataset,
    readonly dataset: Dataset,
  ) {}

  static use<T>(
    original: Dataset,
    commit: string,
    work: (clone: Throwaway) => Promise<T>,
    base = verifyFolder(),
  ): Promise<T> {
    return withScratchFolder(base, THROWAWAY, async (folder) => {
      task().phase('Making a throwaway clone');
      const clone = await cloneApart(original, join(folder, basename(original.root)), commit);
      return work(new Throwaway(original, clone));
    });
  }

  /** The user's own copy of the dataset at `prefix`, if it is installed. */
  originalAt(prefix: string): Dataset | null {
    return installedAt(this.original, prefix);
  }

  async install(paths: string[]): Promise<void> {
    for (const path of paths) {
      for (let at = await locate(this.dataset, path); at.missing; at = await locate(this.dataset, path)) {
        const { commit, path: inner } = at.missing;
        const original = this.originalAt(joinPath(at.prefix, inner));
        if (original && (await resolveCommit(original, commit)))
          await cloneApart(original, join(at.dataset.root, inner), commit);
        else await installOne(at.dataset, at.missing);
      }
    }
  }

  /** Copies the content that the dataset has, and returns the paths of the rest. */
  async borrow(paths: string[]): Promise<string[]> {
    const lacking: string[] = [];
    for (const { dataset, prefix, paths: inner } of (await resolveScopes(this.dataset, { paths })).scopes) {
      const original = this.originalAt(prefix);
      for (const file of (await trackedFiles(dataset, inner)).filter(isAnnexed)) {
        throwIfCancelled();
        const content = original && objectPath(original, file.key);
        if (content) await copyIn(dataset, file, content);
        else lacking.push(joinPath(prefix, file.path));
      }
    }
    return lacking;
  }

  async get(paths: string[]): Promise<void> {
    task().phase('Copying the inputs');
    await ownSupply(this.dataset).get(await this.borrow(paths));
  }
}
