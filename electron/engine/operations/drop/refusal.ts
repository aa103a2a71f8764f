import { fixBy } from '@shared/contract/fix';
import { LadingError } from '@shared/errors';
import { type Copy, counts, isReachable, isTrusted } from '../../model/copies/copy';
import { namesOf } from '../../model/copies/locations';
import type { Dataset } from '../../model/dataset';
import { explainFailure } from '../../system/tool-errors';
import { faultOf } from '../check-copies/fault';

/** `said` is git-annex's text, or `null` if it was not asked, since no copy could be relied on. */
export function explainRefusal(
  dataset: Dataset,
  said: string | null,
  copies: Copy[],
  advice: string,
): LadingError {
  const broken = copies.find(
    ({ state, holder }) => (state === 'damaged' || state === 'missing') && holder.siblings.length > 0,
  );
  const to = broken?.holder.name;
  const offered = copies.flatMap((copy) => (copy.state === 'unchecked' && copy.fix) || [])[0];
  const fix =
    to === undefined ? offered : fixBy(`Back up to ${to}`, 'sibling.backUp', { dataset: dataset.root, to });
  const refuse = (why: string): LadingError =>
    new LadingError('unsafe-drop', `Not dropped: ${why}`, { detail: said ?? undefined, fix });
  if (/required content/i.test(said ?? '')) return refuse('this clone is set to require it.');
  const [, verified, needed] = /existence of (\d+) out of (\d+)/.exec(said ?? '') ?? [];
  if (said !== null && !needed && !/unsafe|lock down/i.test(said))
    return explainFailure(said || 'git-annex left the content in place');
  if (copies.length === 0) return refuse(`this is the only known copy. ${advice}`);
  const trusted = copies.filter(({ holder }) => isTrusted(holder));
  if (trusted.length === 0)
    return refuse(
      `the only other copy is in ${namesOf(copies.map(({ holder }) => holder))}, which is not trusted.`,
    );
  if (Number(verified) > 0) {
    const faults = trusted.filter((copy) => !counts(copy)).map((copy) => `; ${faultOf(copy)}`);
    return refuse(
      `${needed} other copies are required, and only ${verified} could be verified${faults.join('')}.`,
    );
  }
  const [, ignored] = /remotes have annex-ignore set: (.+)\)/.exec(said ?? '') ?? [];
  const isIgnored = ({ holder }: Copy): boolean =>
    holder.siblings.some(({ name }) => ignored?.split(' ').includes(name));
  if (trusted.every(isIgnored))
    return refuse(
      `the only other copy is in ${namesOf(trusted.map(({ holder }) => holder))}, which is marked annex-ignore.`,
    );
  const near = trusted.filter(({ holder }) => isReachable(holder));
  const far = trusted.flatMap(({ holder }) => (isReachable(holder) ? [] : holder));
  const faults =
    near.length > 0
      ? near.map(faultOf).join('; ')
      : `a copy is recorded in ${namesOf(far)}, but it could not be verified just now`;
  return refuse(`${faults}.`);
}
