import { earliest } from '@shared/contract/standing';
import type { Safety } from '@shared/contract/storage';
import { formatAge, plural } from '@shared/format';
import { type LucideIcon, Shield, ShieldAlert, ShieldCheck, ShieldX } from 'lucide-react';
import type { Tone } from '../../ui/status';
import { amountIn, withoutDoubts } from './totals';

export interface Verdict {
  /** Lower is worse. */
  rank: number;
  tone: Tone;
  /** For one dataset's row. */
  badge: string;
  headline: string;
  detail: string;
}

export const SHIELDS: Record<Tone, LucideIcon> = {
  good: ShieldCheck,
  accent: Shield,
  plain: Shield,
  warn: ShieldAlert,
  bad: ShieldX,
};

function isAtRisk(safety: Safety): boolean {
  const { onlyHere, oldOnlyHere, unpushed, stashes, unsaved, records } = withoutDoubts(safety);
  return onlyHere.files + oldOnlyHere.files + unpushed.commits + stashes + unsaved + records > 0;
}

function isInDoubt({ unchecked, outOfReach, basis }: Safety): boolean {
  const { onlyHere, oldOnlyHere, commits, records } = unchecked;
  return (
    basis === 'unchecked' || onlyHere.files + oldOnlyHere.files + commits + records + outOfReach.files > 0
  );
}

/** The worst that holds of any of the datasets. Only copies that were looked at give the green one. */
export function verdictOn(datasets: Safety[]): Verdict {
  const lost = amountIn(datasets, 'lost').files;
  const checkedAt = datasets.map((one) => one.checkedAt).reduce(earliest, undefined);
  const elsewhere = `Every saved file, version and branch that is here is also somewhere else${checkedAt ? `, checked ${formatAge(checkedAt)}` : ''}.`;
  const leftOut = [
    datasets.some(({ ignored }) => ignored.files > 0) && 'ignored files',
    datasets.some(({ looseRefs }) => looseRefs.length > 0) && 'commits that are on no branch',
  ]
    .filter(Boolean)
    .join(' and ');
  const verdicts: [holds: boolean, tone: Tone, badge: string, headline: string, detail: string][] = [
    [
      lost > 0,
      'bad',
      'Files lost',
      `${plural(lost, 'file has', 'files have')} no copy left`,
      'No whole copy is here, or in any place that the dataset records.',
    ],
    [
      datasets.some(isAtRisk),
      'warn',
      'At risk',
      'If this disk died now, you would lose work',
      'Some of it exists nowhere else.',
    ],
    [
      datasets.some(isInDoubt),
      'warn',
      'Not confirmed',
      'Your other copies could not be checked',
      'They may well be there, but Lading cannot say so until it has seen them.',
    ],
    [
      datasets.some(({ sameDisk }) => sameDisk.length > 0),
      'warn',
      'Same disk',
      'Everything has a second copy, but on this same disk',
      'Back up to another disk or to a server to be safe.',
    ],
    [
      amountIn(datasets, 'urlOnly').files > 0,
      'warn',
      'URLs only',
      'Everything has a second copy, but some are only URLs',
      'A server can change or remove a file at any time.',
    ],
    [
      datasets.some(({ basis }) => basis === 'recorded'),
      'accent',
      'Only recorded',
      'Everything has a second copy on record',
      'Lading has not looked at all of them. Check now asks each sibling.',
    ],
    [
      leftOut !== '',
      'accent',
      'Mostly safe',
      `If this disk died now, you would lose only ${leftOut}`,
      elsewhere,
    ],
  ];
  const rank = verdicts.findIndex(([holds]) => holds);
  const [, tone, badge, headline, detail] = verdicts[rank] ?? [
    true,
    'good',
    'Safe',
    'If this disk died now, you would lose nothing',
    elsewhere,
  ];
  return { rank: rank < 0 ? verdicts.length : rank, tone, badge, headline, detail };
}
