import type { Result } from '@shared/contract';
import type { JobInfo } from '@shared/contract/job';
import { call } from './client';
import { cached, customQuery, type QueryOptions } from './query-cache';
import { type Query, useAnswer } from './use-query';
import { useSteady } from './use-steady';

const POLL_MS = 400;
const LINES_SHOWN = 1000;

type Log = Result<'job.log'>;

function logQuery({ id, startedAt, endedAt }: JobInfo): QueryOptions<Log> {
  const readMore = async (abandon: AbortSignal): Promise<Log> => {
    const { lines, next: from } = cached(query)?.data ?? { lines: [], next: 0 };
    const more = await call('job.log', { id, from }, { abandon });
    return { lines: [...lines, ...more.lines].slice(-LINES_SHOWN), next: more.next };
  };
  // A retry has the id of the job that it replaces, and the last lines come just before the end.
  const query = customQuery('job.log', { id }, readMore, `${startedAt} ${endedAt}`);
  return { ...query, refetchInterval: !endedAt && POLL_MS };
}

/** The end of a job's log, kept fresh while it runs. */
export function useJobLog(job: JobInfo): Query<Log> {
  return useSteady(useAnswer(logQuery(job)));
}
