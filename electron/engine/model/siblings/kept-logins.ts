import { join } from 'node:path';
import type { Result } from '@shared/contract';
import type { SpecialRemote } from '../../annex/remote-log';
import type { WantedLogin } from '../../system/engine-link';
import { entryAt } from '../../system/files';
import type { Dataset } from '../dataset';
import { readSiblings } from './siblings';

// git-annex's own S3 and WebDAV remotes take their login from the environment once, and keep it in the clone.

export function loginFile(dataset: Dataset, uuid: string): string {
  return join(dataset.commonDir, 'annex', 'creds', uuid.replace(/[^\w-]/g, '_'));
}

/** The login that a special remote with these settings uses, if it uses one. */
export function loginOf({
  name,
  settings,
}: Pick<SpecialRemote, 'name' | 'settings'>): WantedLogin | undefined {
  const { type, url = '', host, port, protocol } = settings;
  if (type === 'webdav')
    return { kind: 'password', name, place: /^https?:\/\/[^/?#]*/.exec(url)?.[0] ?? url };
  if (type !== 'S3') return undefined;
  const scheme = protocol ?? (port === '443' ? 'https' : 'http');
  const isDefaultPort = !port || port === (scheme === 'https' ? '443' : '80');
  return {
    kind: 's3',
    name,
    place: `${scheme}://${host ?? 's3.amazonaws.com'}${isDefaultPort ? '' : `:${port}`}`,
  };
}

export async function specialRemoteLogins(dataset: Dataset): Promise<Result<'login.list'>['remotes']> {
  return (await readSiblings(dataset)).all.flatMap(({ uuid = '', name, special }) => {
    const login = special && loginOf(special);
    return login && entryAt(loginFile(dataset, uuid)) ? [{ name, kind: login.kind, place: login.place }] : [];
  });
}
