import { posix } from 'node:path';
import { formatSshAddress, isGitUrl, parseSshAddress } from '@shared/address';
import { LadingError } from '@shared/errors';
import { absolutePath } from '../../system/folders';
import type { Place } from '../../system/ssh';

/** A typed address as git is to keep it: a folder becomes absolute. */
export function gitAddress(typed: string): string {
  if (typed.startsWith('-') || typed.startsWith('ext::'))
    throw new LadingError('bad-source', `"${typed}" is not the address of a repository.`);
  if (typed.startsWith('ria+'))
    throw new LadingError('bad-source', 'That is the address of a RIA store. Add it as a RIA store instead.');
  // It refuses a host or user that ssh would take for an option.
  parseSshAddress(typed);
  return isGitUrl(typed) ? typed : absolutePath(typed);
}

/** The address of the subdataset at `path`, given that of the top dataset. `%RELNAME` flattens, as in DataLad. */
export function addressBelow(address: string, path: string): string {
  const escaped = (text: string): string =>
    address.includes('://') ? text.replace(/[%#?]/g, encodeURIComponent) : text;
  if (address.includes('%RELNAME'))
    return address.replaceAll('%RELNAME', () => (path ? escaped(`-${path.replaceAll('/', '-')}`) : ''));
  if (path === '') return address;
  const suffix = /\/\.git\/?$/.test(address) ? '/.git' : '';
  return `${address.replace(/(\/\.git)?\/*$/, '')}/${escaped(path)}${suffix}`;
}

export function addressOf({ host, path }: Place): string {
  return host ? formatSshAddress({ host, path: posix.normalize(path) }) : path;
}
