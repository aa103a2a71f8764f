import { porcelain } from './porcelain';
import type { Repository } from './repository';

export async function addRemote(repository: Repository, name: string, url: string): Promise<void> {
  await porcelain(repository, (client) => client.remote(['add', '--', name, url]));
}

export async function setRemoteUrl(repository: Repository, name: string, url: string): Promise<void> {
  await porcelain(repository, (client) => client.remote(['set-url', '--', name, url]));
}

/** Its settings, its tracking refs and the branches that follow it go along. */
export async function renameRemote(repository: Repository, name: string, newName: string): Promise<void> {
  await porcelain(repository, (client) => client.remote(['rename', '--', name, newName]));
}

/** Removes its settings and its tracking refs. */
export async function removeRemote(repository: Repository, name: string): Promise<void> {
  await porcelain(repository, (client) => client.remote(['remove', '--', name]));
}
