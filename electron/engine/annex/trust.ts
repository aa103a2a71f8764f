import type { Repository } from '../git/repository';
import { annex } from './annex';

/** `name` is that of a remote, or `here`. */
export async function setTrust(
  repository: Repository,
  name: string,
  level: 'trust' | 'semitrust' | 'untrust' | 'dead',
): Promise<void> {
  await annex(repository, [level, ...(level === 'trust' ? ['--force'] : []), '--', name]);
}
