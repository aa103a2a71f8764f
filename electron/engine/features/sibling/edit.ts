import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { listOf, plural } from '@shared/format';
import { setConfig } from '../../git/config';
import { listRefs } from '../../git/refs';
import { removeRemote, renameRemote } from '../../git/remote';
import { remoteSettings, trackingPrefix } from '../../git/remote-settings';
import { updateRefs } from '../../git/update-ref';
import { readHistory } from '../../model/copies/history';
import { openDataset } from '../../model/dataset';
import { parseGitAddress } from '../../model/siblings/address';
import type { Clone } from '../../model/siblings/clone';
import { type ConfiguredSibling, holdsHistory, noSuchSibling } from '../../model/siblings/configured';
import { isUserRef } from '../../model/siblings/refspecs';
import { addressBelow, gitAddress } from '../../model/siblings/typed-addresses';
import { applyRules, checkName, checkRules } from '../../operations/create-sibling/rules';
import { noteRemoval } from '../../operations/enable-sibling/auto-enable';
import { IGNORE_CHOSEN } from '../../operations/enable-sibling/reconnect';
import { keepingDisplaced } from '../../operations/fetch/keep-displaced';
import { changeEach } from '../../operations/hierarchy/change-each';
import { uncancellable } from '../../runtime/task';
import { connectSibling, refuseItself } from './connect';

/** Keeps publish dependencies right when a sibling is renamed or, with `null`, removed. */
async function redirectDependents(
  { dataset, siblings }: Clone,
  name: string,
  replacement: string | null,
): Promise<void> {
  for (const other of siblings.values()) {
    if (other.name === name || !other.dependsOn.includes(name)) continue;
    const dependsOn = other.dependsOn.flatMap((needed) => (needed === name ? (replacement ?? []) : needed));
    await setConfig(dataset, remoteSettings(other.name, { 'datalad-publish-depends': dependsOn }));
  }
}

/** Another repository may be at the new address, so its uuid is learnt afresh. If it does not answer, nothing changes. */
async function move(clone: Clone, sibling: ConfiguredSibling, url: string): Promise<void> {
  const { dataset, refs } = clone;
  const { name } = sibling;
  if (!holdsHistory(sibling))
    throw new LadingError('bad-params', `${name} is a special remote: enable it again to change its place.`);
  const point = (address: string | null, uuid: string | null): Promise<void> =>
    setConfig(dataset, remoteSettings(name, { url: address, 'annex-uuid': uuid }));
  await point(url, null);
  try {
    await connectSibling(clone, name);
  } catch (error) {
    await uncancellable(async () => {
      await point(sibling.settings.url ?? null, sibling.uuid ?? null);
      const prefix = trackingPrefix(name);
      const isTracking = (ref: string): boolean => ref.startsWith(prefix) && ref !== `${prefix}HEAD`;
      const fetched = [...(await listRefs(dataset)).keys()].filter(
        (ref) => isTracking(ref) && !refs.has(ref),
      );
      // In two steps, since `a` cannot give way to `a/b` in one.
      await updateRefs(dataset, Object.fromEntries(fetched.map((ref) => [ref, null])));
      await updateRefs(dataset, Object.fromEntries([...refs].filter(([ref]) => isTracking(ref))));
    });
    throw error;
  }
}

/** A subdataset's new address, if its present one was derived from the top's former one, mirrored or flattened. */
function followingAddress(present: string, prefix: string, from: string, to: string): string | null {
  const form = ['', '%RELNAME'].find((ending) => addressBelow(from + ending, prefix) === present);
  return form === undefined ? null : addressBelow(to + form, prefix);
}

export async function editSibling(params: Parsed<'sibling.edit'>): Promise<Result<'sibling.edit'>> {
  const top = openDataset(params.dataset);
  const { name, newName = name, annexIgnore } = params;
  if (newName !== name) await checkName(newName);
  const [url, pushUrl] = [params.url, params.pushUrl].map((typed) => typed && gitAddress(typed));
  let formerUrl: string | undefined;
  const tally = await changeEach(top, params, async (clone, prefix) => {
    const { dataset, siblings } = clone;
    const sibling = siblings.get(name);
    if (!sibling) {
      // A rename that was interrupted has passed this dataset already.
      if (prefix === '' && !siblings.has(newName)) throw noSuchSibling(clone.siblings, name);
      return false;
    }
    if (newName !== name && siblings.has(newName))
      throw new LadingError('sibling-exists', `There is a sibling ${newName} already. Choose another name.`);
    if (prefix === '') {
      await checkRules(clone, name, params);
      if (pushUrl) await refuseItself(dataset, parseGitAddress(dataset, pushUrl));
      if (url && url !== sibling.address.url) await move(clone, sibling, url);
      if (url !== sibling.address.url && params.moveSubdatasets) formerUrl = sibling.address.url;
      if (pushUrl !== undefined) await setConfig(dataset, remoteSettings(name, { pushurl: pushUrl || null }));
    } else if (url && formerUrl) {
      const moved = followingAddress(sibling.address.url, prefix, formerUrl, url);
      if (moved) await move(clone, sibling, moved);
    }
    if (annexIgnore !== undefined)
      await setConfig(
        dataset,
        remoteSettings(name, {
          'annex-ignore': String(annexIgnore),
          'annex-ignore-auto': null,
          [IGNORE_CHOSEN]: annexIgnore ? 'true' : null,
        }),
      );
    await applyRules(dataset, name, params);
    if (newName !== name) {
      await renameRemote(dataset, name, newName);
      await redirectDependents(clone, name, newName);
    }
    return true;
  });
  return tally.report();
}

export async function removeSibling(params: Parsed<'sibling.remove'>): Promise<Result<'sibling.remove'>> {
  const { name } = params;
  const tally = await changeEach(openDataset(params.dataset), params, async (clone, prefix, results) => {
    const sibling = clone.siblings.get(name);
    if (!sibling) return false;
    await redirectDependents(clone, name, null);
    await noteRemoval(clone, name);
    const there = await readHistory(clone, { only: holdsHistory(sibling) ? [sibling] : [] });
    const seen = there.flatMap(({ state, refs }) =>
      state === 'recorded' ? [] : [...refs].flatMap(([ref, id]) => (isUserRef(ref) ? [id] : [])),
    );
    const kept = await keepingDisplaced(clone, name, () => removeRemote(clone.dataset, name), seen);
    if (kept.length > 0)
      results.note(
        `Commits that only ${name} was known to have are kept in ${prefix || 'this clone'} as ${listOf(kept)}.`,
      );
    return true;
  });
  if (tally.done === 0 && tally.failures.length === 0) throw noSuchSibling(new Map(), name);
  tally.note(`Removed ${name} from ${plural(tally.done, 'dataset')}. What it holds is untouched.`);
  return tally.report();
}
