import { LadingError } from '@shared/errors';
import { annexDrop, type Droppable, type DropRule } from '../../annex/drop';
import { ensureAnnex } from '../../annex/init';
import { objectPath, presenceOf } from '../../annex/objects';
import { sharesAnnex } from '../../annex/reckless';
import { recordAbsent } from '../../annex/urls';
import { readConfig } from '../../git/config';
import { holdsArchives } from '../../model/copies/copies';
import { type Copy, isReachable, isTrusted } from '../../model/copies/copy';
import type { Dataset } from '../../model/dataset';
import { keysOf } from '../../model/scope-content';
import { BUILT_IN, type Holder, type Siblings } from '../../model/siblings/siblings';
import { withWriteLock } from '../../model/write-lock';
import { addTo } from '../../runtime/groups';
import { inParallel } from '../../runtime/parallel';
import { task, uncancellable } from '../../runtime/task';
import { type CheckedCopies, checkCopies } from '../check-copies/check-copies';
import { remember } from '../check-copies/check-holder';
import { type Lane, lanesFor } from './lanes';
import { explainRefusal } from './refusal';

export interface DropOptions {
  /** The user has agreed to lose the last copy. */
  allowLoss?: boolean;
  /** With `false`, a copy in a folder or over SSH is checked by its size alone. */
  checksum?: boolean;
  /** Folders that are being deleted too, whose copies must not count. */
  deleted?: string[];
  /** What `checkForDrop` has just found with these options, so that nothing is read twice. */
  checked?: CheckedCopies;
  /** What to do about a last copy. */
  advice?: string;
}

/** Servers that Lading cannot ask are left to git-annex, which asks them while it drops, unless `askAll` is set. */
export function checkForDrop(
  dataset: Dataset,
  keys: string[],
  { checksum = true, deleted }: DropOptions,
  { enough = 'one', askAll = false }: { enough?: 'one' | 'all'; askAll?: boolean } = {},
): Promise<CheckedCopies> {
  const ask = (_: string, isStore: boolean): boolean => isStore || askAll;
  return checkCopies(dataset, keys, {
    checksum: checksum ? 'all' : 'none',
    ask,
    sizes: true,
    deleted,
    enough,
  });
}

const isVerified = ({ state }: Copy): boolean => state === 'whole' || state === 'in-archive-here';
const isUnasked = ({ state, holder }: Copy): boolean =>
  state === 'recorded' && isReachable(holder) && isTrusted(holder) && !holdsArchives(holder);

/** git-annex may count only `relied`, and must look at those too: it would take a trusted sibling's word. */
function ruleFor(siblings: Siblings, relied: Holder[]): DropRule {
  const holders = [...new Set([...siblings.holders(), ...[...BUILT_IN.keys()].map(siblings.holder)])];
  const others = holders.filter(
    (holder) =>
      !relied.includes(holder) && (isReachable(holder) || holder.trust === 'trusted') && !holder.here,
  );
  return {
    force: false,
    semitrust: relied.flatMap(({ uuid, trust }) => (trust === 'trusted' ? uuid : [])),
    untrust: others.filter(isTrusted).map(({ uuid }) => uuid),
  };
}

/** git-annex removes content and then records that, so each process that is ended between the two leaves a false copy in the log. */
async function recordGone(dataset: Dataset, keys: string[]): Promise<void> {
  const gone = keys.filter((key) => !objectPath(dataset, key));
  const here = (await readConfig(dataset)).get('annex.uuid');
  if (here) await recordAbsent(dataset, here, gone);
}

/** What stayed, with what git-annex said of it. */
async function dropByRule<T extends Droppable>(
  dataset: Dataset,
  lanes: Lane<T>[],
  rule: DropRule,
): Promise<[T, string][]> {
  const open = new Set(lanes.flatMap(({ items }) => keysOf(items)));
  const onDropped = (key = ''): void => {
    open.delete(key);
    task().advance({ items: 1 });
  };
  const dropLane = async ({ items, jobs }: Lane<T>): Promise<[T, string][]> => {
    const said = await annexDrop(dataset, items, rule, onDropped, jobs);
    return items.map((item, index) => [item, said[index] ?? '']);
  };
  const dropAll = async (): Promise<[T, string][]> => {
    const plain = lanes.filter(({ jobs }) => !jobs);
    const first = await inParallel(plain, dropLane, lanes.length);
    // The lane of unlocked files ends by rewriting the index. A cancel then would leave its lock behind, so that comes last.
    return [
      ...first,
      ...(await inParallel(
        lanes.filter(({ jobs }) => jobs),
        dropLane,
      )),
    ].flat();
  };
  const outcomes = await dropAll().catch(async (error) => {
    await uncancellable(() => recordGone(dataset, [...open])).catch((cause) =>
      task().log(`What was dropped could not all be recorded: ${cause.message}`),
    );
    throw error;
  });
  const isHere = await presenceOf(
    dataset,
    outcomes.map(([item]) => item),
  );
  return outcomes.filter(([{ key }]) => isHere(key));
}

