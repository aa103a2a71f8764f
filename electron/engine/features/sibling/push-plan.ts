import type { Parsed, Result } from '@shared/contract';
import type { PlannedPush } from '@shared/contract/sibling';
import { toProblem } from '@shared/errors';
import { totalSize } from '../../annex/transfer';
import { readCopies } from '../../model/copies/copies';
import type { Copy } from '../../model/copies/copy';
import { readHistory, tipsOf } from '../../model/copies/history';
import { objectStoreOf } from '../../model/copies/object-store';
import { readClone } from '../../model/siblings/clone';
import { countCommits, currentCommit } from '../../model/siblings/commits';
import { holdsHistory, noSuchSibling, unconfigured } from '../../model/siblings/configured';
import { lastSeen, outgoingRefs } from '../../model/siblings/refspecs';
import { detachedHead } from '../../operations/push/detached';
import { checkInheritable } from '../../operations/push/inherit';
import { pushOrder } from '../../operations/push/push-order';
import { type PushOptions, type PushScope, pushScopes } from '../../operations/push/push-scopes';
import { committedEntries, isHeldBy, selectContent } from '../../operations/push/selected-content';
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
  const known = clone.siblings.get(options.to);
  if (!known && options.missing === 'skip') return { ...NOTHING, action: 'skip' };
  if (!known && (options.missing === 'fail' || scope.prefix === ''))
    throw noSuchSibling(clone.siblings, options.to, scope.prefix);
  if (!known) await checkInheritable(scope.dataset, options.to);
  const target = known ?? unconfigured(options.to, { kind: 'other', url: options.to });
  const order = pushOrder(clone, target);
  const commit = await currentCommit(clone);
  const content = await selectContent(
    scope,
    clone,
    await committedEntries(scope.dataset, commit),
    options.data,
  );
  const stores = order.filter((sibling) => !sibling.annexIgnore || !holdsHistory(sibling));
  const isLogged = (key: string): boolean => stores.every((store) => isHeldBy(content, key, [store]));
  const copies = await readCopies(scope.dataset, [...content.present.keys()].filter(isLogged));
  const isBroken = ({ state, holder }: Copy): boolean =>
    ['missing', 'damaged', 'gone'].includes(state) && stores.some(({ uuid }) => uuid === holder.uuid);
  const keys = [...content.present.keys()].filter((key) => !isLogged(key) || copies.get(key)?.some(isBroken));
  for (const sibling of keys.length > 0 ? stores : []) {
    const store = objectStoreOf(scope.dataset, content.describe(sibling), 'push');
    if (store && !store.host) folders.add(store.path);
  }
  const history = await readHistory(clone, {
    only: known && holdsHistory(known) ? [known] : [],
    side: 'push',
  });
  // The push itself says why a sibling cannot be looked at.
  const isOutOfReach = history.some(({ state }) => state === 'missing' || state === 'unreachable');
  const theirs = isOutOfReach ? [...lastSeen(clone, target).values()] : tipsOf(history);
  const ours = holdsHistory(target)
    ? outgoingRefs(clone, target, options.refs ?? 'current').map(({ id }) => id)
    : [];
  if (
    holdsHistory(target) &&
    commit &&
    clone.head.branch === null &&
    (await countCommits(scope.dataset, [commit], [...theirs, ...ours])) > 0
  )
    throw detachedHead(scope);
  return {
    action: known ? 'push' : 'create',
    commits: await countCommits(scope.dataset, ours, theirs),
    content: { files: keys.length, bytes: totalSize(keys) },
    atMost:
      options.data === 'auto' && keys.length > 0 && stores.some((store) => content.wanted(store) !== ''),
    notHere:
      stores.length > 0 ? content.absent.filter(({ key }) => !isHeldBy(content, key, stores)).length : 0,
    stranded: stores.length > 0 ? 0 : content.present.size,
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
