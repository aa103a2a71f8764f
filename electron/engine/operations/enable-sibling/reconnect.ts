import { fixBy } from '@shared/contract/fix';
import { type Fix, LadingError } from '@shared/errors';
import { storeAround } from '@shared/ria';
import { lacksAnnex, NO_ANNEX_SINCE, noAnnexNow, servesOnlyGit } from '../../annex/auto-ignore';
import { probeAlone } from '../../annex/check-remote';
import { sharesAnnex } from '../../annex/reckless';
import { setConfig } from '../../git/config';
import { listRemoteRefs } from '../../git/fetch';
import { remoteSettings } from '../../git/remote-settings';
import type { Dataset } from '../../model/dataset';
import { readClone } from '../../model/siblings/clone';
import { type GitSibling, holdsHistory, readConfiguredSiblings } from '../../model/siblings/configured';
import type { Sibling } from '../../model/siblings/siblings';
import { retrying } from '../../runtime/retry';
import { task } from '../../runtime/task';
import { knownCause } from '../../system/tool-errors';
import { withConnection } from '../fetch/refresh-refs';

/** Of a remote's section: the user has set `annex-ignore` through Lading. */
export const IGNORE_CHOSEN = 'lading-ignore-chosen';
/** The uuid that was found behind an `annex-ignore`, which stays until content is wanted from there. */
const UUID_BEHIND = 'lading-annex-uuid';
const NO_ANNEX_HOLDS_MS = 24 * 3600_000;

/** What the location log says of the keys of one get. */
export interface Wanted {
  /** Of all their holders. */
  uuids: Set<string>;
  /** No sibling is known to lead to one of those. */
  hasStranger: boolean;
  /** One of the keys has no holder that can be used. */
  isStranded: boolean;
}

/** git-annex would make an annex of its own in a store's repository, with another layout than the store's. */
function isInStore({ address, dependsOn }: Sibling, all: Sibling[]): boolean {
  const url = address.url.replace(/\/+$/, '');
  const hasStorage = all.some((one) => one.address.kind === 'ria' && dependsOn.includes(one.name));
  return (
    storeAround(url) !== null ||
    (/[\\/]alias[\\/][^\\/]+$/.test(url) && (hasStorage || !url.endsWith('.git')))
  );
}

/** Whether it is a git sibling that could have an annex, and that git-annex does not use. */
export function mayBeCutOff(sibling: Sibling, all: Sibling[]): boolean {
  if (!holdsHistory(sibling) || sibling.address.kind === 'other') return false;
  if (sibling.settings['annex-uuid'] && !sibling.annexIgnore) return false;
  return !servesOnlyGit(sibling.address.url) && !isInStore(sibling, all);
}

/** The sibling's uuid, or `null` if it answers and has no annex. */
async function askForUuid(dataset: Dataset, sibling: GitSibling): Promise<string | null> {
  const { name } = sibling;
  const others = [...(await readConfiguredSiblings(dataset)).keys()].filter((other) => other !== name);
  const { said, ignored } = await probeAlone(dataset, name, others, { keepsIgnore: sibling.annexIgnore });
  const uuid = (await readConfiguredSiblings(dataset)).get(name)?.uuid;
  if (uuid) return uuid;
  if (ignored && (await lacksAnnex(dataset, ignored))) return null;
  const cause = knownCause(said);
  if (cause && sibling.address.kind !== 'folder') throw cause;
  // git tells more than git-annex does of a folder, and of SSH.
  await withConnection(await readClone(dataset), sibling, sibling.address, (env) =>
    listRemoteRefs(dataset, name, env, { once: true }),
  );
  if (cause) throw cause;
  if (!ignored) return null;
  throw new LadingError('not-available', 'The server did not answer as one with an annex does.', {
    detail: said,
  });
}

const lifting = ({ root }: Dataset, name: string): Fix =>
  fixBy(`Use ${name} for content`, 'sibling.edit', { dataset: root, name, annexIgnore: false });

/**
 * For a push, the button that lifts an `annex-ignore` which a failure may have left. A push never lifts one by itself:
 * it may as well have been set by hand, to keep content from going there.
 */
export function offerToLift(dataset: Dataset, sibling: Sibling): Fix | undefined {
  const { annexIgnore, name, settings } = sibling;
  const isSettled = settings[NO_ANNEX_SINCE] || sharesAnnex(dataset);
  return annexIgnore && !isSettled && mayBeCutOff(sibling, []) ? lifting(dataset, name) : undefined;
}

function ignoredOnPurpose(dataset: Dataset, name: string): LadingError {
  return new LadingError('remote-not-enabled', 'It is marked annex-ignore, so no content is got from it.', {
    fix: lifting(dataset, name),
  });
}

function withoutAnnex({ root }: Dataset, name: string): LadingError {
  return new LadingError('no-annex', 'It serves only the history, and no content.', {
    fix: fixBy(`Ask ${name} again`, 'remote.enable', { dataset: root, name }),
  });
}

/**
 * Learns the uuid of a sibling for which `mayBeCutOff` holds, and returns whether it can be used from now on.
 * An `annex-ignore` is lifted only if git-annex never knew the sibling, and the log says that wanted content is there.
 */
export async function reconnect(dataset: Dataset, sibling: Sibling, wanted: Wanted): Promise<boolean> {
  if (!holdsHistory(sibling)) return false;
  const { name, annexIgnore, settings } = sibling;
  const set = (values: Record<string, string | null>): Promise<void> =>
    setConfig(dataset, remoteSettings(name, values));
  const known = sibling.uuid ?? settings[UUID_BEHIND];
  if (known ? !wanted.uuids.has(known) : !wanted.hasStranger) return false;
  if (annexIgnore && sharesAnnex(dataset)) return false;
  if (annexIgnore && (settings['annex-uuid'] || settings[IGNORE_CHOSEN])) {
    if (known) throw ignoredOnPurpose(dataset, name);
    return false;
  }
  const isSettled = Date.now() - Date.parse(settings[NO_ANNEX_SINCE] ?? '') < NO_ANNEX_HOLDS_MS;
  const uuid = annexIgnore && isSettled ? null : await retrying(() => askForUuid(dataset, sibling));
  if (!uuid) {
    if (annexIgnore && !isSettled) await setConfig(dataset, noAnnexNow(name));
    if (wanted.isStranded && sibling.address.kind !== 'folder') throw withoutAnnex(dataset, name);
    return false;
  }
  if (!annexIgnore) return true;
  if (!wanted.uuids.has(uuid)) {
    await set({ 'annex-uuid': null, [UUID_BEHIND]: uuid });
    return false;
  }
  await set({ 'annex-ignore': null, 'annex-ignore-auto': null, [UUID_BEHIND]: null, [NO_ANNEX_SINCE]: null });
  task().log(`# ${name} answers and holds content, so it is no longer marked annex-ignore.`);
  return true;
}
