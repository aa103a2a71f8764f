import { earliest } from '@shared/contract/standing';
import type { NamedAmount, Safety } from '@shared/contract/storage';
import { joinPath } from '@shared/paths';
import { keySize } from '../../annex/keys';
import { areOnlyUrls, type Copy, counts, isTrusted, mayBeVerified, mayRemain } from '../../model/copies/copy';
import { amountOf, type Content, type Holding } from '../../model/copies/holdings';
import { localStoresOf } from '../../model/copies/object-store';
import { diskNamed, diskOf } from '../../model/copies/store-look';
import type { Holder } from '../../model/siblings/siblings';
import type { Member } from '../../model/subdatasets';

export const EXAMPLES = 5;
const NAMED = 1000;

/** How well the copies on which something rests are known. */
export type Basis = Pick<Safety, 'basis' | 'checkedAt'>;

const isAlone = ({ copies }: Holding): boolean => !copies.some(counts);
const isUnchecked = (holding: Holding): boolean =>
  isAlone(holding) && holding.copies.some(({ state, holder }) => state === 'unchecked' && isTrusted(holder));

function named(holdings: Holding[], prefix: string): NamedAmount {
  const paths = holdings.flatMap((holding) => holding.paths).sort();
  return {
    ...amountOf(holdings),
    paths: paths.slice(0, NAMED).map((path) => joinPath(prefix, path)),
    old: holdings.filter((holding) => holding.paths.length === 0).length,
  };
}

/** Each key rests on its most recently checked copy, and the whole on the weakest key. */
function basisOf(holdings: Holding[]): Basis {
  const all: Basis = { basis: 'checked' };
  for (const { copies } of holdings.filter((holding) => !isAlone(holding))) {
    const times = copies.flatMap((copy) => (copy.state === 'whole' && counts(copy) ? copy.at : []));
    if (times.length === 0) all.basis = 'recorded';
    else all.checkedAt = earliest(all.checkedAt, Math.max(...times));
  }
  return all;
}

/** The holders that would die with this disk, and take the last other copy of some content with them, freed or not. */
function onSameDisk({ dataset }: Member, holdings: Holding[]): string[] {
  const disk = diskOf(dataset.root);
  const known = new Map<Holder, boolean>();
  const isNear = ({ holder, files }: Copy): boolean => {
    // A link may lead a single object to another disk than that of its store.
    if (files?.[0]?.device) return files.some(({ device }) => diskNamed(device) === disk);
    if (!known.has(holder))
      known.set(
        holder,
        localStoresOf(dataset, holder).some(({ path }) => diskOf(path) === disk),
      );
    return known.get(holder) ?? false;
  };
  const exposed = new Set<string>();
  for (const copies of holdings.map((holding) => holding.copies.filter(counts)))
    if (copies.every(isNear)) for (const { holder } of copies) exposed.add(holder.name);
  return [...exposed];
}

export type ContentRisk = Basis &
  Pick<
    Safety,
    | 'here'
    | 'onlyHere'
    | 'oldOnlyHere'
    | 'examples'
    | 'freeable'
    | 'oldFreeable'
    | 'sameDisk'
    | 'lost'
    | 'outOfReach'
    | 'urlOnly'
  > & {
    unchecked: Pick<Safety['unchecked'], 'onlyHere' | 'oldOnlyHere'>;
  };

export function assessContent(member: Member, { here, absent, lost }: Content): ContentRisk {
  const { dataset, prefix } = member;
  const [current = [], old = []] = [true, false].map((used) =>
    here.filter(({ paths }) => paths.length > 0 === used),
  );
  const isFreeable = ({ copies }: Holding): boolean => copies.some((copy) => mayBeVerified(dataset, copy));
  const isOutOfReach = (holding: Holding): boolean =>
    isUnchecked(holding) && holding.copies.filter(mayRemain).every(({ state }) => state === 'unchecked');
  const alone = current
    .filter(isAlone)
    .sort(
      (a, b) =>
        Number(isUnchecked(a)) - Number(isUnchecked(b)) || (keySize(b.key) ?? 0) - (keySize(a.key) ?? 0),
    );
  return {
    here: amountOf(here),
    onlyHere: amountOf(alone),
    oldOnlyHere: amountOf(old.filter(isAlone)),
    examples: alone.slice(0, EXAMPLES).map(({ paths }) => joinPath(prefix, paths[0] ?? '')),
    freeable: amountOf(current.filter(isFreeable)),
    oldFreeable: amountOf(old.filter(isFreeable)),
    sameDisk: onSameDisk(member, [...here, ...absent]),
    lost: named(lost, prefix),
    outOfReach: named(absent.filter(isOutOfReach), prefix),
    unchecked: {
      onlyHere: amountOf(current.filter(isUnchecked)),
      oldOnlyHere: amountOf(old.filter(isUnchecked)),
    },
    urlOnly: named(
      here.filter(({ copies }) => areOnlyUrls(copies)),
      prefix,
    ),
    ...basisOf(here),
  };
}
