import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { formatBytes, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { ensureAnnex } from '../../annex/init';
import { objectPath, presenceOf } from '../../annex/objects';
import type { AnnexedFile } from '../../annex/tracked-files';
import { totalSize } from '../../annex/transfer';
import { hasUnrecorded } from '../../model/arrivals';
import { findSources, withUnknownKey } from '../../model/copies/key-sources';
import { type Dataset, groupBy, openDataset } from '../../model/dataset';
import { childrenOf } from '../../model/hierarchy';
import { contentOnDisk, keysOf } from '../../model/scope-content';
import type { Scope } from '../../model/scopes';
import { resolveScopes } from '../../model/scopes';
import type { Member } from '../../model/subdatasets';
import { withWriteLock } from '../../model/write-lock';
import { inParallel } from '../../runtime/parallel';
import { Tally } from '../../runtime/tally';
import { task } from '../../runtime/task';
import { evictEdited } from '../checkout/evict';
import { Installer } from '../install/install';
import { installForGlobs } from '../install/match';
import { type Sourced, supplyKeys } from '../supply-keys/supply-keys';
import { makeOpen, opens, setAsideTruncated } from './open-files';
import { receive } from './receive';

/** Gets keys into one dataset, and returns why each of those that did not arrive failed. The caller announces the work. */
export function getKeys(dataset: Dataset, keys: string[], jobs?: number): Promise<Map<string, LadingError>> {
  return withWriteLock(dataset, async () => {
    if (!(await ensureAnnex(dataset))) {
      throw new LadingError(
        'no-annex-branch',
        'This clone has no git-annex branch, so nothing says where its content is.',
      );
    }
    const files = keys.map((key) => ({ key }));
    await evictEdited(dataset, files);
    // An earlier job may have got some of them while this one waited for its turn.
    const isHere = await presenceOf(dataset, files);
    const arrived = keys.filter(isHere);
    task().advance({ bytes: totalSize(arrived), items: arrived.length });
    const absent = keys.filter((key) => !isHere(key));
    return absent.length > 0 ? receive(dataset, absent, jobs) : new Map();
  });
}

/** Gets the content of files that came from other datasets by way of those, and takes what arrived out of `errors`. */
async function getFromSources(
  dataset: Dataset,
  failed: AnnexedFile[],
  errors: Map<string, LadingError>,
): Promise<void> {
  const sources = await findSources(dataset, await withUnknownKey(dataset, failed));
  const wanted = [...sources].map(([key, source]) => ({ key, source }));
  const supply = async (files: Sourced[]): Promise<Map<Sourced, LadingError>> => {
    const unavailable = (_: Sourced, why: string): LadingError =>
      new LadingError('not-available', `It came from another dataset without its content, and ${why}.`);
    return (await withWriteLock(dataset, () => supplyKeys(dataset, files, unavailable))).failures;
  };
  const getInto = async (target: Dataset, keys: string[]): Promise<void> => {
    task().expect({ bytes: totalSize(keys), items: keys.length });
    for (const [key, error] of keys.length > 0 ? await getKeys(target, keys) : []) errors.set(key, error);
  };
  if (wanted.length === 0) return;
  // What only the source's own siblings hold has to pass through the source.
  const left = [...(await supply(wanted)).keys()];
  for (const [source, files] of groupBy(left, (file) => file.source))
    await getInto(
      source,
      files.map(({ key }) => key).filter((key) => !objectPath(source, key)),
    );
  for (const [{ key }, error] of await supply(left.filter(({ key, source }) => objectPath(source, key))))
    errors.set(key, error);
  await getInto(
    dataset,
    wanted.filter((file) => !left.includes(file) && !objectPath(dataset, file.key)).map(({ key }) => key),
  );
  for (const key of sources.keys()) if (objectPath(dataset, key)) errors.delete(key);
}

/** The files of a scope that do not open as their content yet, and those of them whose content has to arrive. */
interface Wanted extends Member {
  files: AnnexedFile[];
  absent: AnnexedFile[];
}

async function wantedIn(scope: Scope, tally: Tally): Promise<Wanted> {
  const { dataset } = scope;
  // Taking the lock finishes what a get that was killed has left.
  if (hasUnrecorded(dataset)) await withWriteLock(dataset, async () => {});
  const { present, absent, namedInGit } = await contentOnDisk(scope);
  const closed = present.filter((file) => !opens(dataset, file));
  await setAsideTruncated(dataset, closed);
  tally.skipped += present.length - closed.length + namedInGit;
  const damaged = closed.filter(({ key }) => !objectPath(dataset, key));
  return { ...scope, files: absent.concat(closed), absent: absent.concat(damaged) };
}

/** Returns the bytes that arrived. */
async function getWanted(
  { dataset, prefix, files, absent }: Wanted,
  tally: Tally,
  jobs?: number,
): Promise<number> {
  const keys = keysOf(absent);
  const errors = keys.length > 0 ? await getKeys(dataset, keys, jobs) : new Map<string, LadingError>();
  await getFromSources(
    dataset,
    absent.filter(({ key }) => errors.has(key)),
    errors,
  );
  const closed = await makeOpen(
    dataset,
    files.filter(({ key }) => !errors.has(key)),
  );
  for (const { path, key } of files) {
    const error = errors.get(key) ?? closed.get(path);
    if (error) tally.fail(joinPath(prefix, path), error);
    else tally.done++;
  }
  return totalSize(keys.filter((key) => !errors.has(key)));
}

/** A folder's subdatasets are left out unless the get is recursive. */
async function subdatasetsLeft(scopes: Scope[]): Promise<string[]> {
  const entered = new Set(scopes.map(({ prefix }) => prefix));
  const children = await inParallel(scopes, (scope) => childrenOf(scope, { under: scope.paths }));
  return children.flat().flatMap(({ prefix }) => (entered.has(prefix) ? [] : [prefix]));
}

/** Lets a window mark the files. */
async function announce(top: Dataset, scopes: Scope[]): Promise<void> {
  const paths = scopes.flatMap(({ prefix, paths }) => paths.map((path) => joinPath(prefix, path)));
  task().getting({ dataset: top.root, paths, except: await subdatasetsLeft(scopes).catch(() => []) });
}

export async function getContent(params: Parsed<'content.get'>): Promise<Result<'content.get'>> {
  const top = openDataset(params.dataset);
  const installer = new Installer(top);
  const paths = await installForGlobs(top, installer, params);
  const tally = new Tally();
  tally.failures.push(...installer.tally.failures);
  if (installer.tally.done > 0) tally.note(`Installed ${plural(installer.tally.done, 'subdataset')}.`);

  const { scopes } = await resolveScopes(top, { ...params, paths });
  if (task().connection.interactive) await announce(top, scopes);
  const found = await inParallel(scopes, (scope) =>
    tally.attempt(scope.prefix, () => wantedIn(scope, tally)),
  );
  const wanting = found.flatMap((wanted) => (wanted?.files.length ? [wanted] : []));
  for (const { absent } of wanting)
    task().expect({ bytes: totalSize(keysOf(absent)), items: keysOf(absent).length });
  task().phase('Getting content');
  const arrived = await inParallel(wanting, (wanted) =>
    tally.attempt(wanted.prefix, () => getWanted(wanted, tally, params.jobs)),
  );
  const bytes = arrived.reduce((sum: number, part) => sum + (part ?? 0), 0);
  if (tally.done > 0) tally.note(`Got ${plural(tally.done, 'file')} (${formatBytes(bytes)}).`);
  // Those that were left out must not read as "all is here".
  const left = tally.done === 0 && tally.failures.length === 0 ? (await subdatasetsLeft(scopes)).length : 0;
  if (left > 0)
    tally.note(`Nothing was missing outside the ${plural(left, 'subdataset')} that this did not include.`);
  return tally.report();
}
