import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseSshAddress, type SshAddress } from '@shared/address';
import type { Repository } from '../../git/repository';
import { absolutePath } from '../../system/folders';
import type { Place } from '../../system/ssh';

/** Where a git repository is. `url` is the text as it is configured. */
export type GitAddress = { url: string } & (
  | { kind: 'folder'; path: string }
  | ({ kind: 'ssh' } & SshAddress)
  | { kind: 'http' }
  /** A protocol or helper that only git knows, or text that Lading cannot read. */
  | { kind: 'other' }
);

/**
 * Where a special remote keeps content. `url` is empty if nothing that was read says where. `id` names the dataset's
 * folder in a RIA store, and `folder` is that of a `directory` remote which is enabled here.
 */
export type SpecialAddress = { url: string } & (
  | { kind: 'ria'; id: string }
  | { kind: 'special'; folder?: string }
);

export type Address = GitAddress | SpecialAddress;

/** A relative path starts at the root of the dataset, as it does for git. */
export function parseGitAddress({ root }: Repository, url: string): GitAddress {
  if (/^~[\\/]/.test(url)) return { kind: 'folder', url, path: absolutePath(url) };
  if (isAbsolute(url) || !/^[^/\\]*:/.test(url)) return { kind: 'folder', url, path: resolve(root, url) };
  if (/^https?:\/\//.test(url)) return { kind: 'http', url };
  try {
    if (url.startsWith('file:///')) return { kind: 'folder', url, path: fileURLToPath(url) };
    const ssh = parseSshAddress(url);
    return ssh ? { kind: 'ssh', url, ...ssh } : { kind: 'other', url };
  } catch {
    return { kind: 'other', url };
  }
}

/** The folder of a git repository on this machine. */
export function folderOf(address: Address): string | null {
  return address.kind === 'folder' ? address.path : null;
}

/** `null` unless it is a git repository that a shell can reach. */
export function placeOf(address: Address): Place | null {
  if (address.kind === 'ssh') return { host: address.host, path: address.path };
  return address.kind === 'folder' ? { host: null, path: address.path } : null;
}

/** The address as it holds outside the dataset too: a folder by its whole path. */
export function absoluteUrl(address: Address): string {
  return folderOf(address) ?? address.url;
}
