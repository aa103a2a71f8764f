import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { readConfigFile, removeConfigSection, setConfig } from '../../git/config';
import { GITLINK } from '../../git/objects';
import { recordableCommit } from '../../git/refs';
import { editIndex, stageInGit } from '../../git/update-index';
import { type Dataset, datasetAround, datasetId, pathIn } from '../../model/dataset';
import { upstreamSibling } from '../../model/siblings/configured';
import { subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { commitStaged } from './commit';

/** Stages the commit that `child` is on as its state in `parent`. */
export async function stageGitlink(parent: Dataset, child: Dataset): Promise<void> {
  const path = pathIn(parent, child.root);
  const commit = await recordableCommit(child);
  if (!commit)
    throw new LadingError('empty-subdataset', `${path} has no commit yet, so it cannot be recorded.`);
  await editIndex(parent, [{ path, before: null, after: { path, mode: GITLINK, id: commit } }]);
}

/** Stages `child` as a subdataset of `parent`, in DataLad's form. `source` is the address as the user typed it. */
export async function stageSubdataset(parent: Dataset, child: Dataset, source?: string): Promise<void> {
  const path = pathIn(parent, child.root);
  await ensureAnnex(parent);
  await stageGitlink(parent, child);
  const section = `submodule.${(await subdatasetsOf(parent)).get(path)?.name ?? path}`;
  // A password in the address must not be committed.
  const shareable = (address: string): string => address.replace(/^([\w+]+:\/\/)[^/@]*:[^/]*@/, '$1');
  const url = shareable((await upstreamSibling(child))?.address.url ?? `./${path}`);
  const settings = {
    [`${section}.path`]: path,
    [`${section}.url`]: url,
    [`${section}.datalad-id`]: await datasetId(child),
    ...(source && { [`${section}.datalad-url`]: shareable(source) }),
  };
  await setConfig(parent, settings, '.gitmodules');
  await setConfig(parent, { [`${section}.active`]: 'true', [`${section}.url`]: url });
  await stageInGit(parent, ['.gitmodules']);
}

/** Takes the subdatasets at `paths` out of `.gitmodules` and the local settings, and stages that. */
export async function unregisterSubdatasets(parent: Dataset, paths: string[]): Promise<void> {
  const sections = (await readConfigFile(join(parent.root, '.gitmodules'))).sections('submodule');
  const gone = [...sections].filter(([, { path }]) => path !== undefined && paths.includes(path));
  for (const [name] of gone) {
    await removeConfigSection(parent, `submodule.${name}`, '.gitmodules');
    await removeConfigSection(parent, `submodule.${name}`);
  }
  if (gone.length > 0) await stageInGit(parent, ['.gitmodules']);
}

/** The outermost dataset from which a chain of recorded subdatasets leads to `dataset`. */
export async function topmostAbove(dataset: Dataset): Promise<Dataset> {
  const parent = datasetAround(join(dataset.root, '..'));
  const recorded = parent && (await subdatasetsOf(parent)).has(pathIn(parent, dataset.root));
  return recorded ? topmostAbove(parent) : dataset;
}

/** Commits the present state of `child` in each superdataset up to `top`, and nothing else. Hold no lock below `top`. */
export async function recordUpwards(top: Dataset, child: Dataset, message: string): Promise<void> {
  const parent = child.root === top.root ? null : datasetAround(join(child.root, '..'));
  if (!parent) return;
  await withWriteLock(parent, async () => {
    await stageGitlink(parent, child);
    await commitStaged(parent, message, [pathIn(parent, child.root)]);
  });
  await recordUpwards(top, parent, message);
}
