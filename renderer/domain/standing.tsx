import type { Finding, Standing } from '@shared/contract/copies';
import { formatAge, formatNumber, plural } from '@shared/format';
import { CircleAlert, CircleCheck, CircleDashed, CircleHelp, Link2, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Checkbox } from '../ui/fields';
import { Badge, Notice, type Tone } from '../ui/status';
import './standing.css';

// The words for how well a copy is known, the same in Storage, Siblings and the inspector.

type Mark = [tone: Tone, icon: LucideIcon, label: string, detail?: string];

const RECORDED: Mark = [
  'plain',
  CircleDashed,
  'Only recorded',
  'The records name this copy, and Lading has not looked at it.',
];
const SAME_FILES: Mark = [
  'warn',
  Link2,
  'No second copy',
  'It leads to the same files by another route, such as a link.',
];

export const hasLosses = ({ missing, damaged, lacksHistory }: Standing): boolean =>
  missing + damaged > 0 || lacksHistory;

function markOfStanding(standing: Standing): Mark {
  const { state, checkedAt, reason, missing, damaged, lacksHistory } = standing;
  const age = checkedAt === undefined ? undefined : formatAge(checkedAt);
  const why = [reason, age && `It was last seen ${age}.`].filter(Boolean).join(' ');
  if (state === 'gone') return ['bad', CircleAlert, 'Gone', why];
  if (state === 'unchecked') return ['warn', CircleHelp, 'Could not be checked', why];
  if (hasLosses(standing)) {
    const parts = [
      missing > 0 && `${formatNumber(missing)} missing`,
      damaged > 0 && `${formatNumber(damaged)} damaged`,
      lacksHistory && 'commits missing',
    ];
    const label = parts.filter(Boolean).join(', ');
    return [
      'bad',
      CircleAlert,
      label.charAt(0).toUpperCase() + label.slice(1),
      'It no longer has all that it was given.',
    ];
  }
  if (state === 'same-files') return SAME_FILES;
  if (state === 'empty') return ['plain', CircleDashed, 'Holds nothing yet'];
  if (state === 'checked') return ['good', CircleCheck, `Checked ${age}`];
  const unasked = 'Of a server, Check now asks only for the files that this clone has had.';
  return [
    'plain',
    CircleDashed,
    age ? 'Partly only recorded' : 'Only recorded',
    `${age ? `The rest was checked ${age}.` : 'Lading has not looked at its copies.'} ${unasked}`,
  ];
}

/** How well it is known that a sibling has what it should, with the reason beside it. */
export function StandingLine({ standing }: { standing: Standing }): ReactNode {
  const [tone, icon, label, detail] = markOfStanding(standing);
  return (
    <span className="standing">
      <Badge tone={tone} icon={icon}>
        {label}
      </Badge>
      {detail && <span className="muted small breaks">{detail}</span>}
    </span>
  );
}

const CLOSENESS = {
  checksum: 'Its checksum was right.',
  size: 'It was checked by its size alone.',
  presence: 'The sibling said that it has the file. Its size was not checked.',
};

function markOfFinding({ state, by = 'presence', at = 0, reason }: Finding): Mark {
  const marks: Record<Finding['state'], Mark> = {
    whole: ['good', CircleCheck, `Checked ${formatAge(at)}`, CLOSENESS[by]],
    recorded: RECORDED,
    unchecked: ['warn', CircleHelp, 'Could not be checked', reason],
    gone: ['bad', CircleAlert, 'Gone', reason],
    missing: ['bad', CircleAlert, 'Missing', `It was not there ${formatAge(at)}.`],
    damaged: ['bad', CircleAlert, 'Damaged', `Its size or its checksum was wrong ${formatAge(at)}.`],
    'same-files': SAME_FILES,
    'in-archive-here': [
      'warn',
      Link2,
      'No second copy',
      'It is in an archive that is here, and nowhere else.',
    ],
  };
  return marks[state];
}

export function FindingBadge({ finding }: { finding: Finding }): ReactNode {
  const [tone, icon, label, detail] = markOfFinding(finding);
  return (
    <Badge tone={tone} icon={icon} title={detail}>
      {label}
    </Badge>
  );
}

/** Before a drop. */
export function UrlWarning({ files }: { files: number }): ReactNode {
  return (
    <Notice tone="warn">
      The only other copy of {plural(files, 'file')} is a URL. It is checked by its size alone, and its server
      may change or remove it.
    </Notice>
  );
}

/** The way to skip the checksums of a drop or a backup. */
export function ChecksumField({
  label,
  value,
  onChange,
}: {
  label: string;
  value: boolean;
  onChange(value: boolean): void;
}): ReactNode {
  const hint = value
    ? 'Copies in a folder or over SSH are read in full, which takes as long as reading that much data.'
    : 'Only sizes are compared. A copy of the right size with damaged bytes will pass.';
  return <Checkbox label={label} hint={hint} value={value} onChange={onChange} />;
}
