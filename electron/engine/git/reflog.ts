import { gitText } from './git';
import type { Repository } from './repository';

export interface ReflogEntry {
  /** The commit that the ref named afterwards. */
  id: string;
  /** Such as "commit (amend): Mend the header". */
  reason: string;
}

/** Oldest first. Empty for a ref that has no commit or no reflog. */
export async function readReflog(repository: Repository, ref: string): Promise<ReflogEntry[]> {
  const text = await gitText(repository, ['log', '--walk-reflogs', '--format=%H %gs', ref, '--'], {
    expected: { unborn: { code: 128, text: /bad revision|unknown revision|does not have any commits/ } },
  });
  return [...text.matchAll(/^(\w+) ?(.*)$/gm)].map(([, id = '', reason = '']) => ({ id, reason })).reverse();
}
