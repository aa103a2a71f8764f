import { annex, ensureAnnex } from '../../annex/annex';
import { readConfig } from '../../git/config';
import { git } from '../../git/git';
import type { Clone } from '../../model/siblings/clone';
import { type Remote, remotesIn } from '../../model/siblings/configured';
import { ANNEX_BRANCH } from '../../model/siblings/refspecs';

/** git-annex finds out at first contact whether a git sibling has an annex. Returns the sibling as it is known then. */
export async function discoverAnnex({ dataset }: Clone, remote: Remote, mayPush = true): Promise<Remote> {
  const greet = async (): Promise<Remote> => {
    await annex(dataset, ['info', '--fast', '--', remote.name], { okCodes: 'any' });
    return remotesIn(await readConfig(dataset)).get(remote.name) ?? remote;
  };
  if (!(await ensureAnnex(dataset))) return remote;
  const met = await greet();
  if (met.uuid || met.annexIgnore || !mayPush) return met;
  // An empty repository starts its annex only once it has a git-annex branch.
  await git(dataset, ['push', '--', remote.name, ANNEX_BRANCH], { okCodes: 'any', mayBeSilent: true });
  return greet();
}
