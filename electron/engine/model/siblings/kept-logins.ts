import { join } from 'node:path';
import type { Result } from '@shared/contract';
import type { WantedLogin } from '../../system/engine-link';
import { entryAt } from '../../system/files';
import type { Dataset } from '../dataset';
import { readRepositories } from './siblings';

// git-annex's own S3 and WebDAV remotes take their login from the environment once, and keep it in the clone.

export type Settings = Record<string, string>;

export function loginFile(dataset: Dataset, uuid: string): string {
  return join(dataset.commonDir, 'annex', 'creds', uuid.replace(/[^\w-]/g, '_'));
}

/** The login that a special remote with these settings uses, if it uses one. */
export function loginOf({ type, name, url = '', host, port, protocol }: Settings): WantedLogin | undefined {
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

export async function remoteLogins(dataset: Dataset): Promise<Result<'login.list'>['remotes']> {
  return (await readRepositories(dataset)).all.flatMap(({ uuid, name, settings }) => {
    const login = settings && loginOf(settings);
    return login && entryAt(loginFile(dataset, uuid)) ? [{ name, kind: login.kind, place: login.place }] : [];
  });
}
