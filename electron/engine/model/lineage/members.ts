import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Failure } from '@shared/contract/common';
import { LRUCache } from 'lru-cache';
import { correspondingBranch, recordableCommit } from '../../git/refs';
import { inParallel } from '../../runtime/parallel';
import { orCancel, uncancellable } from '../../runtime/task';
import { stampOf } from '../../system/files';
import type { Dataset } from '../dataset';
import { installedHierarchy, memberOrNamed } from '../hierarchy';
import { hasRuns, isUnreadable, type Run, readRuns, type UnreadableRun } from '../runs/list';
import type { Member } from '../subdatasets';
import { Timeline } from './timeline';

export interface Recorded {
  tip: string | null;
  /** Oldest first. */
  runs: (Run | UnreadableRun)[];
  /** Only of a dataset that was read as the top of its hierarchy. */
  timeline?: Timeline;
}

export interface RecordedMember extends Member {
  recorded: Recorded;
}

/** Changes with the checked-out commit, and starts no process: a hierarchy may have thousands of datasets. */
function tipStamp({ gitDir, commonDir }: Dataset, withAnnex: boolean): string {
  const head = readFileSync(join(gitDir, 'HEAD'), 'utf8').trim();
  const branch = head.replace('ref: refs/heads/', '');
  const files = [
    `refs/heads/${correspondingBranch(branch) ?? branch}`,
    'packed-refs',
    'reftable/tables.list',
  ];
  if (withAnnex) files.push('refs/heads/git-annex', 'annex/journal');
  return head + files.map((file) => stampOf(join(commonDir, file))).join(' ');
}

interface Known {
  stamp: string;
  waitsForSidecar: boolean;
  recorded: Promise<Recorded>;
}

const known = new LRUCache<string, Known>({ max: 5000 });

async function readRecorded(dataset: Dataset, isTop: boolean): Promise<Recorded> {
  const tip = await recordableCommit(dataset);
  if (!tip || (isTop && !(await hasRuns(dataset, tip)))) return { tip, runs: [] };
  // The two longest questions to git are asked side by side.
  const [{ runs, unreadable }, timeline] = await Promise.all([
    readRuns(dataset, tip),
    isTop ? Timeline.read(dataset, [tip]) : undefined,
  ]);
  const all: Recorded['runs'] = runs.reverse();
  for (const run of unreadable) all.splice(all.findLastIndex(({ date }) => date <= run.date) + 1, 0, run);
  return { tip, runs: all, timeline };
}

/** Callers that come while a dataset is being read share that reading, and so the model that is built from it. */
function recordedIn({ dataset, prefix }: Member): Promise<Recorded> {
  const cached = known.get(dataset.root);
  if (cached && cached.stamp === tipStamp(dataset, cached.waitsForSidecar)) return orCancel(cached.recorded);
  const [stamp, stampWithAnnex] = [tipStamp(dataset, false), tipStamp(dataset, true)];
  const fresh: Known = {
    stamp,
    waitsForSidecar: false,
    recorded: uncancellable(() => readRecorded(dataset, prefix === '')),
  };
  known.set(dataset.root, fresh);
  fresh.recorded.then(
    ({ runs }) =>
      runs.some(isUnreadable) && Object.assign(fresh, { stamp: stampWithAnnex, waitsForSidecar: true }),
    () => known.delete(dataset.root),
  );
  return orCancel(fresh.recorded);
}

/** The installed hierarchy with each dataset's runs. `recorded` is the same object until that dataset changes. */
export async function recordedMembers(top: Dataset, unreadable: Failure[] = []): Promise<RecordedMember[]> {
  return inParallel(
    await installedHierarchy(top, undefined, (child) => memberOrNamed(child, unreadable)),
    async (member) => ({
      ...member,
      recorded: await recordedIn(member),
    }),
  );
}
