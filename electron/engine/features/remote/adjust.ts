import { rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { setConfig } from '../../git/config';
import { openDataset } from '../../model/dataset';
import { loginFile } from '../../model/siblings/kept-logins';
import { noSuchRemote, specialRemoteNamed } from '../../model/siblings/special-remotes';

export async function forgetRemoteLogin(
  params: Parsed<'remote.forgetLogin'>,
): Promise<Result<'remote.forgetLogin'>> {
  const dataset = openDataset(params.dataset);
  const found = await specialRemoteNamed(dataset, params.name);
  if (!found) throw noSuchRemote(params.name);
  await rm(loginFile(dataset, found.uuid), { force: true });
  return { done: 1, skipped: 0, failures: [] };
}

export async function allowUnverified(
  params: Parsed<'remote.allowUnverified'>,
): Promise<Result<'remote.allowUnverified'>> {
  const dataset = openDataset(params.dataset);
  const remote = (await specialRemoteNamed(dataset, params.name))?.remote;
  if (!remote) throw noSuchRemote(params.name);
  await setConfig(dataset, { [`remote.${remote}.annex-security-allow-unverified-downloads`]: 'ACKTHPPT' });
  return { done: 1, skipped: 0, failures: [] };
}
