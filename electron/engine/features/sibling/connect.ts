import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { readConfigBlob, setConfig } from '../../git/config';
import { addRemote, removeRemote } from '../../git/remote';
import { remoteSettings } from '../../git/remote-settings';
import { type Dataset, datasetId, openDataset, readableDatasetAt, realPath } from '../../model/dataset';
import { type Address, folderOf, parseGitAddress } from '../../model/siblings/address';
import { type Clone, readClone } from '../../model/siblings/clone';
import { type GitSibling, holdsHistory } from '../../model/siblings/configured';
import { refuseInside } from '../../model/siblings/placement';
import { isUserRef, lastSeen } from '../../model/siblings/refspecs';
import { readSiblings } from '../../model/siblings/siblings';
import { addressBelow, gitAddress } from '../../model/siblings/typed-addresses';
import { applyRules, checkName, checkRules } from '../../operations/create-sibling/rules';
import { discoverAnnex } from '../../operations/enable-sibling/discover-annex';
import { refreshRefs } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task, uncancellable } from '../../runtime/task';

/** git-annex would merge another dataset's logs into this one's for good. */
async function refuseOtherDataset(clone: Clone, sibling: GitSibling): Promise<void> {
  const ours = await datasetId(clone.dataset);
  if (!ours) return;
  const tips = [...lastSeen(clone, sibling)].filter(([ref]) => isUserRef(ref)).slice(0, 5);
  const ids = await Promise.all(
    tips.map(async ([, tip]) =>
      (await readConfigBlob(clone.dataset, `${tip}:.datalad/config`)).get('datalad.dataset.id'),
    ),
  );
  if (ids.some(Boolean) && !ids.includes(ours))
    throw new LadingError(
      'other-dataset',
      `${sibling.address.url} holds another dataset, so it was not added.`,
    );
}

/** Neither the dataset itself, by whatever path, nor a repository inside it can be its sibling. */
export async function refuseItself(dataset: Dataset, address: Address): Promise<void> {
  const path = folderOf(address);
  if (path === null) return;
  await refuseInside(dataset, { host: null, path }, 'itself');
  const other = readableDatasetAt(realPath(path));
  if (other && realPath(other.commonDir) === realPath(dataset.commonDir))
    throw new LadingError(
      'bad-path',
      `${path} is another work tree of this dataset, so it would be no second copy.`,
    );
}

/** Fetches from a sibling whose address was just set, and learns whether it has an annex. */
export async function connectSibling({ dataset }: Clone, name: string): Promise<void> {
  const clone = await readClone(dataset);
  const sibling = clone.siblings.get(name);
  if (!holdsHistory(sibling)) return;
  await refuseItself(dataset, sibling.address);
  const theirs = await refreshRefs(clone, sibling, 'read');
  await refuseOtherDataset(clone, sibling);
  // For an empty repository that has to wait for the first push.
  if (theirs.size > 0 && !sibling.annexIgnore) await discoverAnnex(clone, sibling, { mayPush: false });
  const { here, all } = await readSiblings(dataset);
  if (here && all.some((one) => one.name === name && one.uuid === here))
    throw new LadingError(
      'same-files',
      `${sibling.address.url} is this dataset itself, or a plain copy of its folder. git-annex takes the two for one, and could not count their copies. Make a sibling with Create a sibling, or by cloning.`,
    );
}

export async function addSibling(params: Parsed<'sibling.add'>): Promise<Result<'sibling.add'>> {
  const top = openDataset(params.dataset);
  const { name } = params;
  await checkName(name);
  const [address, pushAddress] = [gitAddress(params.url), params.pushUrl && gitAddress(params.pushUrl)];
  task().phase(`Connecting to ${name}`);
  const tally = await changeEach(top, params, async (clone, prefix) => {
    const { dataset } = clone;
    const url = addressBelow(address, prefix);
    const known = clone.siblings.get(name);
    if (known && known.address.url !== url)
      throw new LadingError('sibling-exists', `There is a sibling ${name} already. Choose another name.`);
    if (prefix === '') await checkRules(clone, name, params);
    if (pushAddress) await refuseItself(dataset, parseGitAddress(dataset, addressBelow(pushAddress, prefix)));
    if (!known) await addRemote(dataset, name, url);
    try {
      if (pushAddress)
        await setConfig(dataset, remoteSettings(name, { pushurl: addressBelow(pushAddress, prefix) }));
      await connectSibling(clone, name);
    } catch (error) {
      if (!known) await uncancellable(() => removeRemote(dataset, name));
      throw error;
    }
    await applyRules(dataset, name, params);
    return !known;
  });
  if (tally.done > 0) tally.note(`Added ${name} to ${plural(tally.done, 'dataset')}.`);
  return tally.report();
}
