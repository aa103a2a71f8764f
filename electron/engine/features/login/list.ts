import type { Parsed, Result } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { NO_REPOSITORY, readConfig, setGlobalConfig } from '../../git/config';
import { openDataset } from '../../model/dataset';
import { S3_ENDPOINT_SETTING } from '../../model/download-settings';
import { specialRemoteLogins } from '../../model/siblings/kept-logins';
import { permissions } from '../../operations/logins/permissions';
import { loginQuestion, secretFrom } from '../../operations/logins/questions';
import { forget, keep, knownLogins, recall, unseal } from '../../operations/logins/vault';
import { ask, isInteractive } from '../../runtime/prompts';
import { keyring } from '../../system/keyring';

export async function listLogins({ dataset }: Parsed<'login.list'>): Promise<Result<'login.list'>> {
  return {
    logins: await knownLogins(),
    remotes: dataset ? await specialRemoteLogins(openDataset(dataset)) : [],
    permissions: await permissions(),
    hasKeyring: (await keyring()) !== null,
    s3Endpoint:
      (await readConfig(NO_REPOSITORY)).settings.findLast(
        ({ key, scope }) => scope === 'global' && key === S3_ENDPOINT_SETTING,
      )?.value ?? '',
  };
}

export async function changeLogin({ id }: Parsed<'login.change'>): Promise<Result<'login.change'>> {
  const login = (await knownLogins()).find((known) => known.id === id);
  if (!login) throw new LadingError('not-found', 'That login is no longer known.');
  if (!isInteractive()) throw new LadingError('login-needed', 'A login can only be changed in the window.');
  await unseal(id);
  const keeper = (await keyring()) ? 'keyring' : 'memory';
  const answer = await ask(`change ${id}`, {
    ...loginQuestion(login, { keeper, earlier: recall(id) }),
    title: 'Change a login',
    confirm: 'Save',
  });
  if (answer) await keep(login, secretFrom(login, answer), answer.checked);
  return {};
}

export async function forgetLogin({ id }: Parsed<'login.forget'>): Promise<Result<'login.forget'>> {
  await forget(id);
  return {};
}

export async function setS3Endpoint({
  endpoint,
}: Parsed<'login.setS3Endpoint'>): Promise<Result<'login.setS3Endpoint'>> {
  await setGlobalConfig({ [S3_ENDPOINT_SETTING]: endpoint || null });
  return {};
}
