import type { Safety } from '@shared/contract/storage';
import { formatBytes, plural } from '@shared/format';
import {
  Archive,
  FilePen,
  FileWarning,
  GitCommitHorizontal,
  HardDrive,
  History,
  type LucideIcon,
  MapPin,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { runCommand } from '../../shell/commands';
import { showView } from '../../shell/session';
import { Button } from '../../ui/Button';
import { amountIn, total } from './totals';

interface Risk {
  icon: LucideIcon;
  title: string;
  detail: string;
  mend: [label: string, run: () => unknown];
}

const NAMES_SHOWN = 4;

function some(names: string[], count = new Set(names).size): string {
  const shown = [...new Set(names)].slice(0, NAMES_SHOWN);
  return shown.join(', ') + (count > shown.length ? ` and ${count - shown.length} more` : '');
}

export function risksIn(datasets: Safety[], root: string, name: string): Risk[] {
  const where = (count: (dataset: Safety) => number): string =>
    `In ${some(datasets.filter((one) => count(one) > 0).map(({ path }) => path || name))}`;
  const addSibling: Risk['mend'] = ['Add a sibling…', () => runCommand('sibling.add.create')];
  const backUp: Risk['mend'] = datasets[0]?.siblings.length
    ? ['Back up…', () => runCommand('back-up')]
    : addSibling;
  const [current, old] = [amountIn(datasets, 'onlyHere'), amountIn(datasets, 'oldOnlyHere')];
  const [commits, unsaved, stashes, records] = [
    total(datasets, (one) => one.unpushed.commits),
    total(datasets, (one) => one.unsaved),
    total(datasets, (one) => one.stashes),
    total(datasets, (one) => one.records),
  ];
  const branches = datasets.flatMap(({ unpushed }) => [
    ...unpushed.branches,
    ...(unpushed.detached ? ['no branch'] : []),
  ]);
  const near = datasets.flatMap(({ sameDisk }) => sameDisk);
  const risks: (Risk | false)[] = [
    current.files > 0 && {
      icon: FileWarning,
      title: `${plural(current.files, 'file')} with no other copy (${formatBytes(current.bytes)})`,
      detail: some(
        datasets.flatMap(({ examples }) => examples),
        current.files,
      ),
      mend: backUp,
    },
    old.files > 0 && {
      icon: History,
      title: `${plural(old.files, 'old version')} with no other copy (${formatBytes(old.bytes)})`,
      detail: where((one) => one.oldOnlyHere.files),
      mend: backUp,
    },
    commits > 0 && {
      icon: GitCommitHorizontal,
      title: plural(commits, 'unpushed commit'),
      detail: `${where((one) => one.unpushed.commits)}, on ${some(branches)}`,
      mend: backUp,
    },
    unsaved > 0 && {
      icon: FilePen,
      title: plural(unsaved, 'unsaved change'),
      detail: where((one) => one.unsaved),
      mend: ['Review and save', () => showView('changes')],
    },
    stashes > 0 && {
      icon: Archive,
      title: plural(stashes, 'stash', 'stashes'),
      detail: `${where((one) => one.stashes)}. A backup takes only what is on a branch.`,
      mend: ['Keep as branches', () => runJob('storage.keepStashes', { dataset: root })],
    },
    records > 0 && {
      icon: MapPin,
      title: `${plural(records, 'unpushed record')} of copies, URLs or metadata`,
      detail: `${where((one) => one.records)}. Other clones need them to find the content.`,
      mend: backUp,
    },
    near.length > 0 && {
      icon: HardDrive,
      title: `${some(near)} ${new Set(near).size > 1 ? 'are' : 'is'} on this same disk`,
      detail: 'That guards against mistakes, but not against the loss of the disk.',
      mend: (datasets[0]?.siblings ?? []).some((sibling) => !near.includes(sibling)) ? backUp : addSibling,
    },
  ];
  return risks.filter((risk) => risk !== false);
}

export function Risks({ risks }: { risks: Risk[] }): ReactNode {
  return (
    <ul className="risks plain-list" aria-label="At risk">
      {risks.map(({ icon: Icon, title, detail, mend: [label, run] }) => (
        <li key={title} className="row">
          <Icon className="tone-warn" aria-hidden />
          <div className="grow">
            <strong>{title}</strong>
            <p className="muted small clip" title={detail}>
              {detail}
            </p>
          </div>
          <Button onClick={run}>{label}</Button>
        </li>
      ))}
    </ul>
  );
}
