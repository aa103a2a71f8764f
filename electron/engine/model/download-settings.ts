import { Config, isRepositorySetting, readConfig } from '../git/config';

export const S3_ENDPOINT_SETTING = 'lading.s3.endpoint';
export const HUB_API_SETTING = 'lading.shub.api';

let inherited: Promise<Config> | undefined;

/**
 * A git setting, as the special remote that runs this sees it.
 * Lading's own, which name servers, are never taken from a repository, which may have come from anyone.
 */
export async function gitSetting(key: string): Promise<string | undefined> {
  inherited ??= readConfig({ root: process.cwd() }, { wholeEnv: process.env }).then(
    ({ settings }) =>
      new Config(settings.filter((one) => !(one.key.startsWith('lading.') && isRepositorySetting(one)))),
  );
  return (await inherited).get(key);
}
