import { isIP } from 'node:net';
import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { task } from '../runtime/task';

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

/** The same error, if git-annex's text tells of an address that it refused. The job's dataset stands for its subdatasets. */
export function refusedAddress(text: string): LadingError | undefined {
  const address = /allowed-ip-addresses does not allow accessing address \[?([\da-f.:]{2,45})/i.exec(
    text,
  )?.[1];
  const plain = [address, address?.replace(/(:\d+|[.:])$/, '')].find((one) => one && isIP(one));
  return plain ? privateAddress('The server', plain, task().dataset) : undefined;
}
