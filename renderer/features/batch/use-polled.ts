import type { MethodName, Params, Result } from '@shared/contract';
import { toProblem } from '@shared/errors';
import { useEffect, useState } from 'react';
import { call } from '../../engine/client';
import { useRevision } from '../../engine/revision';
import type { Query } from '../../engine/use-query';

/** A query about what changes outside the dataset. It is asked again after the pause that its last answer calls for. */
export function usePolled<M extends MethodName>(
  method: M,
  params: Params<M>,
  pauseAfter: (answer: Result<M>) => number | null,
  again?: string,
): Query<Result<M>> {
  const key = JSON.stringify(params);
  const revision = useRevision();
  const [query, setQuery] = useState<Query<Result<M>>>({ state: 'loading' });
  // biome-ignore lint/correctness/useExhaustiveDependencies: `again` stands for what `pauseAfter` depends on
  useEffect(() => {
    const abandon = new AbortController();
    let timer: ReturnType<typeof setTimeout>;
    const ask = async (): Promise<void> => {
      const next: Query<Result<M>> = await call(method, JSON.parse(key), abandon.signal).then(
        (data) => ({ state: 'ready', data }),
        (error) => ({ state: 'failed', problem: toProblem(error) }),
      );
      if (abandon.signal.aborted) return;
      setQuery(next);
      const pause = next.state === 'ready' ? pauseAfter(next.data) : null;
      if (pause !== null) timer = setTimeout(ask, pause);
    };
    ask();
    return () => {
      clearTimeout(timer);
      abandon.abort();
    };
  }, [method, key, revision, again]);
  return query;
}
