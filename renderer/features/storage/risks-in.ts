import type { Safety } from '@shared/contract/storage';
import { formatBytes, plural } from '@shared/format';
import {
  Archive,
  CircleHelp,
  EyeOff,
  FilePen,
  FileWarning,
  FileX,
  GitBranch,
  GitCommitHorizontal,
  Globe,
  HardDrive,
  History,
  type LucideIcon,
  MapPin,
  ServerCrash,
  ServerOff,
} from 'lucide-react';
import { hasLosses } from '../../domain/standing';
import { runJob } from '../../engine/jobs';
import { runCommand } from '../../shell/commands';
import { services } from '../../shell/feature';
import { showView } from '../../shell/session';
import { confirm } from '../../ui/Dialog';
import type { Tone } from '../../ui/status';
import { amountIn, standingsIn, total, withoutDoubts } from './totals';

export interface Risk {
  icon: LucideIcon;
  tone?: Tone;
  title: string;
  detail: string;
  /** Where `detail` cannot name them all. */
  paths?: string[];
  mend?: [label: string, run: () => unknown];
}

const NAMES_SHOWN = 4;

function some(names: string[], count = new Set(names).size): string {
  const shown = [...new Set(names)].slice(0, NAMES_SHOWN);
  return shown.join(', ') + (count > shown.length ? ` and ${count - shown.length} more` : '');
}

export const checkSiblings = (dataset: string): unknown =>
  runJob('sibling.fetch', { dataset, recursive: true, urls: true });

function naming(
  datasets: Safety[],
  part: 'lost' | 'outOfReach' | 'urlOnly',
  after = '',
): Pick<Risk, 'detail' | 'paths'> {
  const paths = datasets.flatMap((one) => one[part].paths);
  const old = total(datasets, (one) => one[part].old);
  const names = [some(paths, amountIn(datasets, part).files - old), old > 0 && plural(old, 'old version')];
  return {
    detail: `${names.filter(Boolean).join('; ')}. ${after}`.trim(),
    paths: paths.length > NAMES_SHOWN ? paths : undefined,
  };
}

async function acceptLoss(dataset: string, files: number): Promise<void> {
  const message = `Lading will record ${plural(files, 'file')} as lost, and stop warning of that. Nothing is deleted, and the names stay in the dataset. If a sibling was only moved, or its disk is not mounted, see to that instead.`;
  if (await confirm({ title: 'Accept the loss', body: message, submit: 'Accept the loss', danger: true }))
    await runJob('storage.acceptLoss', { dataset });
}

/** What is wrong with the other copies. */
function troublesIn(datasets: Safety[], root: string): (Risk | false)[] {
  const [lost, outOfReach] = [amountIn(datasets, 'lost'), amountIn(datasets, 'outOfReach')];
  const standings = [...standingsIn(datasets)];
  const [gone = [], unchecked = []] = ['gone', 'unchecked'].map((wanted) =>
    standings.flatMap(([name, { state }]) => (state === wanted ? name : [])),
  );
  const files = total(datasets, (one) => one.unchecked.onlyHere.files + one.unchecked.oldOnlyHere.files);
  const commits = total(datasets, (one) => one.unchecked.commits);
  const stakes = [files > 0 && plural(files, 'file'), commits > 0 && plural(commits, 'commit')]
    .filter(Boolean)
    .join(' and ');
  const check: Risk['mend'] = ['Check now', () => checkSiblings(root)];
  const silent = some(unchecked) || 'A former sibling';
  return [
    // Before the loss, since a sibling that was only moved still has the files.
    gone.length > 0 && {
      icon: ServerOff,
      tone: 'bad',
      title: `${some(gone)} ${gone.length > 1 ? 'are' : 'is'} gone`,
      detail:
        'Nothing that was there counts as a copy. If it was moved, correct its address. Otherwise create it again.',
      mend: ['Show siblings', () => showView('siblings')],
    },
    lost.files > 0 && {
      icon: FileX,
      tone: 'bad',
      title: `${plural(lost.files, 'file')} with no copy left (${formatBytes(lost.bytes)})`,
      ...naming(datasets, 'lost'),
      mend: ['Accept the loss…', () => acceptLoss(root, lost.files)],
    },
    outOfReach.files > 0 && {
      icon: CircleHelp,
      title: `${plural(outOfReach.files, 'file')} with no copy within reach (${formatBytes(outOfReach.bytes)})`,
      ...naming(
        datasets,
        'outOfReach',
        'The content is not here, and the sibling that has it could not be checked.',
      ),
      mend: check,
    },
    (stakes !== '' || datasets.some(({ basis }) => basis === 'unchecked')) && {
      icon: CircleHelp,
      title: `${silent} could not be checked`,
      detail: `The only other copy of ${stakes || 'some commits'} is recorded there.`,
      mend: check,
    },
    ...standings.map(
      ([to, standing]): Risk | false =>
        standing.state !== 'gone' &&
        standing.state !== 'unchecked' &&
        hasLosses(standing) && {
          icon: ServerCrash,
          tone: 'bad',
          ...(to === 'web'
            ? {
                title: 'Some URLs no longer give their files',
                detail: 'They do not count as copies. Back up what is still here to a sibling.',
              }
            : {
                title: `${to} no longer has all that it was given`,
                detail:
                  'A backup sends again whatever is still here, and offers to get the rest from other siblings.',
              }),
          mend: ['Back up…', () => services['sibling.backUp'](root, [to])],
        },
    ),
  ];
}

