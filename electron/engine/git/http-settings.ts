import { homedir } from 'node:os';
import { delimiter, resolve } from 'node:path';
import { parseUrl } from '../system/http-address';
import type { Config } from './config';

/** The settings that say which way a request takes and whom it believes. Keys as git prints them. */
export const ROUTING_SETTING = /^(http\.(.*\.)?(proxy|sslcainfo|sslcapath)|remote\..*\.proxy)$/;

const AUTHORITY_FILES = [
  'GIT_SSL_CAINFO',
  'SSL_CERT_FILE',
  'CURL_CA_BUNDLE',
  'REQUESTS_CA_BUNDLE',
  'NODE_EXTRA_CA_CERTS',
];
const AUTHORITY_FOLDERS = ['GIT_SSL_CAPATH', 'SSL_CERT_DIR'];

/** How closely the `<url>` of `http.<url>.*` fits, by git's order: the host, the path, the user. `null` if it does not. */
function closeness(pattern: string, url: URL): number[] | null {
  const wanted = parseUrl(pattern);
  if (!wanted || wanted.protocol !== url.protocol || wanted.port !== url.port) return null;
  const [labels, actual] = [wanted.hostname.replaceAll('%2A', '*').split('.'), url.hostname.split('.')];
  const path = wanted.pathname.replace(/\/$/, '');
  const fits =
    labels.length === actual.length &&
    labels.every((label, at) => label === '*' || label === actual[at]) &&
    `${url.pathname}/`.startsWith(`${path}/`) &&
    (!wanted.username || wanted.username === url.username);
  return fits ? [labels.join('.').length, path.length, wanted.username ? 1 : 0] : null;
}

const isCloser = (one: number[], other: number[]): boolean =>
  (one.map((part, at) => part - (other[at] ?? 0)).find((difference) => difference !== 0) ?? 0) > 0;

/** The value of `http.<name>` for a URL, as `git config --get-urlmatch` gives it. `name` is in lower case. */
export function httpSetting({ settings }: Config, name: string, url: URL): string | undefined {
  let best: { value: string; rank: number[] } | undefined;
  for (const { key, value } of settings) {
    if (!key.startsWith('http.') || !key.endsWith(`.${name}`)) continue;
    const pattern = key.slice('http.'.length, -name.length - 1);
    const rank = pattern === '' ? [0, 0, 0] : closeness(pattern, url);
    if (rank && !(best && isCloser(best.rank, rank))) best = { value, rank };
  }
  return best?.value;
}

/** The files and folders of certificate authorities that are named for a URL. Relative ones start at `root`. */
export function authoritiesFor(
  config: Config,
  environment: NodeJS.ProcessEnv,
  url: URL,
  root: string,
): string[] {
  return [
    ...['sslcainfo', 'sslcapath'].map((name) => httpSetting(config, name, url)?.replace(/^~(?=\/)/, homedir)),
    ...AUTHORITY_FILES.map((name) => environment[name]),
    ...AUTHORITY_FOLDERS.flatMap((name) => environment[name]?.split(delimiter)),
  ].flatMap((path) => (path ? resolve(root, path) : []));
}
