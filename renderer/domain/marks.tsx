import './marks.css';
import type { Rollup } from '@shared/contract/tree';
import { formatNumber, formatShare } from '@shared/format';
import {
  AudioLines,
  Box,
  CircleAlert,
  CircleArrowDown,
  CircleCheck,
  CircleDashed,
  CirclePlus,
  File,
  FileCode,
  FileText,
  Folder,
  GitCommitHorizontal,
  Image,
  Link2,
  type LucideIcon,
  Package,
  Table2,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { Item } from '../shell/feature';
import { Bar } from '../ui/status';
import { useIsGetting } from './getting';

const FILE_ICONS: [RegExp, LucideIcon][] = [
  [/\.(csv|tsv)$/i, Table2],
  [/\.(wav|flac|mp3|ogg)$/i, AudioLines],
  [/\.(png|jpe?g|gif|svg|webp|tiff?)$/i, Image],
  [/\.(py|r|m|sh|js|awk|json|ya?ml)$/i, FileCode],
  [/\.(md|txt|rst|pdf)$|^(README|CHANGES|LICEN[SC]E)$/i, FileText],
  [/\.(nii|nii\.gz|mat|h5|hdf5|nwb)$/i, Box],
];

export function ItemIcon({ item }: { item: Pick<Item, 'kind' | 'name' | 'installed'> }): ReactNode {
  if (item.kind === 'subdataset')
    return <Package className={item.installed ? 'tone-accent' : 'muted'} aria-hidden />;
  const Icon =
    item.kind === 'folder'
      ? Folder
      : item.kind === 'symlink'
        ? Link2
        : (FILE_ICONS.find(([pattern]) => pattern.test(item.name))?.[1] ?? File);
  return <Icon className="muted" aria-hidden />;
}

const STATES = {
  here: [CircleCheck, 'here', 'tone-good'],
  absent: [CircleDashed, 'not here', 'muted'],
  getting: [CircleArrowDown, 'getting', 'tone-accent'],
  git: [GitCommitHorizontal, 'in git', 'muted'],
  untracked: [CirclePlus, 'not saved', 'tone-warn'],
  link: [Link2, 'link', 'muted'],
  uninstalled: [CircleDashed, 'not installed', 'muted'],
  unreadable: [CircleAlert, 'cannot be read', 'tone-bad'],
  installed: [CircleCheck, 'installed', 'muted'],
} as const;

/** State by shape and word as well as by colour. */
export function StateMark({ state }: { state: keyof typeof STATES }): ReactNode {
  const [Icon, word, tone] = STATES[state];
  return (
    <span className={`row state ${tone}`}>
      <Icon aria-hidden />
      {word}
    </span>
  );
}

/** A small bar that is any fuller looks full. */
const MOST_WHILE_MISSING = 0.85;

/** The size of a subdataset that is not installed is unknown, so each counts as an equal part that is not here. */
export function shareHere({ annexed, here, subdatasets }: Rollup): number {
  const known = annexed.bytes > 0 ? here.bytes / annexed.bytes : here.files / Math.max(1, annexed.files);
  const { installed, total } = subdatasets;
  return installed < total ? known * Math.min(MOST_WHILE_MISSING, (installed + 1) / (total + 1)) : known;
}

function InstalledShare({ installed, total }: Rollup['subdatasets']): ReactNode {
  return (
    <span className="row share">
      <Bar value={installed < total ? Math.min(MOST_WHILE_MISSING, installed / total) : 1} />
      <span className="muted clip">
        {formatNumber(installed)} of {formatNumber(total)} installed
      </span>
    </span>
  );
}

function AbsentMark({ path }: { path: string }): ReactNode {
  return <StateMark state={useIsGetting(path) ? 'getting' : 'absent'} />;
}

export function ContentMark({ item, rollup }: { item: Item; rollup?: Rollup }): ReactNode {
  if (item.content === 'absent') return <AbsentMark path={item.path} />;
  if (item.content) return <StateMark state={item.content} />;
  if (item.kind === 'symlink') return <StateMark state="link" />;
  if (item.unreadable) return <StateMark state="unreadable" />;
  if (item.installed === false) return <StateMark state="uninstalled" />;
  // In its parent's totals a subdataset counts itself.
  const own = item.installed ? 1 : 0;
  if (rollup && rollup.here.bytes === rollup.annexed.bytes) {
    const { installed, total } = rollup.subdatasets;
    if (installed < total && installed >= own)
      return <InstalledShare installed={installed - own} total={total - own} />;
  }
  if (rollup?.annexed.files) {
    return (
      <span className="row share">
        <Bar value={shareHere(rollup)} tone="good" />
        <span className="muted clip">{formatShare(rollup.here.bytes, rollup.annexed.bytes)} here</span>
      </span>
    );
  }
  if (item.installed) return <StateMark state="installed" />;
  if (rollup?.subdatasets.total) return <InstalledShare {...rollup.subdatasets} />;
  return rollup ? <StateMark state="git" /> : null;
}
