import { gitText } from './git';
import type { Repository } from './repository';

/** Two repositories can exchange commits only if they name them with the same hash, whatever a machine's default is. */
export type Hash = 'sha1' | 'sha256';

export const hashOfId = (id: string): Hash => (id.length === 64 ? 'sha256' : 'sha1');

export async function hashOf(repository: Repository): Promise<Hash> {
  return (await gitText(repository, ['rev-parse', '--show-object-format'])) === 'sha256' ? 'sha256' : 'sha1';
}
