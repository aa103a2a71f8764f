import type { Provider } from './provider-file';

const provider = (url: RegExp, type: string, credential?: string, signUp?: string): Provider => ({
  matches: (address) => url.test(address),
  type,
  credential,
  signUp,
});

/** The data providers that DataLad knows, under its credential names. Those of an unsupported type are here to be named. */
export const BUILT_IN_PROVIDERS: Provider[] = [
  provider(/^s3:\/\/hcp-openaccess/, 'aws-s3', 'hcp-s3', 'https://db.humanconnectome.org'),
  provider(
    /^https:\/\/db\.humanconnectome\.org\/data\//,
    'http_auth',
    'hcp-db',
    'https://db.humanconnectome.org',
  ),
  provider(/^https?:\/\/([\w-]+\.)*crawdad\.org\//, 'http_basic_auth', 'crawdad'),
  provider(
    /^https:\/\/www\.nitrc\.org\/ir\//,
    'http_auth',
    'nitrc',
    'https://www.nitrc.org/account/register.php',
  ),
  provider(/^s3:\/\/(ndar_c|NDAR_C)entral(_\d+)?\//, 'nda-s3'),
  provider(
    /^https?:\/\/(crcns\.org|balsa\.wustl\.edu|portal\.nersc\.gov\/project\/crcns\/download)\//,
    'html_form',
  ),
  provider(/^https:\/\/registry-1\.docker\.io\/v2\//, 'bearer_token_anon'),
];
