import type { Result } from '@shared/contract';
import { LadingError, type Problem, toProblem } from '@shared/errors';
import { shortId } from '@shared/format';
import { RUN_TAG } from '@shared/run-message';
import { logCommits } from '../../git/log';
import { ifCommitsKnown, requireCommit } from '../../git/refs';
import { commitIds } from '../../git/rev-list';
import type { Revisions } from '../../git/revisions';
import type { Dataset } from '../dataset';
import { parseJson, type RunRecord, splitRunMessage, toRecord } from './record';
import { readSidecars } from './sidecar';

export interface Commit {
  commit: string;
  parents: string[];
  author: string;
  email: string;
  /** Milliseconds since the epoch. */
  date: number;
  /** Of a run, without the tag and the record. */
  message: string;
}

export interface Run extends Commit {
  record: RunRecord;
  sidecar: boolean;
}

/** A run whose record is broken, or is in a sidecar that is not here. */
export interface UnreadableRun extends Commit {
  problem: Problem;
}

export type LoggedCommit = Commit | Run | UnreadableRun;

export const isRun = (commit: LoggedCommit): commit is Run => 'record' in commit;
export const isUnreadable = (commit: LoggedCommit): commit is UnreadableRun => 'problem' in commit;

/** These commits, each run with its record. */
export async function readCommits(dataset: Dataset, revisions: Revisions): Promise<LoggedCommit[]> {
  const logged = await logCommits(dataset, {
    ...revisions,
    fields: ['parents', 'author', 'email', 'authored', 'message'],
  });
  const sidecars: { commit: string; id: string; index: number; run: Commit }[] = [];
  const commits = logged.map(({ id, parents, author, email, authored, message }, index): LoggedCommit => {
    const commit: Commit = { commit: id, parents, author, email, date: authored, message };
    const parts = splitRunMessage(commit.message);
    if (!parts) return commit;
    const run = { ...commit, message: parts.message };
    try {
      const body = parseJson(parts.body);
      if (typeof body !== 'string') return { ...run, record: toRecord(body), sidecar: false };
      sidecars.push({ commit: commit.commit, id: body, index, run });
      return run;
    } catch (error) {
      return { ...run, problem: toProblem(error) };
    }
  });
  const records = await readSidecars(dataset, sidecars);
  for (const [at, { index, run }] of sidecars.entries()) {
    const record = records[at];
    commits[index] =
      record && !(record instanceof Error)
        ? { ...run, record, sidecar: true }
        : { ...run, problem: toProblem(record) };
  }
  return commits;
}

/** It stops at the first that it finds. */
export async function hasRuns(dataset: Dataset, commit: string): Promise<boolean> {
  return (await commitIds(dataset, { tips: [commit], containing: RUN_TAG, limit: 1 })).length > 0;
}

/** The runs reachable from `revision`, newest first and never before a descendant. */
export async function readRuns(
  dataset: Dataset,
  revision = 'HEAD',
): Promise<{ runs: Run[]; unreadable: UnreadableRun[] }> {
  const read = (): Promise<LoggedCommit[]> =>
    readCommits(dataset, { tips: [revision], containing: RUN_TAG, order: 'date' });
  // Before the first commit there is no HEAD.
  const commits = (await ifCommitsKnown(dataset, [revision], read)) ?? [];
  return { runs: commits.filter(isRun), unreadable: commits.filter(isUnreadable) };
}

/** The run at one revision. It is an error if that is no run, or its record cannot be read. */
export async function readRun(dataset: Dataset, revision: string): Promise<Run> {
  const id = await requireCommit(dataset, revision);
  const [commit] = await readCommits(dataset, { tips: [id], limit: 1 });
  if (commit && isUnreadable(commit)) throw LadingError.from(commit.problem);
  if (commit && isRun(commit)) return commit;
  throw new LadingError('not-a-run', `The commit ${shortId(id)} has no run record.`);
}

export function summarise({ record, ...run }: Run): Result<'run.list'>['runs'][number] {
  const { fields: _, dsid: __, ...recorded } = record;
  return { ...run, ...recorded };
}
