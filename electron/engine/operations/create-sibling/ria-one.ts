import { annex, ensureAnnex } from '../../annex/annex';
import { addConfig } from '../../git/append-config';
import { readConfig, setConfig } from '../../git/config';
import { git } from '../../git/git';
import { hashOf } from '../../git/hashes';
import { readHead } from '../../git/refs';
import type { StoreEntry } from '../../model/ria/store';
import type { Tally } from '../../runtime/tally';
import { uncancellable } from '../../runtime/task';
import { sharedConnectionFor } from '../../system/ssh';
import { changeStore } from '../ria/change-store';
import { type Candidate, gitAddress, type Request } from './ria-plan';
import * as scripts from './ria-scripts';

/** One folder of a store must never get two uuids: git-annex would count one copy twice, and allow the last to be dropped. */
function setUpCommand({ logged }: Candidate, name: string, entry: StoreEntry): string[] {
  const known = logged.find((remote) => remote.name === name);
  if (known) return ['enableremote', name];
  const kind = ['type=external', 'externaltype=ora'];
  if (logged.some(({ uuid }) => uuid === entry.uuid))
    return ['initremote', name, `--sameas=${entry.uuid}`, ...kind];
  return ['initremote', name, ...kind, 'encryption=none', ...(entry.uuid ? [`uuid=${entry.uuid}`] : [])];
}

/** Returns its uuid. */
async function setUpStorage(
  candidate: Candidate,
  name: string,
  entry: StoreEntry,
  request: Request,
): Promise<string | undefined> {
  const { dataset, config } = candidate;
  const { url, pushUrl, trustLevel } = request;
  await ensureAnnex(dataset);
  const known = candidate.logged.find((remote) => remote.name === name);
  const overrides = ['ora-url', 'ora-push-url']
    .map((key) => `remote.${name}.${key}`)
    .filter((key) => config.get(key));
  await setConfig(dataset, Object.fromEntries(overrides.map((key) => [key, null])));
  const addresses = [
    `url=${url}`,
    ...(pushUrl || known?.settings['push-url'] ? [`push-url=${pushUrl ?? ''}`] : []),
  ];
  await annex(dataset, [...setUpCommand(candidate, name, entry), 'autoenable=true', ...addresses]);
  if (trustLevel) await annex(dataset, [trustLevel, ...(trustLevel === 'trust' ? ['--force'] : []), name]);
  // The log may promise content that only the old store had.
  if (known && (!entry.layout || known.settings.url !== url))
    await annex(dataset, ['fsck', '--fast', '--all', '--quiet', `--from=${name}`], { okCodes: 'any' });
  return (await readConfig(dataset)).get(`remote.${name}.annex-uuid`);
}

async function addGitSibling(
  candidate: Candidate,
  name: string,
  entry: StoreEntry,
  request: Request,
): Promise<void> {
  const { dataset, id, config, storageName } = candidate;
  const section = `remote.${name}`;
  const pushAddress = gitAddress(request.writable, id);
  const depends = new Set([
    ...config.all(`${section}.datalad-publish-depends`),
    ...(storageName ? [storageName] : []),
  ]);
  const refspec = `+refs/heads/*:refs/remotes/${name}/*`;
  const settings = {
    [`${section}.annex-ignore`]: 'true',
    [`${section}.url`]: gitAddress(request.store, id),
    [`${section}.fetch`]: refspec,
    ...(request.pushUrl && { [`${section}.pushurl`]: pushAddress }),
  };
  const dependency = `${section}.datalad-publish-depends`;
  if (!config.sections('remote').has(name))
    await addConfig(dataset, { ...settings, ...(storageName && { [dependency]: storageName }) });
  else await setConfig(dataset, { [`${section}.pushurl`]: null, ...settings, [dependency]: [...depends] });
  // What was seen of the old address says nothing of the new one.
  if (entry.pushed || config.get(`${section}.url`)) {
    const fetch = [
      'fetch',
      '--quiet',
      '--prune',
      '--no-tags',
      '--no-recurse-submodules',
      '--',
      pushAddress,
      refspec,
    ];
    await git(dataset, fetch, { env: await sharedConnectionFor(pushAddress) });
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
