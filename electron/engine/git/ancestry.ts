import { logCommits } from './log';
import type { Repository } from './repository';
import { commitCount } from './rev-list';

/** Up to here a process for each question costs less than reading the whole graph. */
const FEW = 8;

/** For each pair, whether `tip` reaches `commit`. One that this clone lacks reaches nothing. */
export async function reachesEach(
  repository: Repository,
  pairs: { tip: string; commit: string }[],
): Promise<boolean[]> {
  const ids = pairs.length > FEW ? new Set(pairs.flatMap(({ tip, commit }) => [tip, commit])) : [];
  const commits = await logCommits(repository, {
    tips: ids,
    ignoreMissing: true,
    order: 'topo',
    fields: ['parents'],
  });
  const places = new Map(commits.map(({ id }, place) => [id, place]));
  const walk = (from: number, to: number): boolean => {
    const reached = new Set([from]);
    // Parents come after their children, so nothing past `to` leads there.
    for (const place of reached)
      for (const parent of commits[place]?.parents ?? []) {
        const next = places.get(parent);
        if (next !== undefined && next <= to) reached.add(next);
      }
    return reached.has(to);
  };
  const answers: boolean[] = [];
  for (const { tip, commit } of pairs) {
    const [from, to] = [places.get(tip), places.get(commit)];
    answers.push(
      from === undefined || to === undefined
        ? (await commitCount(repository, { tips: [commit], except: [tip], ignoreMissing: true })) === 0
        : walk(from, to),
    );
  }
  return answers;
}
