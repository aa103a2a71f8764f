import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { setConfig } from '../../git/config';
import { git, gitText } from '../../git/git';
import { datasetId, openDataset } from '../../model/dataset';
import { type Clone, noSuchSibling, type Remote, readClone } from '../../model/siblings/configured';
import { isUserRef, lastSeen } from '../../model/siblings/refspecs';
import { readRepositories } from '../../model/siblings/siblings';
import { addressBelow, gitAddress } from '../../model/siblings/typed-addresses';
import { applyRules, checkName, checkRules } from '../../operations/create-sibling/rules';
import { enableRemote } from '../../operations/enable-sibling/enable';
import { contact, meet } from '../../operations/fetch/refresh-refs';
import { changeEach } from '../../operations/hierarchy/change-each';
import { task, uncancellable } from '../../runtime/task';

/** git-annex would merge a stranger's logs into this dataset's for good. */
async function refuseStranger(clone: Clone, remote: Remote): Promise<void> {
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
export async function introduce({ dataset }: Clone, name: string): Promise<void> {
  const clone = await readClone(dataset);
  const remote = clone.remotes.get(name);
  if (!remote) return;
  const theirs = await contact(clone, remote, remote.url);
  await refuseStranger(clone, remote);
  // For an empty repository that has to wait for the first push.
  if (theirs.size > 0 && !remote.annexIgnore) await meet(clone, remote, false);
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
      await introduce(clone, name);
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

export async function enableSibling(params: Parsed<'sibling.enable'>): Promise<Result<'sibling.enable'>> {
  const { name, directory } = params;
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix) => {
    const known = (await readRepositories(clone.dataset)).all.some(({ settings }) => settings?.name === name);
    if (!known && !clone.remotes.has(name)) {
      if (prefix === '') throw noSuchSibling(clone, name);
      return false;
    }
    await enableRemote({ dataset: clone.dataset.root, name, directory });
    return true;
  });
  tally.note(`Enabled ${name} in ${plural(tally.done, 'dataset')}.`);
  return tally.report();
}

export async function fetchSiblings(params: Parsed<'sibling.fetch'>): Promise<Result<'sibling.fetch'>> {
  task().phase('Asking siblings');
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix, results) => {
    if (prefix === '' && params.name && !clone.remotes.has(params.name))
      throw noSuchSibling(clone, params.name);
    let reached = false;
    for (const remote of clone.remotes.values()) {
      if (!remote.url || remote.name !== (params.name ?? remote.name)) continue;
      if (await results.attempt(prefix, () => contact(clone, remote, remote.url))) reached = true;
    }
    return reached;
  });
  return tally.report();
}
