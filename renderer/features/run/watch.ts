import type { MethodName, Params, Result } from '@shared/contract';
import { type Problem, toProblem } from '@shared/errors';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { call } from '../../engine/client';
import { useJobs } from '../../engine/jobs';

export interface Watched<T> {
  jobId?: string;
  result?: T;
  problem?: Problem;
}

export type Watch<T> = UseBoundStore<StoreApi<Watched<T>>>;

/** Starts a job, and gives a store that follows it: its id once the engine names it, and then its outcome. */
export function watchJob<M extends MethodName>(method: M, params: Params<M>): Watch<Result<M>> {
  const watch = create<Watched<Result<M>>>(() => ({}));
  const earlier = new Set(useJobs.getState().jobs.map(({ id }) => id));
  const stop = useJobs.subscribe(({ jobs }) => {
    const job = jobs.find((candidate) => candidate.method === method && !earlier.has(candidate.id));
    if (!job) return;
    stop();
    watch.setState({ jobId: job.id });
  });
  call(method, params)
    .then(
      (result) => watch.setState({ result }),
      (error) => watch.setState({ problem: toProblem(error) }),
    )
    .finally(stop);
  return watch;
}