export function risksIn(all: Safety[], root: string, name: string): Risk[] {
  const datasets = all.map(withoutDoubts);
  const where = (count: (dataset: Safety) => number): string =>
    `In ${some(datasets.filter((one) => count(one) > 0).map(({ path }) => path || name))}`;
  const addSibling: Risk['mend'] = ['Add a sibling…', () => runCommand('sibling.add.create')];
  const backUp: Risk['mend'] = datasets[0]?.siblings.length
    ? ['Back up…', () => runCommand('back-up')]
    : addSibling;
  const [current, old] = [amountIn(datasets, 'onlyHere'), amountIn(datasets, 'oldOnlyHere')];
  const [commits, unsaved, stashes, records] = [
    total(datasets, (one) => one.unpushed.commits),
    total(datasets, (one) => one.unsaved - one.hidden.length),
    total(datasets, (one) => one.stashes),
    total(datasets, (one) => one.records),
  ];
  const branches = datasets.flatMap(({ unpushed }) => [
    ...unpushed.branches,
    ...(unpushed.detached ? ['no branch'] : []),
  ]);
  const near = datasets.flatMap(({ sameDisk }) => sameDisk);
  const far = (datasets[0]?.siblings ?? []).filter((sibling) => !near.includes(sibling));
  const loose = datasets.flatMap(({ looseRefs }) => looseRefs);
  const hidden = datasets.flatMap((one) => one.hidden);
  const urlOnly = amountIn(datasets, 'urlOnly');
  const ignored = total(datasets, (one) => one.ignored.files);
  const risks: (Risk | false)[] = [
    ...troublesIn(all, root),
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
      detail: `${where((one) => one.unpushed.commits)} · on ${some(branches)}`,
      mend: backUp,
    },
    unsaved > 0 && {
      icon: FilePen,
      title: plural(unsaved, 'unsaved change'),
      detail: where((one) => one.unsaved - one.hidden.length),
      mend: ['Review and save', () => showView('changes')],
    },
    hidden.length > 0 && {
      icon: FilePen,
      title: `${plural(hidden.length, 'unsaved edit')} that git has been told to overlook`,
      detail: `${some(hidden)}. A save leaves out a file that is marked assume-unchanged or skip-worktree.`,
      mend: [
        'Show in Changes',
        async () => (await runJob('changes.reveal', { dataset: root })) && showView('changes'),
      ],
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
      mend: far.length > 0 ? ['Back up…', () => services['sibling.backUp'](root, far)] : addSibling,
    },
    urlOnly.files > 0 && {
      icon: Globe,
      title: `${plural(urlOnly.files, 'file')} whose only other copy is a URL (${formatBytes(urlOnly.bytes)})`,
      ...naming(datasets, 'urlOnly', 'A URL is checked by its size alone.'),
      mend: backUp,
    },
    loose.length > 0 && {
      icon: GitBranch,
      tone: 'plain',
      title: 'Some commits are on no branch, and are not backed up',
      detail: `${where((one) => one.looseRefs.length)}, held by ${some(loose)}. A forced push leaves such commits, and so does a sibling that loses a branch.`,
      mend: ['Keep as branches', () => runJob('storage.keepStashes', { dataset: root, otherRefs: true })],
    },
    ignored > 0 && {
      icon: EyeOff,
      tone: 'plain',
      title: `${plural(ignored, 'ignored file is', 'ignored files are')} not backed up`,
      detail: `${some(datasets.flatMap((one) => one.ignored.examples))}. No save or backup takes what git ignores.`,
    },
  ];
  return risks.filter((risk) => risk !== false);
}
