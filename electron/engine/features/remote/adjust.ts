import { rm } from 'node:fs/promises';
import type { Parsed, Result } from '@shared/contract';
import { setConfig } from '../../git/config';
import { remoteSettings } from '../../git/remote-settings';
import { openDataset } from '../../model/dataset';
import { loginFile } from '../../model/siblings/kept-logins';
import { isEnabled, readSiblings } from '../../model/siblings/siblings';
import { findSpecialSibling, noSuchSpecialRemote } from '../../model/siblings/special-remotes';

export async function forgetLogin(
  params: Parsed<'remote.forgetLogin'>,
): Promise<Result<'remote.forgetLogin'>> {
  const dataset = openDataset(params.dataset);
  const found = findSpecialSibling(await readSiblings(dataset), params.name);
  if (!found) throw noSuchSpecialRemote(params.name);
  await rm(loginFile(dataset, found.uuid), { force: true });
  return { done: 1, skipped: 0, failures: [] };
}

export async function allowUnverified(
  params: Parsed<'remote.allowUnverified'>,
): Promise<Result<'remote.allowUnverified'>> {
  const dataset = openDataset(params.dataset);
  const found = findSpecialSibling(await readSiblings(dataset), params.name);
  if (!found || !isEnabled(found)) throw noSuchSpecialRemote(params.name);
  await setConfig(
    dataset,
    remoteSettings(found.name, { 'annex-security-allow-unverified-downloads': 'ACKTHPPT' }),
  );
  return { done: 1, skipped: 0, failures: [] };
}