/** One drop for each set of copies that is relied on. What git-annex was not asked to drop stays with `null`. */
async function dropRelying<T extends Droppable>(
  dataset: Dataset,
  items: T[],
  { siblings, copies }: CheckedCopies,
  choose: (copies: Copy[]) => Copy[],
): Promise<Map<T, string | null>> {
  const reliedFor = ({ key }: T): Copy[] => choose(copies.get(key) ?? []);
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const names = reliedFor(item).map(({ holder, state }) => `${holder.uuid} ${state}`);
    addTo(groups, names.sort().join(), item);
  }
  const kept = new Map<T, string | null>(groups.get('')?.map((item) => [item, null]));
  for (const group of groups.values()) {
    const relied = group[0] ? reliedFor(group[0]) : [];
    if (relied.length === 0) continue;
    const [at, holders] = [Date.now(), relied.map(({ holder }) => holder)];
    const lanes = await lanesFor(dataset, group, holders);
    for (const [item, said] of await dropByRule(dataset, lanes, ruleFor(siblings, holders)))
      kept.set(item, said);
    const [only, second] = relied;
    const gone = group.filter((item) => !kept.has(item));
    if (only?.state !== 'recorded' || second || gone.length === 0) continue;
    const seen: Copy = { state: 'whole', by: 'presence', at, holder: only.holder };
    await remember(dataset, only.holder, {
      contact: { at },
      copies: new Map(gone.map(({ key }) => [key, seen])),
    });
  }
  return kept;
}

/** One verified copy is tried first. Only where git-annex wants more are all the others checked. */
async function dropVerified<T extends Droppable>(
  dataset: Dataset,
  items: T[],
  options: DropOptions,
): Promise<[T, string | null, Copy[]][]> {
  const first = options.checked ?? (await checkForDrop(dataset, keysOf(items), options));
  const copies = new Map(first.copies);
  const kept = await dropRelying(dataset, items, first, (all) =>
    all.filter(all.some(isVerified) ? isVerified : isUnasked),
  );
  const hasMore = (all: Copy[] = []): boolean =>
    all.some(isVerified) && all.some(({ state, holder }) => state === 'recorded' && isReachable(holder));
  const again = [...kept].flatMap(([item, said]) =>
    !/required content/i.test(said ?? '') && hasMore(copies.get(item.key)) ? item : [],
  );
  if (again.length > 0) {
    const second = await checkForDrop(dataset, keysOf(again), options, { enough: 'all' });
    for (const item of again) kept.delete(item);
    for (const [key, all] of second.copies) copies.set(key, all);
    const usable = (all: Copy[]): Copy[] => all.filter((copy) => isVerified(copy) || isUnasked(copy));
    for (const [item, said] of await dropRelying(dataset, again, second, usable)) kept.set(item, said);
  }
  // Content that two files share goes with either.
  const isHere = await presenceOf(dataset, [...kept.keys()]);
  return [...kept].flatMap(([item, said]): [T, string | null, Copy[]][] =>
    isHere(item.key) ? [[item, said, copies.get(item.key) ?? []]] : [],
  );
}

/**
 * The one drop. Lading checks the other copies, and git-annex removes what it too can verify in those that passed.
 * It returns the items whose content is still here, each with the reason.
 */
export async function dropFrom<T extends Droppable>(
  dataset: Dataset,
  items: T[],
  options: DropOptions = {},
): Promise<Map<T, LadingError>> {
  if (items.length === 0) return new Map();
  if (sharesAnnex(dataset)) {
    throw new LadingError(
      'shared-annex',
      "Not dropped: this clone shares its source's content, and a drop would remove it there too.",
    );
  }
  const { allowLoss, advice = 'Push it to a sibling first.' } = options;
  return withWriteLock(dataset, async () => {
    await ensureAnnex(dataset);
    task().expect({ items: items.length });
    const kept: [T, string | null, Copy[]?][] = await (allowLoss
      ? dropByRule(dataset, [{ items }], { force: true })
      : dropVerified(dataset, items, options));
    task().advance({ items: kept.length });
    return new Map(
      kept.map(([item, said, copies = []]) => [item, explainRefusal(dataset, said, copies, advice)]),
    );
  });
}
