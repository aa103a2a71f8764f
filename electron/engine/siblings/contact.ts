import { existsSync } from 'node:fs';
import { LadingError } from '@shared/errors';
import { git, gitText } from '../git/git';
import { listRefs } from '../git/refs';
import { sharedConnectionFor } from '../system/ssh';
import { HEADS, lastSeen, trackingPrefix } from './refspecs';
import { type Clone, localFolder, type Remote } from './remotes';

/** The environment in which all of a hierarchy's git commands share one SSH login. */
export async function connectionTo({ config }: Clone, url = ''): Promise<Record<string, string>> {
  return config.get('core.sshCommand') ? {} : sharedConnectionFor(url);
}

/**
 * Asks a git sibling for its refs as they are now, and fetches if what was last seen of its branches is out of date.
 * Afterwards this clone has every commit that the sibling's branches reach, and `clone.refs` is current.
 */
export async function contact(
  clone: Clone,
  remote: Remote,
  url = remote.pushUrl,
): Promise<Map<string, string>> {
  const { dataset } = clone;
  const folder = localFolder(dataset, url);
  const address = url === undefined || url === remote.url ? remote.name : url;
  const env = await connectionTo(clone, url);
  const listing = await gitText(dataset, ['ls-remote', '--refs', '--', address], { env }).catch((error) => {
    if (!folder || existsSync(folder)) throw error;
    throw new LadingError(
      'unreachable',
      `The folder of ${remote.name}, ${folder}, is not there. Is its disk connected?`,
    );
  });
  const theirs = new Map(
    listing.split('\n').flatMap((line) => {
      const [id, ref] = line.split('\t');
      return id && ref ? [[ref, id]] : [];
    }),
  );
  const seen = lastSeen(clone, remote);
  const branches = [...theirs].filter(([ref]) => ref.startsWith(HEADS));
  if (branches.length !== seen.size || branches.some(([ref, id]) => seen.get(ref) !== id)) {
    const refspec = `+${HEADS}*:${trackingPrefix(remote)}*`;
    await git(
      dataset,
      [
        'fetch',
        '--prune',
        '--no-tags',
        '--no-recurse-submodules',
        '--no-write-fetch-head',
        '--',
        address,
        refspec,
      ],
      { env },
    );
    clone.refs = await listRefs(dataset);
  }
  return theirs;
}
