import { probeRemote } from '../../annex/check-remote';
import { ensureAnnex } from '../../annex/init';
import { pushEach } from '../../git/push';
import type { Clone } from '../../model/siblings/clone';
import { type ConfiguredSibling, readConfiguredSiblings } from '../../model/siblings/configured';
import { ANNEX_BRANCH } from '../../model/siblings/refspecs';

/** Has git-annex find out whether a git sibling has an annex. Returns the sibling as it is configured afterwards. */
export async function discoverAnnex(
  { dataset }: Clone,
  sibling: ConfiguredSibling,
  { mayPush = true } = {},
): Promise<ConfiguredSibling> {
  const probe = async (): Promise<ConfiguredSibling> => {
    await probeRemote(dataset, sibling.name);
    return (await readConfiguredSiblings(dataset)).get(sibling.name) ?? sibling;
  };
  if (!(await ensureAnnex(dataset))) return sibling;
  const probed = await probe();
  if (probed.uuid || probed.annexIgnore || !mayPush) return probed;
  // An empty repository starts its annex only once it has a git-annex branch. If it rejects this one, it has its own.
  await pushEach(dataset, sibling.name, [ANNEX_BRANCH]);
  return probe();
}
