import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { listOf, plural } from '@shared/format';
import { joinPath } from '@shared/paths';
import { loggedKeys } from '../../annex/branch';
import { ensureAnnex } from '../../annex/init';
import { objectPath } from '../../annex/objects';
import { recordPresent } from '../../annex/urls';
import type { Contact } from '../../model/copies/checks';
import { holdsArchives, keysByHolder } from '../../model/copies/copies';
import { type Copy, isReachable, isTrusted, isUrl, mayRemain } from '../../model/copies/copy';
import { amountOf, type Holding, readContent } from '../../model/copies/holdings';
import { type Location, readLocations } from '../../model/copies/locations';
import type { Clone } from '../../model/siblings/clone';
import { type Holder, readSiblings } from '../../model/siblings/siblings';
import type { Tally } from '../../runtime/tally';
import { checkHolder } from './check-holder';
import { faultOf } from './fault';

export interface Audit {
  isChosen(holder: Holder): boolean;
  /**
   * A `check` looks at all that the siblings are recorded to hold, but asks a server file by file only for what this
   * clone has had. A `backup` has just seen to the content that is here, and asks for all the rest.
   */
  after: 'check' | 'backup';
  /** Reads the copies of what this clone has had, where they are new or have changed. */
  checksum?: boolean;
}

const namesIn = (holdings: Holding[], prefix: string): string => {
  const old = holdings.filter(({ paths }) => paths.length === 0).length;
  const files = listOf(holdings.flatMap(({ paths }) => paths.map((path) => joinPath(prefix, path))));
  return [files, old > 0 && plural(old, 'old version')].filter(Boolean).join(', and ');
};

export function couldNotCheck(name: string, { reason }: { reason: string }): LadingError {
  return new LadingError('unreachable', `${name} could not be checked. ${reason}`);
}

function reportLost(lost: Holding[], prefix: string, tally: Tally): void {
  const why = (copies: Copy[]): string =>
    copies.length === 0
      ? 'No sibling is recorded to have one.'
      : `${[...new Set(copies.map(faultOf))].join('; ').replace(/^./, (first) => first.toUpperCase())}.`;
  for (const { paths, copies } of lost)
    for (const path of paths)
      tally.fail(
        joinPath(prefix, path),
        new LadingError('no-copy-left', `No whole copy is left. ${why(copies)}`),
      );
  const old = lost.filter(({ paths }) => paths.length === 0);
  if (old.length > 0)
    tally.fail(
      prefix,
      new LadingError(
        'no-copy-left',
        `No copy is left of ${plural(old.length, 'old version')}. ${why(old.flatMap(({ copies }) => copies))}`,
        {
          detail: old.map(({ key }) => key).join('\n'),
        },
      ),
    );
}

/** What a sibling has lost, but is still to be had. */
function reportGaps(
  { dataset }: Clone,
  holder: Holder,
  here: Holding[],
  absent: Holding[],
  prefix: string,
  tally: Tally,
): void {
  const isBad = ({ state, holder: { uuid } }: Copy): boolean =>
    uuid === holder.uuid && (state === 'missing' || state === 'damaged');
  const [toSend = [], toGet = []] = [here, absent].map((some) =>
    some.filter(({ copies }) => copies.some(isBad)),
  );
  const lacks = (some: Holding[]): string =>
    `${holder.name} has no whole copy of ${plural(amountOf(some).files, 'file')} that it is recorded to have: ${namesIn(some, prefix)}.`;
  if (toSend.length > 0) {
    const fix =
      holder.siblings.length > 0
        ? fixBy('Send it again', 'sibling.backUp', { dataset: dataset.root, to: holder.name })
        : undefined;
    tally.fail(
      prefix,
      new LadingError('copy-missing', `${lacks(toSend)} The content is still here.`, { fix }),
    );
  }
  const paths = toGet.flatMap((holding) => holding.paths);
  const message = `${lacks(toGet)} The content is not here, but is recorded elsewhere. Get it, and back up again.`;
  if (paths.length > 0)
    tally.fail(
      prefix,
      new LadingError('copy-missing', message, {
        fix: fixBy('Get it', 'content.get', { dataset: dataset.root, paths }),
      }),
    );
  else if (toGet.length > 0) tally.note(message);
}

/** Content that is recorded nowhere may be in a sibling that has come back since. Returns the keys that were found. */
async function findAgain(
  { dataset }: Clone,
  locations: Map<string, Location>,
  isAsked: Audit['isChosen'],
): Promise<Set<string>> {
  const found = new Set<string>();
  const keys = [...locations].flatMap(([key, { holders }]) =>
    holders.length === 0 && !objectPath(dataset, key) ? key : [],
  );
  // A server is asked file by file, and so only for what was declared lost.
  const ask = (key: string): boolean => !locations.get(key)?.isExpected && !!locations.get(key)?.wasHere;
  for (const holder of keys.length > 0 ? (await readSiblings(dataset)).holders() : []) {
    if (!isAsked(holder) || isUrl(holder) || holder.siblings.length === 0) continue;
    const { copies } = await checkHolder(dataset, holder, keys, { checksum: 'new', ask, isUnlogged: true });
    const whole = keys.filter((key) => copies.get(key)?.state === 'whole');
    if (whole.length === 0) continue;
    await ensureAnnex(dataset);
    await recordPresent(dataset, holder.uuid, whole);
    for (const key of whole) found.add(key);
  }
  return found;
}

/**
 * Looks whether siblings still have what they are recorded to have, and fails each file that has no copy left.
 * It returns how the contact with each went.
 */
export async function auditCopies(
  clone: Clone,
  prefix: string,
  { isChosen, after, checksum }: Audit,
  tally: Tally,
): Promise<Map<Holder, Contact>> {
  const { dataset } = clone;
  const contacts = new Map<Holder, Contact>();
  const logged = await loggedKeys(dataset);
  if (logged.size === 0) return contacts;
  const locations = await readLocations(
    dataset,
    [...logged].filter((key) => after === 'check' || !objectPath(dataset, key)),
  );
  const wasHere = (key: string): boolean => !!locations.get(key)?.wasHere;
  const ask = (key: string): boolean => after === 'backup' || wasHere(key);
  const isAsked = (holder: Holder): boolean =>
    isChosen(holder) && isReachable(holder) && isTrusted(holder) && !holdsArchives(holder);
  for (const [holder, keys] of keysByHolder([...locations].map(([key, { holders }]) => [key, holders]))) {
    if (!isAsked(holder)) continue;
    const read = new Set(checksum ? keys.filter(wasHere) : []);
    for (const part of [[...read], keys.filter((key) => !read.has(key))].filter(({ length }) => length > 0)) {
      const closely = read.has(part[0] ?? '') ? 'new' : 'none';
      contacts.set(holder, (await checkHolder(dataset, holder, part, { checksum: closely, ask })).contact);
    }
  }
  const found = after === 'check' ? (await findAgain(clone, locations, isAsked)).size : 0;
  if (found > 0)
    tally.note(`${prefix && `${prefix}: `}Found ${plural(found, 'file')} of which no copy was recorded.`);
  const { here, absent, lost } = await readContent(clone, after === 'backup' ? 'lacking' : undefined);
  reportLost(lost, prefix, tally);
  const isKept = ({ copies }: Holding): boolean => copies.some(mayRemain);
  const lostKeys = new Set(lost.map(({ key }) => key));
  const sound = after === 'check' ? here.filter(({ key }) => !lostKeys.has(key)) : [];
  for (const holder of contacts.keys())
    reportGaps(clone, holder, sound, absent.filter(isKept), prefix, tally);
  return contacts;
}
