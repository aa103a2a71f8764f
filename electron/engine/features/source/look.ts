import type { Parsed, Result } from '@shared/contract';
import type { Looked } from '@shared/contract/source';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath, relativeTo } from '@shared/paths';
import { readConfigBlob } from '../../git/config';
import { GITLINK } from '../../git/objects';
import { resolveCommit } from '../../git/refs';
import { openDataset } from '../../model/dataset';
import { locate } from '../../model/locate';
import { locateAt } from '../../model/revision';
import type { Subdataset } from '../../model/subdatasets';
import { openTreeSource } from '../../model/tree-source';
import { inheritedFrom, readInherited } from '../../operations/install/inherited';
import { requestFor } from '../../operations/install/install';
import { keptRepository } from '../../operations/install/kept-repository';
import { resolveSource } from '../../operations/install/resolve';
import { userSettings } from '../../operations/install/settings';
import { passGuard } from '../../system/guard';
import { type Fetched, fetchRecorded, fetchSource } from './fetch';

async function commitOf({ clone, outdated }: Fetched, version: string | null): Promise<string> {
  for (const name of version ? [`refs/remotes/origin/${version}`, version] : ['HEAD']) {
    const commit = await resolveCommit(clone, name);
    if (commit) return commit;
  }
  if (outdated) throw LadingError.from(outdated);
  throw version
    ? new LadingError('no-such-branch', `The source has no branch, tag or commit "${version}".`)
    : new LadingError('source-empty', 'Nothing has been saved in this source yet.');
}

/** The subdataset of a commit that `path` is or lies in. */
async function subdatasetOn({ clone }: Fetched, commit: string, path: string): Promise<Subdataset | null> {
  let way = '';
  for (const name of path.split('/').filter(Boolean)) {
    way = joinPath(way, name);
    const { entry } = await locateAt({ dataset: clone, prefix: '', commit }, way);
    if (entry?.mode !== GITLINK) continue;
    const sections = (await readConfigBlob(clone, `${commit}:.gitmodules`)).sections('submodule');
    const [section = way, settings = {}] = [...sections].find(([, one]) => one.path === way) ?? [];
    return { path: way, commit: entry.id, name: section, settings };
  }
  return null;
}

/** Follows `path` into the innermost dataset that holds it, and fetches each on the way. */
async function descend(fetched: Fetched, revision: string, path: string): Promise<Looked> {
  const { clone, time, outdated } = fetched;
  const inner = await subdatasetOn(fetched, revision, path);
  // By its git folder it is a bare repository, which no job takes: so git-annex never runs in it.
  if (!inner) return { repository: clone.gitDir, revision, path, time, ...(outdated && { outdated }) };
  const below = await fetchRecorded(inner.commit, async () =>
    requestFor(clone, await readInherited(clone, revision), inner),
  );
  return descend(
    { ...below, ...(outdated && { outdated, time }) },
    inner.commit,
    relativeTo(path, inner.path),
  );
}

export async function lookAtSource(params: Parsed<'source.look'>): Promise<Result<'source.look'>> {
  const path = cleanPath(params.path ?? '');
  const settings = await userSettings();
  const { source, version } = resolveSource(settings, params.source);
  const fetched = await fetchSource(source, settings);
  return descend(fetched, await commitOf(fetched, params.version ?? version), path);
}

export async function listSource(params: Parsed<'source.list'>): Promise<Result<'source.list'>> {
  const { repository, revision, path, outdated } = await lookAtSource(params);
  const entries = await (await openTreeSource({ dataset: repository, revision })).list(path);
  return { entries, ...(outdated && { outdated }) };
}

export async function lookIntoSubdataset(
  params: Parsed<'source.lookInto'>,
): Promise<Result<'source.lookInto'>> {
  const { dataset: parent, missing, path } = await locate(openDataset(params.dataset), params.path);
  if (!missing) {
    throw new LadingError(
      'not-a-subdataset',
      `"${params.path}" is not a subdataset that is still to be installed, and lies in none.`,
    );
  }
  const fetched = await fetchRecorded(missing.commit, async () => {
    // As for an install: the superdataset's own settings say where to look.
    await passGuard(parent.root);
    const request = requestFor(parent, await inheritedFrom(parent), missing);
    const kept = keptRepository(parent, missing);
    return { ...request, sources: [...request.sources, ...(kept ? [kept] : [])] };
  });
  return descend(fetched, missing.commit, relativeTo(path, missing.path));
}
