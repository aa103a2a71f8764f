import { dirname } from 'node:path';
import type { Parsed } from '@shared/contract';
import type { Rules } from '@shared/contract/sibling';
import { LadingError } from '@shared/errors';
import { storeAround } from '@shared/ria';
import { tuningOf } from '../../annex/branch';
import { hasAnnex } from '../../annex/init';
import { setConfig } from '../../git/config';
import { hashOf } from '../../git/hashes';
import { addRemote, setRemoteUrl } from '../../git/remote';
import { remoteSettings } from '../../git/remote-settings';
import { type Dataset, datasetAround, datasetId, pathIn } from '../../model/dataset';
import { absoluteUrl } from '../../model/siblings/address';
import { type Clone, readClone } from '../../model/siblings/clone';
import { type ConfiguredSibling, holdsHistory, pushAddressOf } from '../../model/siblings/configured';
import { refuseInside } from '../../model/siblings/placement';
import { readRules } from '../../model/siblings/rules';
import { addressBelow, addressOf } from '../../model/siblings/typed-addresses';
import type { Tally } from '../../runtime/tally';
import { parsePlace } from '../../system/ssh';
import { refreshRefs } from '../fetch/refresh-refs';
import { makeRepository, sharedMode } from './repository';
import { applyRules } from './rules';

export type SiblingRequest = Rules &
  Pick<Parsed<'sibling.create'>, 'name' | 'existing' | 'unixGroup'> & { url: string; shared?: string };

/** Returns false if the sibling was there already. */
export async function createOne(clone: Clone, request: SiblingRequest, tally: Tally): Promise<boolean> {
  const { dataset } = clone;
  const { name, existing, shared, unixGroup } = request;
  const place = parsePlace(request.url.replace(/\/\.git\/?$/, ''));
  const url = addressOf(place);
  const known = clone.siblings.get(name);
  const knownUrl = holdsHistory(known) ? known.address.url : undefined;
  if (known && existing === 'skip') return false;
  if (known && knownUrl !== url && (existing === 'error' || !knownUrl))
    throw new LadingError(
      'sibling-exists',
      `There is a sibling ${name} already${knownUrl ? `, at ${knownUrl}` : ''}. Choose another name.`,
    );
  await refuseInside(dataset, place);
  const annex = (await hasAnnex(dataset)) ? await tuningOf(dataset) : null;
  const uuid = await makeRepository(place, {
    ...{ name, annex, shared, unixGroup },
    branch: clone.head.branch,
    hash: await hashOf(dataset),
    datasetId: await datasetId(dataset),
    adopt: existing === 'reconfigure' || known !== undefined,
  });
  await (known ? setRemoteUrl : addRemote)(dataset, name, url);
  if (annex)
    await setConfig(
      dataset,
      remoteSettings(name, { 'annex-uuid': uuid ?? null, 'annex-ignore': String(!uuid) }),
    );
  if (annex && !uuid)
    tally.note(`${url} takes only history: git-annex is not installed there. A RIA store needs only git.`);
  const connected = await readClone(dataset);
  const sibling = connected.siblings.get(name);
  if (holdsHistory(sibling)) await refreshRefs(connected, sibling, 'push');
  await applyRules(dataset, name, request);
  return knownUrl !== url || existing === 'reconfigure';
}

/** Only a sibling that Lading could create itself can be repeated for a subdataset. */
export function refuseUninheritable(sibling: ConfiguredSibling): void {
  const { name } = sibling;
  if (!holdsHistory(sibling))
    throw new LadingError(
      'cannot-inherit',
      `${name} is a storage of the superdataset alone. Open the subdataset and add a storage called ${name} to it, or back up to a repository or a RIA store, which takes subdatasets too.`,
    );
  if (pushAddressOf(sibling).kind === 'http')
    throw new LadingError(
      'cannot-inherit',
      `${name} is not in a folder or on an SSH server, so it cannot be created for a subdataset.`,
    );
}

/** The place and settings that follow from the sibling of the same name in the dataset above. */
export async function inheritedRequest(dataset: Dataset, name: string): Promise<SiblingRequest> {
  const parent = datasetAround(dirname(dataset.root));
  if (!parent)
    throw new LadingError('no-superdataset', 'There is no superdataset to inherit a sibling from.');
  const above = await readClone(parent);
  const sibling = above.siblings.get(name);
  if (!sibling)
    throw new LadingError('no-such-sibling', `Its superdataset has no sibling "${name}" to inherit.`);
  const pushAddress = pushAddressOf(sibling);
  refuseUninheritable(sibling);
  if (storeAround(pushAddress.url) !== null)
    throw new LadingError(
      'cannot-inherit',
      `${name} is in a RIA store. Create a RIA sibling for this dataset, or back up its superdataset.`,
    );
  const address = absoluteUrl(pushAddress);
  const rules = (await readRules(parent))(sibling);
  return {
    ...rules,
    groupWanted: rules.wanted === 'groupwanted' ? rules.groupWanted : undefined,
    name,
    // A subdataset that was installed from there knows the place under another name.
    existing: 'reconfigure',
    url: addressBelow(address, pathIn(parent, dataset.root)),
    shared: await sharedMode(parsePlace(address)),
  };
}
