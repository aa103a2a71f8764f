import { Config, isRepositorySetting } from '../git/config';

export const S3_ENDPOINT_SETTING = 'lading.s3.endpoint';
export const HUB_API_SETTING = 'lading.shub.api';

/** Lading's own settings, which name servers, are never taken from a repository, which may have come from anyone. */
export function downloadSettings({ settings }: Config): Config {
  return new Config(settings.filter((one) => !(one.key.startsWith('lading.') && isRepositorySetting(one))));
}
