import type { Parsed, Result } from '@shared/contract';
import { redact } from '@shared/errors';
import { openDataset } from '../../model/dataset';
import { loginOf, type Settings } from '../../model/siblings/kept-logins';
import { specialRemotes } from '../../model/siblings/special-remotes';

function locationOf(settings: Settings): string {
  const { type, bucket, fileprefix = '', url, rsyncurl, location } = settings;
  if (type === 'S3') return `${loginOf(settings)?.place}/${bucket}/${fileprefix}`;
  return redact(url ?? rsyncurl ?? location ?? '');
}

export async function listRemotes(params: Parsed<'remote.list'>): Promise<Result<'remote.list'>> {
  const remotes = (await specialRemotes(openDataset(params.dataset))).map(({ name, remote, settings }) => ({
    name,
    type: settings.externaltype ?? settings.type ?? '',
    location: locationOf(settings),
    enabled: remote !== undefined,
  }));
  return { remotes: remotes.sort((a, b) => a.name.localeCompare(b.name)) };
}
