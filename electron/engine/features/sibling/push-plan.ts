import type { Parsed, Result } from '@shared/contract';
import type { PlannedPush } from '@shared/contract/sibling';
import { toProblem } from '@shared/errors';
import { totalSize } from '../../annex/transfer';
import { shelfOf } from '../../model/copies/object-store';
import { countCommits, currentCommit } from '../../model/siblings/commits';
import { noSuchSibling, pushOrder, type Remote, readClone } from '../../model/siblings/configured';
import { lastSeen, outgoingRefs } from '../../model/siblings/refspecs';
import { detachedHead } from '../../operations/push/detached';
import { type PushOptions, type PushScope, pushScopes } from '../../operations/push/push-scopes';
import { committedEntries, isHeldBy, readCargo } from '../../operations/push/selected-content';
import { inParallel } from '../../runtime/parallel';
import { freeBytes } from '../../system/files';

const NOTHING = {
  commits: 0,
  content: { files: 0, bytes: 0 },
  atMost: false,
  notHere: 0,
  stranded: 0,
  action: 'push',
} as const;

async function planDataset(
  scope: PushScope,
  options: PushOptions,
  folders: Set<string>,
): Promise<Omit<PlannedPush, 'path'>> {
  const clone = await readClone(scope.dataset);
  const known = clone.remotes.get(options.to);
  if (!known && options.missing === 'skip') return { ...NOTHING, action: 'skip' };
  if (!known && (options.missing === 'fail' || scope.prefix === ''))
    throw noSuchSibling(clone, options.to, scope.prefix);
  const target: Remote = known ?? {
    name: options.to,
    url: options.to,
    annexIgnore: false,
    dependsOn: [],
    defaultRefs: [],
    settings: {},
  };
  const stores = pushOrder(clone, target).filter(({ annexIgnore, url }) => !annexIgnore || !url);
  const commit = await currentCommit(clone);
  const cargo = await readCargo(scope, await committedEntries(scope.dataset, commit), options.data);
  const keys = [...cargo.present.keys()].filter((key) =>
    stores.some((store) => !isHeldBy(cargo, key, [store])),
  );
  for (const store of keys.length > 0 ? stores : []) {
    const shelf = shelfOf(scope.dataset, store, cargo.specialSettings(store));
    if (shelf && !shelf.host) folders.add(shelf.path);
  }
  const theirs = [...lastSeen(clone, target).values()];
  const ours = target.url ? outgoingRefs(clone, target, options.refs ?? 'current').map(({ id }) => id) : [];
  if (
    target.url &&
    commit &&
    clone.head.branch === null &&
    (await countCommits(scope.dataset, [commit], [...theirs, ...ours])) > 0
  )
    throw detachedHead(scope);
  return {
    action: known ? 'push' : 'create',
    commits: await countCommits(scope.dataset, ours, theirs),
    content: { files: keys.length, bytes: totalSize(keys) },
    atMost: options.data === 'auto' && keys.length > 0 && stores.some((store) => cargo.wanted(store) !== ''),
    notHere: stores.length > 0 ? cargo.absent.filter(({ key }) => !isHeldBy(cargo, key, stores)).length : 0,
    stranded: stores.length > 0 ? 0 : cargo.present.size,
  };
}

export async function planPush(params: Parsed<'sibling.pushPlan'>): Promise<Result<'sibling.pushPlan'>> {
  const { scopes, errors } = await pushScopes(params);
  const blocked = (path: string, error: unknown): PlannedPush => ({
    ...NOTHING,
    path,
    problem: toProblem(error),
  });
  const folders = new Set<string>();
  const planned = await inParallel(scopes, (scope) =>
    planDataset(scope, params, folders).then(
      (plan) => ({ ...plan, path: scope.prefix }),
      (error) => blocked(scope.prefix, error),
    ),
  );
  const [folder] = folders;
  return {
    datasets: [...errors.map(([path, error]) => blocked(path, error)), ...planned],
    freeBytes: folder ? await freeBytes(folder) : null,
  };
}
