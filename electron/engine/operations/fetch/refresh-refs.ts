import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { git } from '../../git/git';
import { readRefFiles } from '../../git/ref-files';
import { listRefs } from '../../git/refs';
import type { Clone } from '../../model/siblings/clone';
import { localFolder, type Remote } from '../../model/siblings/configured';
import { HEADS, lastSeen, trackingPrefix } from '../../model/siblings/refspecs';
import { sharedConnectionFor } from '../../system/ssh';

/** The environment in which all of a hierarchy's git commands share one SSH login. */
export async function connectionTo({ config }: Clone, url = ''): Promise<Record<string, string>> {
  return config.get('core.sshCommand') ? {} : sharedConnectionFor(url);
}

/** The refs of a sibling in a folder on this machine, read from its files, if git would look nowhere else. */
function refsOnDisk({ dataset, config }: Clone, remote: Remote, url?: string): Map<string, string> | null {
  const folder = localFolder(dataset, url);
  const redirected = remote.settings.uploadpack || remote.settings.vcs || config.sections('url').size > 0;
  if (!folder || redirected) return null;
  const gitDir = [join(folder, '.git'), folder].find((place) => existsSync(place));
  return gitDir && existsSync(join(gitDir, 'HEAD')) ? readRefFiles(gitDir) : null;
}

function isAsLastSeen(clone: Clone, remote: Remote, theirs: Map<string, string>): boolean {
  const seen = lastSeen(clone, remote);
  const branches = [...theirs].filter(([ref]) => ref.startsWith(HEADS));
  return branches.length === seen.size && branches.every(([ref, id]) => seen.get(ref) === id);
}

/**
 * Asks a git sibling for its refs as they are now, and fetches if what was last seen of its branches is out of date.
 * Afterwards this clone has every commit that the sibling's branches reach, and `clone.refs` is current.
 */
export async function refreshRefs(
  clone: Clone,
  remote: Remote,
  url = remote.pushUrl,
): Promise<Map<string, string>> {
  const onDisk = refsOnDisk(clone, remote, url);
  if (onDisk && isAsLastSeen(clone, remote, onDisk)) return onDisk;
  const { dataset } = clone;
  const folder = localFolder(dataset, url);
  const address = url === undefined || url === remote.url ? remote.name : url;
  const env = await connectionTo(clone, url);
  const listing = await git(dataset, ['ls-remote', '--refs', '--', address], {
    env,
    logged: false,
    mayBeSilent: true,
  })
    .then(({ text }) => text.trim())
    .catch((error) => {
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
  if (!isAsLastSeen(clone, remote, theirs)) {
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
