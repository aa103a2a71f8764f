import { parseSshAddress } from '@shared/address';
import { sharedSshCommand } from '../system/ssh';
import { NO_REPOSITORY, readConfig } from './config';

/** The environment in which git uses the shared connection for `url`. Empty for other URLs, or a user's own ssh command. */
export async function sharedConnectionFor(url: string): Promise<Record<string, string>> {
  const address = parseSshAddress(url);
  if (!address || process.env.GIT_SSH || process.env.GIT_SSH_COMMAND) return {};
  if ((await readConfig(NO_REPOSITORY)).get('core.sshCommand') !== undefined) return {};
  return { GIT_SSH_COMMAND: await sharedSshCommand(address.host) };
}
