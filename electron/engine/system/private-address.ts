import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { task } from '../runtime/task';
import { hostOf, parseUrl } from './http-address';

export const ALLOWED_ADDRESSES = 'annex.security.allowed-ip-addresses';

/** `subject` starts the message, as in "The server lab.example". `root` is the dataset whose settings refused it. */
export function privateAddress(subject: string, address: string, root?: string): LadingError {
  const where = /^(127\.|::1$)/.test(address) ? 'is on this computer' : 'is in a private network';
  const at = subject.includes(address) ? '' : `, at ${address}`;
  return new LadingError(
    'private-address',
    `${subject} ${where}${at}. Datasets may fetch from a private address only once you allow it.`,
    {
      detail: `git-annex's setting ${ALLOWED_ADDRESSES} does not name ${address}.`,
      fix: fixBy(`Allow ${address}`, 'network.allowAddress', { address, ...(root && { dataset: root }) }),
    },
  );
}

/** git-annex says this once, for whichever item comes first, and goes on without the proxy. */
export const PROXY_UNUSED = /(?:git-annex: )?http proxy settings not used due to annex\.security.*\n?/;

/** By job, the proxy that git-annex has gone without. Its own text does not say which. */
const unusedProxies = new WeakMap<AbortSignal, { host: string; address: string }>();

export async function noteUnusedProxy(proxy = ''): Promise<void> {
  const url = parseUrl(proxy.includes('://') ? proxy : `http://${proxy}`);
  const found = url ? await lookup(hostOf(url), { all: true }).catch(() => []) : [];
  const named = found.find(({ family }) => family === 4) ?? found[0];
  if (url && named) unusedProxies.set(task().signal, { host: hostOf(url), address: named.address });
}

/** The same error, if git-annex's text tells of an address that it refused. The job's dataset stands for its subdatasets. */
export function refusedAddress(text: string): LadingError | undefined {
  const address = /allowed-ip-addresses does not allow accessing address \[?([\da-f.:]{2,45})/i.exec(
    text,
  )?.[1];
  const plain = [address, address?.replace(/(:\d+|[.:])$/, '')].find((one) => one && isIP(one));
  const { dataset, signal } = task();
  if (plain) return privateAddress('The server', plain, dataset);
  const proxy = unusedProxies.get(signal);
  if (!proxy || !/ConnectionFailure|ConnectionTimeout/.test(text)) return undefined;
  return privateAddress(
    `The server cannot be reached without the proxy ${proxy.host}, which`,
    proxy.address,
    dataset,
  );
}
