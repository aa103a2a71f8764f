import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { setConfig } from '../../git/config';
import { git, gitText } from '../../git/git';
import { datasetId, openDataset } from '../../model/dataset';
import { type Clone, readClone } from '../../model/siblings/clone';
import type { Remote } from '../../model/siblings/configured';
import { isUserRef, lastSeen } from '../../model/siblings/refspecs';
import { addressBelow, gitAddress } from '../../model/siblings/typed-addresses';
import { applyRules, checkName, checkRules } from '../../operations/create-sibling/rules';
import { discoverAnnex } from '../../operations/enable-sibling/discover-annex';
import { refreshRefs } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task, uncancellable } from '../../runtime/task';

/** git-annex would merge a stranger's logs into this dataset's for good. */
async function refuseOtherDataset(clone: Clone, remote: Remote): Promise<void> {
  const ours = await datasetId(clone.dataset);
  const tips = [...lastSeen(clone, remote)].filter(([ref]) => isUserRef(ref)).slice(0, 5);
  const ids = await Promise.all(
    tips.map(([, tip]) =>
      gitText(clone.dataset, ['config', '--blob', `${tip}:.datalad/config`, 'datalad.dataset.id'], {
        okCodes: 'any',
      }),
    ),
  );
  if (ours && ids.some(Boolean) && !ids.includes(ours))
    throw new LadingError('other-dataset', `${remote.url} holds another dataset, so it was not added.`);
}

/** Fetches from a sibling whose address was just set, and learns whether it has an annex. */
export async function connectSibling({ dataset }: Clone, name: string): Promise<void> {
  const clone = await readClone(dataset);
  const remote = clone.remotes.get(name);
  if (!remote) return;
  const theirs = await refreshRefs(clone, remote, remote.url);
  await refuseOtherDataset(clone, remote);
  // For an empty repository that has to wait for the first push.
  if (theirs.size > 0 && !remote.annexIgnore) await discoverAnnex(clone, remote, false);
}

export async function addSibling(params: Parsed<'sibling.add'>): Promise<Result<'sibling.add'>> {
  const top = openDataset(params.dataset);
  const { name } = params;
  await checkName(top, name);
  const [address, pushAddress] = [gitAddress(params.url), params.pushUrl && gitAddress(params.pushUrl)];
  task().phase(`Connecting to ${name}`);
  const tally = await changeEach(top, params, async (clone, prefix) => {
    const { dataset } = clone;
    const url = addressBelow(address, prefix);
    const known = clone.remotes.get(name);
    if (known && known.url !== url)
      throw new LadingError('sibling-exists', `There is a sibling ${name} already. Choose another name.`);
    if (prefix === '') await checkRules(clone, name, params);
    if (!known) await git(dataset, ['remote', 'add', '--', name, url]);
    try {
      if (pushAddress)
        await setConfig(dataset, { [`remote.${name}.pushurl`]: addressBelow(pushAddress, prefix) });
      await connectSibling(clone, name);
    } catch (error) {
      if (!known) await uncancellable(() => git(dataset, ['remote', 'remove', '--', name]));
      throw error;
    }
    await applyRules(dataset, name, params);
    return !known;
  });
  if (tally.done > 0) tally.note(`Added ${name} to ${plural(tally.done, 'dataset')}.`);
  return tally.report();
}
