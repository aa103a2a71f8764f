import { join } from 'node:path';
import { fixBy } from '@shared/contract/fix';
import { atSource, LadingError, reasonsOf, type SourceProblem } from '@shared/errors';
import { baseName } from '@shared/paths';
import { annexedBehind, keyAt } from '../../model/content-file';
import { otherHolders } from '../../model/copies/locations';
import { type Dataset, openDataset } from '../../model/dataset';
import { locateInstalled } from '../../model/locate';
import { openPlace } from '../../model/places/open/open';
import { type Way, waysTo } from '../../model/places/open/ways';
import type { ContentPlace } from '../../model/places/place';
import { openRepository, revisionOf } from '../../model/revision';
import { fileAt } from '../../model/revision-files';
import { parseGitAddress } from '../../model/siblings/address';
import { holdsHistory } from '../../model/siblings/configured';
import {
  type Holder,
  isEnabled,
  readSiblings,
  type Sibling,
  type Siblings,
} from '../../model/siblings/siblings';
import { throwIfCancelled } from '../../runtime/task';
import { trustedConfig } from '../trust/trust';

export interface AnnexedPath {
  top: Dataset;
  path: string;
  /** The dataset that has the file. */
  dataset: Dataset;
  key: string;
  /** The commit of `top` that has this version, if it is not the work tree's. */
  revision?: string;
}

/** The parameters that name a file. */
export interface NamedFile {
  dataset: string;
  path: string;
  revision?: string;
}

async function keyNamed(
  params: NamedFile,
): Promise<Omit<AnnexedPath, 'key' | 'path'> & { key: string | null }> {
  if (params.revision) {
    const at = await revisionOf(openRepository(params.dataset), params.revision);
    const { dataset, key } = await fileAt(at, params.path);
    return { top: at.dataset, dataset, key, revision: at.commit };
  }
  const top = openDataset(params.dataset);
  const { dataset, path: inside } = await locateInstalled(top, params.path);
  const key = keyAt(join(dataset.root, inside));
  const linked = !key && annexedBehind(top, join(dataset.root, inside));
  return linked ? keyNamed({ ...params, path: linked }) : { top, dataset, key };
}

export async function annexedPath(params: NamedFile): Promise<AnnexedPath> {
  const { key, ...file } = await keyNamed(params);
  if (!key) throw new LadingError('not-annexed', `"${params.path}" is not an annexed file.`);
  return { ...file, path: params.path, key };
}

export interface Source {
  name: string;
  place: ContentPlace & Required<Pick<ContentPlace, 'range'>>;
}

export interface Sources {
  /** The cheapest first. The caller closes their places. */
  usable: Source[];
  /** The other holders, and why each is of no use. */
  unusable: SourceProblem[];
}

/** Until git-annex has run in a clone, nothing says which holder its origin is. So it may be any that has no way. */
function unnamedWays(siblings: Siblings, holders: Holder[]): Way[] {
  if (!holders.some(({ access }) => access === 'not-connected')) return [];
  return siblings.all
    .filter((sibling) => holdsHistory(sibling) && !sibling.uuid && !sibling.annexIgnore)
    .map((sibling) => ({ holder: siblings.holder(''), sibling, name: sibling.name, cost: Infinity }));
}

/** A git repository that only remote.log names, as it would be once git-annex had enabled it. */
function asEnabled(dataset: Dataset, sibling?: Sibling): Sibling | undefined {
  const location =
    sibling?.special?.type === 'git' && !isEnabled(sibling) && sibling.special.settings.location;
  return location ? { ...sibling, address: parseGitAddress(dataset, location) } : sibling;
}

function whyNoWay({ access }: Holder): LadingError {
  if (access === 'not-enabled') return new LadingError('remote-not-enabled', 'It is not enabled here.');
  const why = access === 'sibling' ? 'It is set to be ignored.' : 'It is not a sibling of this dataset.';
  return new LadingError('no-sibling', why);
}

/** Where parts of a file's content could be read. It contacts nobody. */
export async function openSources({ dataset, key }: AnnexedPath): Promise<Sources> {
  const config = await trustedConfig(dataset);
  const siblings = await readSiblings(dataset, config);
  const holders = (await otherHolders(dataset, [key], siblings)).get(key) ?? [];
  const ways = [...waysTo(config, holders, { autoEnabled: true }), ...unnamedWays(siblings, holders)];
  const sources: Sources = { usable: [], unusable: [] };
  for (const { holder, sibling, name } of ways) {
    try {
      const place = await openPlace({
        dataset,
        config,
        holder,
        sibling: asEnabled(dataset, sibling),
        keys: [key],
        side: 'read',
      });
      if (place?.range && place.handles(key)) sources.usable.push({ name, place: place as Source['place'] });
      else {
        place?.close();
        throw new LadingError('no-ranges', 'Only git-annex can read it, and that gets only whole files.');
      }
    } catch (error) {
      throwIfCancelled();
      sources.unusable.push(atSource(name, error));
    }
  }
  for (const holder of holders)
    if (!ways.some((way) => way.holder === holder || (!way.holder.uuid && holder.access === 'not-connected')))
      sources.unusable.push(atSource(holder.name, whyNoWay(holder)));
  return sources;
}

/** `failed` are the sources that were asked. Where they agree on a cause, that is the error's code. */
export function noSourceLeft(
  { top, path, revision }: AnnexedPath,
  failed: SourceProblem[],
  unusable: SourceProblem[],
): LadingError {
  const sources = [...failed, ...unusable];
  const [first] = failed;
  if (sources.length === 0) return new LadingError('no-copy', `No copy of ${path} is known.`);
  if (!first)
    return new LadingError('no-ranges', `No source gives parts of ${path}, so it has to be downloaded.`, {
      sources,
      // Nothing can be got into a bare repository.
      fix:
        top.root === top.gitDir
          ? undefined
          : revision
            ? fixBy('Get this version', 'history.get', { dataset: top.root, revision, paths: [path] })
            : fixBy('Get it', 'content.get', { dataset: top.root, paths: [path] }),
    });
  const code = failed.every((other) => other.code === first.code) ? first.code : 'not-available';
  const main = failed.find(({ fix }) => fix) ?? first;
  const from = failed.length === 1 ? main.source : `any of its ${failed.length} sources`;
  const { detail, fix } = main;
  return new LadingError(code, `${baseName(path)} could not be read from ${from}.${reasonsOf(sources)}`, {
    detail,
    fix,
    sources,
  });
}
