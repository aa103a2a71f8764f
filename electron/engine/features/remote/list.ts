import type { Parsed, Result } from '@shared/contract';
import { redact } from '@shared/errors';
import type { SpecialRemote } from '../../annex/remote-log';
import { openDataset } from '../../model/dataset';
import { loginOf } from '../../model/siblings/kept-logins';
import { readSiblings } from '../../model/siblings/siblings';
import { specialSiblings } from '../../model/siblings/special-remotes';

function locationOf(special: SpecialRemote): string {
  const { type, bucket, fileprefix = '', url, rsyncurl, location } = special.settings;
  if (type === 'S3') return `${loginOf(special)?.place}/${bucket}/${fileprefix}`;
  return redact(url ?? rsyncurl ?? location ?? '');
}

export async function listSpecialRemotes(params: Parsed<'remote.list'>): Promise<Result<'remote.list'>> {
  const siblings = specialSiblings(await readSiblings(openDataset(params.dataset)));
  const remotes = siblings.map(({ name, state, special }) => ({
    name,
    type: special.type,
    location: locationOf(special),
    enabled: state === 'enabled',
  }));
  return { remotes: remotes.sort((a, b) => a.name.localeCompare(b.name)) };
}
