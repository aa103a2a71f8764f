import { percentDecoded } from '@shared/address';
import type { Parsed } from '@shared/contract';
import { LadingError, redact } from '@shared/errors';
import { addressIn, datasetFolder, isAlias, isDatasetId, type ShellStore, type Store } from '@shared/ria';
import { readBranchFiles } from '../../annex/branch';
import { hasAnnex } from '../../annex/init';
import type { SpecialRemote } from '../../annex/remote-log';
import { type Config, readConfig } from '../../git/config';
import { datasetId } from '../../model/dataset';
import { requireShell, storeAddress, storeAt, unknownVersion } from '../../model/ria/read';
import type { StoreEntry } from '../../model/ria/store';
import {
  type ConfiguredSiblings,
  holdsHistory,
  isSiblingName,
  siblingsIn,
} from '../../model/siblings/configured';
import { joinLogs, SIBLING_LOGS } from '../../model/siblings/siblings';
import { specialSiblings } from '../../model/siblings/special-remotes';
import type { Member } from '../../model/subdatasets';

export type Params = Parsed<'sibling.createRia'>;

/** The parameters, checked and with their defaults. */
export interface Request extends Params {
  store: Store;
  /** The store by the address through which it is written. */
  writable: ShellStore;
  /** `undefined` with `storageSibling: 'only'`. */
  gitName?: string;
  /** `undefined` with `storageSibling: 'off'`. */
  storageName?: string;
}

export function checkRequest(params: Params, config: Config): Request {
  const refuse = (why: string): never => {
    throw new LadingError('bad-params', why);
  };
  const { name, storageSibling = 'on', alias } = params;
  const gitName = storageSibling === 'only' ? undefined : name;
  const storageName = { on: params.storageName ?? `${name}-storage`, only: name, off: undefined }[
    storageSibling
  ];
  for (const one of [gitName, storageName])
    if (one && !isSiblingName(one)) refuse(`"${one}" cannot name a sibling. Use letters, digits, - and _.`);
  if (gitName === storageName) refuse('The sibling and its storage sibling need different names.');
  if (alias && !isAlias(alias)) refuse(`"${alias}" cannot be an alias: it may hold no /, \\, @ or #.`);
  const url = storeAddress(config, params.url);
  const pushUrl = params.pushUrl && storeAddress(config, params.pushUrl);
  if ([url, pushUrl ?? ''].some((address) => redact(address) !== address))
    refuse("Leave the password out of the address: it would be published with the dataset's history.");
  const store = storeAt(config, url);
  const advice = 'Give a push address too: the same store as a folder or over SSH.';
  const writable = requireShell(pushUrl ? storeAt(config, pushUrl) : store, advice);
  const postUpdateHook = params.postUpdateHook ?? store.kind === 'http';
  return { ...params, url, pushUrl, store, writable, gitName, storageName, postUpdateHook };
}

/** One dataset of the hierarchy, as it is before any change. */
export interface Candidate extends Member {
  id: string;
  configured: ConfiguredSiblings;
  /** The special remotes that are not dead. */
  logged: SpecialRemote[];
  /** `undefined` if it gets no storage sibling: none is wanted, or it has no annex. */
  storageName?: string;
}

export async function readCandidate(member: Member, request: Request): Promise<Candidate> {
  const { dataset } = member;
  const [id, config, logs] = await Promise.all([
    datasetId(dataset),
    readConfig(dataset),
    readBranchFiles(dataset, SIBLING_LOGS),
  ]);
  if (!id || !isDatasetId(id)) {
    throw new LadingError(
      'no-dataset-id',
      'A RIA store files datasets by their id, and this repository has none. Make it a dataset first.',
    );
  }
  const annexed = logs.has('uuid.log') || (await hasAnnex(dataset));
  const logged = specialSiblings(joinLogs(dataset, config, logs)).map(({ special }) => special);
  return {
    ...member,
    id,
    configured: siblingsIn(dataset, config),
    logged,
    storageName: annexed ? request.storageName : undefined,
  };
}

/** The storage sibling that the log has for this store. A folder made for content only has no repository to name it. */
export function loggedUuid(
  { logged }: Candidate,
  { url, pushUrl, store, writable }: Request,
): string | undefined {
  const plain = (address = ''): string => percentDecoded(address).replace(/\/+$/, '');
  const ours = [url, pushUrl ?? url, store.url, writable.url].map(plain);
  const isHere = ({ type, settings }: SpecialRemote): boolean =>
    type === 'ora' && [settings.url, settings['push-url']].some((address) => ours.includes(plain(address)));
  return logged.find(isHere)?.uuid;
}

export function gitAddress(store: Store, id: string): string {
  return addressIn(store, datasetFolder(id));
}

/**
 * `done` is a sibling just like the one asked for, and `open` one that is missing or was left half-made.
 * `taken` is in the way unless it may be reconfigured. What cannot even be reconfigured is thrown.
 */
export type SiblingState = { state: 'open' | 'done' } | { state: 'taken'; why: string };

export function stateOf(candidate: Candidate, entry: StoreEntry, request: Request): SiblingState {
  const { configured, id, storageName } = candidate;
  const { gitName } = request;
  if (entry.layout && !['1', '2'].includes(entry.layout)) throw unknownVersion(request.store, entry.layout);

  const git = gitName ? configured.get(gitName) : undefined;
  const local = storageName ? configured.get(storageName) : undefined;
  const storage = candidate.logged.find(({ name }) => name === storageName);
  const otherKind =
    (git && !holdsHistory(git) && gitName) ||
    ((holdsHistory(local) || (storage && storage.type !== 'ora')) && storageName);
  if (otherKind && request.existing !== 'skip')
    throw new LadingError('sibling-exists', `There is already a sibling "${otherKind}" of another kind.`);
  const hasOtherUuid = storage && entry.uuid && entry.uuid !== storage.uuid;
  if (
    hasOtherUuid &&
    request.existing === 'reconfigure' &&
    candidate.logged.some(({ uuid }) => uuid === entry.uuid)
  ) {
    const why = `This store is another storage sibling's. As "${storageName}" too, its copies would be counted twice.`;
    throw new LadingError('sibling-exists', why);
  }
  const taken = (why: string): SiblingState => ({ state: 'taken', why });
  if (otherKind || (git && git.address.url !== gitAddress(request.store, id)))
    return taken(`There is already a sibling "${otherKind || gitName}", with another address.`);
  if (storage && storage.settings.url !== request.url)
    return taken(`There is already a storage sibling "${storageName}", for ${storage.settings.url}.`);
  const storageDone = !storageName || (local !== undefined && entry.layout !== undefined);
  if (storageDone && (!gitName || (git && entry.repository))) return { state: 'done' };
  const ours = entry.uuid ? entry.uuid === storage?.uuid : !entry.pushed;
  return (entry.repository || entry.uuid) && !ours
    ? taken('The store already has this dataset.')
    : { state: 'open' };
}
