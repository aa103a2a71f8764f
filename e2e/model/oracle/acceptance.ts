import { join } from 'node:path';
import { scratch } from '../../support/sandbox';
import { copyFolder, type Programs } from '../programs';
import { sh } from '../step';
import type { Finding, Observation } from './check';
import { hierarchyAt, objectsOf } from './datasets';
import type { Survey, WorkTree } from './survey';

// Whether git, git-annex and DataLad accept a dataset. They mend and record as they look, so they are given a copy.

const PERMITTED_BY_FSCK = /known copies|trustworthy copies|Back it up|untrusted|dead repositories/;

interface Inspector {
  tool: string;
  /** It looks again only when this differs. */
  stamp(survey: Survey, tree: WorkTree): string;
  complaint(programs: Programs, root: string): Promise<string | undefined>;
}

const filesStamp = (_: Survey, tree: WorkTree): string => JSON.stringify([tree.head, [...tree.index]]);

const INSPECTORS: Inspector[] = [
  {
    tool: 'git',
    stamp: (survey, tree) => filesStamp(survey, tree) + tree.repository.stamp,
    async complaint(programs, root) {
      const line = sh`cd ${root} && git fsck --no-dangling --no-progress && git submodule--helper status`;
      return (await programs.shell(line)).problems[0]?.message;
    },
  },
  {
    tool: 'git-annex',
    stamp: (survey, tree) =>
      JSON.stringify([objectsOf(survey, tree.repository).map(({ key }) => key), tree.repository.config]),
    async complaint(programs, root) {
      const { output } = await programs.shell(sh`git -C ${root} annex fsck --fast --quiet`);
      const lines = output.split('\n').filter((line) => !PERMITTED_BY_FSCK.test(line));
      return lines.find((line) => /location log|^git-annex: (?!fsck)|^fsck: (?!\d+ failed)/.test(line));
    },
  },
  {
    tool: 'DataLad',
    stamp: filesStamp,
    async complaint(programs, root) {
      return (await programs.datalad(root, ['status', '--eval-subdataset-state', 'no'])).problems[0]?.message;
    },
  },
];

export class Acceptance {
  private readonly earlier = scratch();
  private readonly later = scratch();
  constructor(private readonly programs: Programs) {}

  /** Keeps the dataset as it is before a call, since another hand may have left it in a state that a tool rejects. */
  async remember(world: string): Promise<void> {
    await copyFolder(join(world, 'ds'), join(this.earlier, 'ds'));
  }

  async findingsOf({ world, before, after }: Observation): Promise<Finding[]> {
    const due = hierarchyAt(after, 'ds').flatMap((tree) => {
      const was = before.trees.get(tree.root);
      return INSPECTORS.filter(({ stamp }) => was && stamp(before, was) !== stamp(after, tree)).map(
        (one) => ({ ...one, root: tree.root }),
      );
    });
    if (due.length > 0) await copyFolder(join(world, 'ds'), join(this.later, 'ds'));
    const findings: Finding[] = [];
    for (const { tool, complaint, root } of due) {
      const text = await complaint(this.programs, join(this.later, root));
      if (text && !(await complaint(this.programs, join(this.earlier, root))))
        findings.push([`leaves what ${tool} rejects`, `${root}: ${text.trim()}`]);
    }
    return findings;
  }
}
