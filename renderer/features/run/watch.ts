import type { JobName, Params, Result } from '@shared/contract';
import { type Problem, toProblem } from '@shared/errors';
import { create, type StoreApi, type UseBoundStore } from 'zustand';
import { call } from '../../engine/client';

export interface Watched<T> {
  jobId?: string;
  result?: T;
  problem?: Problem;
}

export type Watch<T> = UseBoundStore<StoreApi<Watched<T>>>;

/** Starts a job, and gives a store that follows it: its id once the engine names it, and then its outcome. */
export function watchJob<M extends JobName>(method: M, params: Params<M>): Watch<Result<M>> {
  const watch = create<Watched<Result<M>>>(() => ({}));
  call(method, params, { onStart: (jobId) => watch.setState({ jobId }) }).then(
    (result) => watch.setState({ result }),
    (error) => watch.setState({ problem: toProblem(error) }),
  );
  return watch;
}
