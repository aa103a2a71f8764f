import { join, posix, relative, resolve, sep } from 'node:path';
import { LadingError } from '@shared/errors';
import { ensureAnnex } from '../../annex/init';
import { removeConfigSection, renameConfigSection, setConfig } from '../../git/config';
import { GITLINK } from '../../git/objects';
import { recordableCommit } from '../../git/refs';
import { editIndex, stageInGit } from '../../git/update-index';
import { type Dataset, datasetAround, datasetId, pathIn } from '../../model/dataset';
import { readConfiguredSiblings, upstreamSibling } from '../../model/siblings/configured';
import { installedAt, moduleSections, subdatasetsOf } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { entryAt } from '../../system/files';
import { commitStaged } from './commit';

/** Stages the commit that `child` is on as its state in `parent`. */
export async function stageGitlink(parent: Dataset, child: Dataset): Promise<void> {
  const path = pathIn(parent, child.root);
  const commit = await recordableCommit(child);
  if (!commit)
    throw new LadingError('empty-subdataset', `${path} has no commit yet, so it cannot be recorded.`);
  await editIndex(parent, [{ path, before: null, after: { path, mode: GITLINK, id: commit } }]);
}

/** A subdataset that was moved keeps its name, and git keeps the history of an absorbed one under that name. */
function isNameFree(parent: Dataset, sections: Map<string, unknown>, name: string): boolean {
  return !sections.has(name) && !entryAt(join(parent.commonDir, 'modules', name, 'HEAD'));
}

/** Stages the `.gitmodules` section of the subdataset at `path`, in DataLad's form. `source` is the address as the user typed it. */
export async function describeSubdataset(
  parent: Dataset,
  path: string,
  child: Dataset | null,
  source?: string,
): Promise<void> {
  const id = child && (await datasetId(child));
  const present = [...(await moduleSections(parent))].findLast(([, settings]) => settings.path === path);
  if (present?.[1].url && !source && (present[1]['datalad-id'] ?? null) === id)
    return stageInGit(parent, ['.gitmodules']);
  // What is left of another dataset that had this place must not describe this one.
  if (present) await unregisterSubdatasets(parent, [path]);
  const sections = await moduleSections(parent);
  let name = present?.[0] ?? path;
  for (let count = 2; !present && !isNameFree(parent, sections, name); count++) name = `${path}-${count}`;
  const section = `submodule.${name}`;
  // A password in the address must not be committed.
  const shareable = (address: string): string => address.replace(/^([\w+]+:\/\/)[^/@]*:[^/]*@/, '$1');
  const address = child && (await upstreamSibling(child))?.address;
  // The clone has a relative address from its own folder, where git means it from the superdataset's.
  const fromParent = source && address?.url.startsWith('../') ? posix.join(path, address.url) : undefined;
  const url = fromParent?.replace(/^(?!\.\.\/)/, './') ?? shareable(address?.url ?? `./${path}`);
  const settings = {
    [`${section}.path`]: path,
    [`${section}.url`]: url,
    [`${section}.datalad-id`]: id,
    ...(source && { [`${section}.datalad-url`]: shareable(source) }),
  };
  await setConfig(parent, settings, '.gitmodules');
  await setConfig(parent, {
    [`${section}.active`]: 'true',
    [`${section}.url`]: fromParent ? resolve(parent.root, url) : url,
  });
  await stageInGit(parent, ['.gitmodules']);
}

/** Stages `child` as a subdataset of `parent`. */
export async function stageSubdataset(parent: Dataset, child: Dataset, source?: string): Promise<void> {
  await ensureAnnex(parent);
  await stageGitlink(parent, child);
  await describeSubdataset(parent, pathIn(parent, child.root), child, source);
}

/** A relative address that led to a folder from the subdataset's former place leads there from its new one. */
async function keepRelativeSiblings(parent: Dataset, from: string, to: string): Promise<void> {
  const child = installedAt(parent, to);
  if (!child) return;
  for (const { name, address } of (await readConfiguredSiblings(child)).values()) {
    const former = resolve(parent.root, from, address.url);
    if (!address.url.startsWith('../') || entryAt(resolve(child.root, address.url)) || !entryAt(former))
      continue;
    await setConfig(child, { [`remote.${name}.url`]: relative(child.root, former).split(sep).join('/') });
  }
}

/**
 * Stages the section of a subdataset that moved, whether or not git has changed its `path` already.
 * DataLad also names the section, and an unpublished subdataset's address, after the path.
 */
export async function followMove(parent: Dataset, from: string, to: string): Promise<void> {
  const sections = await moduleSections(parent);
  const at = (wanted: string): [string, Record<string, string>] | undefined =>
    [...sections].find(([, { path }]) => path === wanted);
  const [name, { url } = { url: undefined }] = at(to) ?? at(from) ?? [];
  if (name === undefined || from === to) return;
  await keepRelativeSiblings(parent, from, to);
  const address = url === `./${from}` && { [`submodule.${name}.url`]: `./${to}` };
  await setConfig(parent, { [`submodule.${name}.path`]: to, ...address }, '.gitmodules');
  if (name === from && isNameFree(parent, sections, to) && isNameFree(parent, new Map(), from))
    for (const file of ['.gitmodules', undefined])
      await renameConfigSection(parent, `submodule.${name}`, `submodule.${to}`, file);
  await stageInGit(parent, ['.gitmodules']);
}

/** Takes the subdatasets at `paths` out of `.gitmodules` and the local settings, and stages that. Returns those that were there. */
export async function unregisterSubdatasets(parent: Dataset, paths: string[]): Promise<string[]> {
  const gone = [...(await moduleSections(parent))].filter(
    ([, { path }]) => path !== undefined && paths.includes(path),
  );
  for (const [name] of gone) {
    await removeConfigSection(parent, `submodule.${name}`, '.gitmodules');
    await removeConfigSection(parent, `submodule.${name}`);
  }
  if (gone.length > 0) await stageInGit(parent, ['.gitmodules']);
  return gone.flatMap(([, { path }]) => path ?? []);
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
