import { correctLocationLog } from '../../annex/check-remote';
import { ensureAnnex } from '../../annex/init';
import { enableRemote, initRemote } from '../../annex/special-remotes';
import { setTrust } from '../../annex/trust';
import { setConfig } from '../../git/config';
import { fetchRefs } from '../../git/fetch';
import { hashOf } from '../../git/hashes';
import { readHead } from '../../git/refs';
import { allBranchesOf, remoteSettings } from '../../git/remote-settings';
import { sshEnvironmentFor } from '../../git/ssh-environment';
import type { StoreEntry } from '../../model/ria/store';
import { readClone } from '../../model/siblings/clone';
import { holdsHistory, readConfiguredSiblings } from '../../model/siblings/configured';
import type { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';
import { keepingDisplaced } from '../fetch/keep-displaced';
import { changeStore } from '../ria/change-store';
import { type Candidate, gitAddress, type Request } from './ria-plan';
import * as scripts from './ria-scripts';

/** One folder of a store must never get two uuids: git-annex would count one copy twice, and allow the last to be dropped. */
function initStorage(
  { dataset, logged }: Candidate,
  name: string,
  { uuid }: StoreEntry,
  settings: Record<string, string>,
): Promise<void> {
  const ora = { type: 'external', externaltype: 'ora', ...settings };
  return logged.some((special) => special.uuid === uuid)
    ? initRemote(dataset, name, ora, { sameAs: uuid })
    : initRemote(dataset, name, { ...ora, encryption: 'none', ...(uuid && { uuid }) });
}

/** Returns its uuid. */
async function setUpStorage(
  candidate: Candidate,
  name: string,
  entry: StoreEntry,
  request: Request,
): Promise<string | undefined> {
  const { dataset, configured } = candidate;
  const { url, pushUrl, trustLevel } = request;
  await ensureAnnex(dataset);
  const known = candidate.logged.find((special) => special.name === name);
  const overrides = ['ora-url', 'ora-push-url'].filter((key) => configured.get(name)?.settings[key]);
  await setConfig(dataset, remoteSettings(name, Object.fromEntries(overrides.map((key) => [key, null]))));
  const settings = {
    autoenable: 'true',
    url,
    ...((pushUrl || known?.settings['push-url']) && { 'push-url': pushUrl ?? '' }),
  };
  await (known ? enableRemote(dataset, name, settings) : initStorage(candidate, name, entry, settings));
  if (trustLevel) await setTrust(dataset, name, trustLevel);
  // The log may promise content that only the old store had.
  if (known && (!entry.layout || known.settings.url !== url)) await correctLocationLog(dataset, name);
  return (await readConfiguredSiblings(dataset)).get(name)?.uuid;
}

async function addGitSibling(
  candidate: Candidate,
  name: string,
  entry: StoreEntry,
  request: Request,
): Promise<void> {
  const { dataset, id, configured, storageName } = candidate;
  const before = configured.get(name);
  const pushUrl = gitAddress(request.writable, id);
  const settings = {
    'annex-ignore': 'true',
    url: gitAddress(request.store, id),
    fetch: allBranchesOf(name),
    ...(request.pushUrl && { pushurl: pushUrl }),
    ...(storageName && { 'datalad-publish-depends': storageName }),
  };
  if (before) {
    const dependsOn = [...new Set([...before.dependsOn, ...(storageName ? [storageName] : [])])];
    await setConfig(
      dataset,
      remoteSettings(name, { pushurl: null, ...settings, 'datalad-publish-depends': dependsOn }),
    );
  } else await setConfig(dataset, remoteSettings(name, settings));
  // What was seen of the old address says nothing of the new one.
  if (entry.pushed || holdsHistory(before)) {
    const env = await sshEnvironmentFor(pushUrl);
    await keepingDisplaced(await readClone(dataset), name, () =>
      fetchRefs(dataset, pushUrl, { refspecs: [settings.fetch], prune: true, quiet: true, env }),
    );
  }
}

/** The git sibling comes last, so that its presence means that all is done. `entry` is brought up to date. */
export async function createOne(
  candidate: Candidate,
  entry: StoreEntry,
  request: Request,
  tally: Tally,
): Promise<void> {
  const { id, storageName, dataset, prefix } = candidate;
  const { writable, gitName, shared, group, postUpdateHook = false } = request;
  await changeStore(writable, scripts.datasetPlace(id, storageName !== undefined, request));
  let uuid: string | undefined;
  try {
    if (storageName) uuid = await setUpStorage(candidate, storageName, entry, request);
  } catch (error) {
    if (!entry.layout)
      await uncancellable(() => changeStore(writable, scripts.withdrawPlace(id))).catch(() => {});
    throw error;
  }
  if (gitName) {
    const branch = entry.pushed ? null : (await readHead(dataset)).branch;
    const said = await changeStore(
      writable,
      scripts.repository(id, { branch, hash: await hashOf(dataset), uuid, postUpdateHook, shared, group }),
    );
    if (said.includes('other-hook'))
      tally.note(`${prefix || 'The dataset'} has another post-update hook in the store, which was kept.`);
    await addGitSibling(candidate, gitName, entry, request);
  }
  Object.assign(entry, { layout: entry.layout ?? '2', uuid: uuid ?? entry.uuid });
}
