import { gitText, readGit } from './git';
import { ifCommitsKnown } from './refs';
import type { Repository } from './repository';

/** The newest commits that both reach. There is none if they share no history. */
export async function mergeBases(repository: Repository, a: string, b: string): Promise<string[]> {
  const text = await gitText(repository, ['merge-base', '--all', '--end-of-options', a, b], {
    expected: { unrelated: { code: 1 } },
  });
  return text.split('\n').filter(Boolean);
}

/** Whether `commit` is `ancestor` or descends from it. It is `false` too if this clone lacks either. */
export async function isAncestor(repository: Repository, ancestor: string, commit: string): Promise<boolean> {
  if (ancestor === commit) return true;
  const answer = await ifCommitsKnown(repository, [ancestor, commit], () =>
    readGit(repository, ['merge-base', '--is-ancestor', '--end-of-options', ancestor, commit], {
      expected: { no: { code: 1 } },
    }),
  );
  return answer?.failure === null;
}
