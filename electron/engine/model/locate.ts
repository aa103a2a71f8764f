import { opendirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { task } from '../runtime/task';
import { entryAt } from '../system/files';
import { native } from '../system/raw-bytes';
import { asGitSpells, isUnfitName } from '../system/spelling';
import { type Dataset, datasetAt, pathIn } from './dataset';
import { installationAt } from './hierarchy';
import { type Member, type Subdataset, subdatasetsOf } from './subdatasets';

/** A path, seen from the innermost installed dataset that holds it. */
export interface Location extends Member {
  /** Relative to `dataset`; '' if the path is that dataset's root. */
  path: string;
  /** The subdataset, not installed, that the path is or lies in. */
  missing?: Subdataset;
}

function isEmpty(folder: string): boolean {
  const listing = opendirSync(native(folder), { bufferSize: 1 });
  try {
    return listing.readSync() === null;
  } finally {
    listing.closeSync();
  }
}

/**
 * Spares a query the reading of the index, so that opening a folder does not grow with the dataset.
 * At worst it shows the stray files in the folder of an uninstalled gitlink that has no `.gitmodules`.
 */
function isPlainlyAFolder({ root }: Dataset, folder: string): boolean {
  return task().kind === 'query' && !entryAt(join(root, '.gitmodules')) && !isEmpty(folder);
}

/** Follows a user's path through subdatasets. It refuses one that leaves the hierarchy, by `..` or through a link. */
export async function locate(top: Dataset, typed: string): Promise<Location> {
  const clean = asGitSpells(cleanPath(typed));
  if (isUnfitName(clean)) {
    throw new LadingError('bad-path', `The path "${typed}" has a name that Windows does not allow.`);
  }
  const parts = clean.split('/').filter(Boolean);
  let member: Member = { dataset: top, prefix: '' };
  let path = '';
  for (const [index, part] of parts.entries()) {
    path = joinPath(path, part);
    const absolute = join(member.dataset.root, path);
    const entry = entryAt(absolute);
    if (entry?.isSymbolicLink() && index < parts.length - 1) {
      throw throughLink(typed, joinPath(member.prefix, path));
    }
    if (entry && !entry.isDirectory()) continue;
    const inner = entry && datasetAt(absolute);
    if (inner) {
      member = { dataset: inner, prefix: joinPath(member.prefix, path) };
      path = '';
      continue;
    }
    if (entry && isPlainlyAFolder(member.dataset, absolute)) continue;
    const missing = (await subdatasetsOf(member.dataset)).get(path);
    if (missing) return { ...member, path: joinPath(path, ...parts.slice(index + 1)), missing };
  }
  return { ...member, path };
}

export function notInstalled(top: Dataset, path: string): LadingError {
  return new LadingError('not-installed', `The subdataset ${path} is not installed.`, {
    fix: fixBy('Install it', 'dataset.install', { dataset: top.root, paths: [path] }),
  });
}

export function throughLink(path: string, link: string): LadingError {
  return new LadingError('bad-path', `The path "${path}" leads through the link ${link}.`);
}

export function noSuchPath(path: string): LadingError {
  return new LadingError('not-found', `There is no "${path}" in this dataset.`);
}

/** As `locate`, but a subdataset that is not installed, or is damaged, is an error. */
export async function locateInstalled(top: Dataset, typed: string): Promise<Location> {
  const location = await locate(top, typed);
  if (!location.missing) return location;
  const installation = installationAt(location.dataset, location.missing.path);
  if (installation.state === 'unreadable') throw installation.error;
  throw notInstalled(top, joinPath(location.prefix, location.missing.path));
}

/** The installed dataset, at or below `top`, that would record a new dataset at the absolute path `root`. */
export async function superdatasetFor(top: Dataset, root: string): Promise<Dataset> {
  if (!root.startsWith(top.root + sep))
    throw new LadingError('bad-path', `${root} is not inside the superdataset ${top.root}.`);
  return (await locateInstalled(top, pathIn(top, dirname(root)))).dataset;
}
