import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { plural } from '@shared/format';
import { setConfig } from '../../git/config';
import { git } from '../../git/git';
import { openDataset } from '../../model/dataset';
import type { Clone } from '../../model/siblings/clone';
import { noSuchSibling, type Remote } from '../../model/siblings/configured';
import { trackingPrefix } from '../../model/siblings/refspecs';
import { gitAddress } from '../../model/siblings/typed-addresses';
import { applyRules, checkName, checkRules } from '../../operations/create-sibling/rules';
import { changeEach } from '../../operations/hierarchy/change-each';
import { uncancellable } from '../../runtime/task';
import { connectSibling } from './connect';

/** Keeps publish dependencies right when a sibling is renamed or, with `null`, removed. */
async function redirectDependents(
  { dataset, remotes }: Clone,
  name: string,
  replacement: string | null,
): Promise<void> {
  for (const other of remotes.values()) {
    if (other.name === name || !other.dependsOn.includes(name)) continue;
    const dependsOn = other.dependsOn.flatMap((needed) => (needed === name ? (replacement ?? []) : needed));
    await setConfig(dataset, { [`remote.${other.name}.datalad-publish-depends`]: dependsOn });
  }
}

/** Another repository may be at the new address, so its uuid is learnt afresh. If it does not answer, nothing changes. */
async function move(clone: Clone, remote: Remote, url: string): Promise<void> {
  const { dataset, refs } = clone;
  const { name } = remote;
  if (!remote.url)
    throw new LadingError('bad-params', `${name} is a special remote: enable it again to change its place.`);
  const point = (address: string | null, uuid: string | null): Promise<void> =>
    setConfig(dataset, { [`remote.${name}.url`]: address, [`remote.${name}.annex-uuid`]: uuid });
  await point(url, null);
  try {
    await connectSibling(clone, name);
  } catch (error) {
    await uncancellable(async () => {
      await point(remote.url ?? null, remote.uuid ?? null);
      const prefix = trackingPrefix(remote);
      const run = async (input: string): Promise<unknown> =>
        git(dataset, ['update-ref', '--no-deref', '--stdin'], { input });
      await run((await git(dataset, ['for-each-ref', '--format=delete %(refname)', prefix])).text);
      await run(
        [...refs]
          .map(([ref, id]) =>
            ref.startsWith(prefix) && ref !== `${prefix}HEAD` ? `update ${ref} ${id}\n` : '',
          )
          .join(''),
      );
    });
    throw error;
  }
}

export async function editSibling(params: Parsed<'sibling.edit'>): Promise<Result<'sibling.edit'>> {
  const top = openDataset(params.dataset);
  const { name, newName = name, annexIgnore } = params;
  if (newName !== name) await checkName(top, newName);
  const [url, pushUrl] = [params.url, params.pushUrl].map((typed) => typed && gitAddress(typed));
  const tally = await changeEach(top, params, async (clone, prefix) => {
    const { dataset, remotes } = clone;
    const remote = remotes.get(name);
    if (!remote) {
      // A rename that was interrupted has passed this dataset already.
      if (prefix === '' && !remotes.has(newName)) throw noSuchSibling(clone, name);
      return false;
    }
    if (newName !== name && remotes.has(newName))
      throw new LadingError('sibling-exists', `There is a sibling ${newName} already. Choose another name.`);
    if (prefix === '') {
      await checkRules(clone, name, params);
      if (url && url !== remote.url) await move(clone, remote, url);
      if (pushUrl !== undefined) await setConfig(dataset, { [`remote.${name}.pushurl`]: pushUrl || null });
    }
    if (annexIgnore !== undefined)
      await setConfig(dataset, { [`remote.${name}.annex-ignore`]: String(annexIgnore) });
    await applyRules(dataset, name, params);
    if (newName !== name) {
      await git(dataset, ['remote', 'rename', '--', name, newName]);
      await redirectDependents(clone, name, newName);
    }
    return true;
  });
  return tally.report();
}

export async function removeSibling(params: Parsed<'sibling.remove'>): Promise<Result<'sibling.remove'>> {
  const { name } = params;
  const tally = await changeEach(openDataset(params.dataset), params, async (clone) => {
    if (!clone.remotes.has(name)) return false;
    await redirectDependents(clone, name, null);
    await git(clone.dataset, ['remote', 'remove', '--', name]);
    return true;
  });
  if (tally.done === 0 && tally.failures.length === 0) throw noSuchSibling({ remotes: new Map() }, name);
  tally.note(`Removed ${name} from ${plural(tally.done, 'dataset')}. What it holds is untouched.`);
  return tally.report();
}
