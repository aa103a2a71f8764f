import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import { fetchRefs, listRemoteRefs } from '../../git/fetch';
import { readRefFiles } from '../../git/ref-files';
import { allBranchesOf } from '../../git/remote-settings';
import { sshEnvironmentFor } from '../../git/ssh-environment';
import { readChecks } from '../../model/copies/checks';
import { diskOf } from '../../model/copies/store-look';
import { folderOf, type GitAddress } from '../../model/siblings/address';
import type { Clone } from '../../model/siblings/clone';
import type { GitSibling } from '../../model/siblings/configured';
import { folderState } from '../../model/siblings/folder-state';
import { HEADS, lastSeen } from '../../model/siblings/refspecs';
import { notingContact } from './contact';
import { keepingDisplaced } from './keep-displaced';

/** Runs git's exchange with a sibling with Lading's options for ssh, and names a folder that is missing. */
export async function withConnection<T>(
  { config, dataset }: Clone,
  { name }: GitSibling,
  address: GitAddress,
  work: (env: Record<string, string>) => Promise<T>,
): Promise<T> {
  try {
    return await work(config.get('core.sshCommand') ? {} : await sshEnvironmentFor(address.url));
  } catch (error) {
    const folder = folderOf(address);
    if (!folder || folderState(folder) === 'present') throw error;
    // git says of both that there is no repository.
    if (folderState(folder) === 'unreadable')
      throw new LadingError(
        'unreachable',
        `The folder of ${name}, ${folder}, cannot be read. May you open it?`,
      );
    const { disk } = await readChecks(dataset, { url: address.url });
    const why =
      disk === diskOf(folder) ? 'has been deleted or moved.' : 'is not there. Is its disk connected?';
    throw new LadingError('unreachable', `The folder of ${name}, ${folder}, ${why}`);
  }
}

/** The refs of a sibling in a folder on this machine, read from its files, if git would look nowhere else. */
function refsOnDisk(
  { config }: Clone,
  { settings }: GitSibling,
  address: GitAddress,
): Map<string, string> | null {
  const folder = folderOf(address);
  if (!folder || settings.uploadpack || settings.vcs || config.sections('url').size > 0) return null;
  const gitDir = [join(folder, '.git'), folder].find((place) => existsSync(place));
  return gitDir && existsSync(join(gitDir, 'HEAD')) ? readRefFiles(gitDir) : null;
}

function isAsLastSeen(clone: Clone, sibling: GitSibling, theirs: Map<string, string>): boolean {
  const seen = lastSeen(clone, sibling);
  const branches = [...theirs].filter(([ref]) => ref.startsWith(HEADS));
  return branches.length === seen.size && branches.every(([ref, id]) => seen.get(ref) === id);
}

async function refreshFrom(
  clone: Clone,
  sibling: GitSibling,
  address: GitAddress,
): Promise<Map<string, string>> {
  const onDisk = refsOnDisk(clone, sibling, address);
  if (onDisk && isAsLastSeen(clone, sibling, onDisk)) return onDisk;
  const from = address.url === sibling.address.url ? sibling.name : address.url;
  return withConnection(clone, sibling, address, async (env) => {
    const theirs = await listRemoteRefs(clone.dataset, from, env);
    if (isAsLastSeen(clone, sibling, theirs)) return theirs;
    await keepingDisplaced(clone, sibling.name, () =>
      fetchRefs(clone.dataset, from, { refspecs: [allBranchesOf(sibling.name)], prune: true, env }),
    );
    return theirs;
  });
}

/**
 * Asks a git sibling for its refs as they are now, and fetches if what was last seen of its branches is out of date.
 * Afterwards this clone has every commit that the sibling's branches reach, and `clone.refs` is current.
 */
export function refreshRefs(
  clone: Clone,
  sibling: GitSibling,
  side: 'read' | 'push',
): Promise<Map<string, string>> {
  const address = (side === 'push' && sibling.pushAddress) || sibling.address;
  return notingContact(clone.dataset, address, () => refreshFrom(clone, sibling, address));
}
