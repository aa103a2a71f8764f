import { parseSshAddress } from '@shared/address';
import { commandLine } from '@shared/shell';
import { SSH_OPTIONS } from '../system/ssh';
import { NO_REPOSITORY, readConfig } from './config';

/** The environment in which git gives ssh Lading's options for `url`. Empty unless it needs any, or the user has an ssh command. */
export async function sshEnvironmentFor(url: string): Promise<Record<string, string>> {
  const address = parseSshAddress(url);
  if (!address || SSH_OPTIONS.length === 0 || process.env.GIT_SSH || process.env.GIT_SSH_COMMAND) return {};
  if ((await readConfig(NO_REPOSITORY)).get('core.sshCommand') !== undefined) return {};
  return { GIT_SSH_COMMAND: commandLine('ssh', SSH_OPTIONS) };
}
