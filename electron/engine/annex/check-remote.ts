import type { Repository } from '../git/repository';
import { annex } from './annex';

// Commands with which git-annex asks a remote itself, whatever the logs say.

export type Presence = { state: 'present' | 'absent' } | { state: 'unknown'; reason: string };

export async function checkKey(
  repository: Repository,
  remote: string,
  key: string,
  env?: Record<string, string>,
): Promise<Presence> {
  const { failure, stderr } = await annex(repository, ['checkpresentkey', '--', key, remote], {
    env,
    expected: { unknown: { code: 100 }, absent: { code: 1 } },
  });
  // git-annex also ends with 1 when it fails before it has asked, but then it says why.
  if (failure === 'unknown' || (failure && stderr !== '')) return { state: 'unknown', reason: stderr };
  return { state: failure ?? 'present' };
}

/** The keys that the remote is seen to have. In batch mode git-annex does not tell "absent" from "could not look". */
export async function confirmKeys(repository: Repository, remote: string, keys: string[]): Promise<string[]> {
  const { text } = await annex(repository, ['checkpresentkey', '--batch', '--', remote], {
    input: `${keys.join('\n')}\n`,
  });
  const answers = text.split(/\r?\n/);
  return keys.filter((_, index) => answers[index] === '1');
}

/** Asks the remote for every key, and corrects the location log where it is wrong. */
export async function correctLocationLog(repository: Repository, remote: string): Promise<void> {
  await annex(repository, ['fsck', '--fast', '--all', '--quiet', `--from=${remote}`], {
    expected: { corrected: { code: 1, text: /fsck: \d+ failed/ } },
  });
}

/** Has git-annex look whether a git remote has an annex. It writes `annex-uuid` or `annex-ignore` if it finds out. */
export async function probeRemote(repository: Repository, remote: string): Promise<void> {
  await annex(repository, ['info', '--fast', '--', remote], { expected: { 'no-uuid': { code: 1 } } });
}
