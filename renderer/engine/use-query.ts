import type { Params, Result } from '@shared/contract';
import { type UseQueryResult, useQueries, useQuery as useTanStackQuery } from '@tanstack/react-query';
import { useCallback, useId, useSyncExternalStore } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { READS, type ReadName } from './aspects';
import { type Answer, cache, type QueryOptions, queryClient, queryOf } from './query-cache';

export type Query<T> = Answer<T> | { state: 'loading'; data?: undefined };

const LOADING = { state: 'loading' } as const;

function useOptions<M extends ReadName>(method: M, params: Params<M> | null): QueryOptions<Result<M>> {
  const view = useId();
  const scope = READS[method][0] === 'own' ? view : undefined;
  return { ...queryOf(method, params as Params<M>, scope), enabled: params !== null };
}

export function useAnswer<T>(query: QueryOptions<T>): Query<T> {
  return useTanStackQuery(query, queryClient).data ?? LOADING;
}

/** The list is the same object until an answer changes. */
export function useAnswers<T>(queries: QueryOptions<T>[]): Query<T>[] {
  // With `combine`, TanStack would compare the answers deeply, and a listing may have 35,000 rows.
  const answersOf = useShallow((results: UseQueryResult<Answer<T>>[]) =>
    results.map(({ data }) => data ?? LOADING),
  );
  return answersOf(useQueries({ queries }, queryClient));
}

/**
 * A query's answer, asked again when something that it reads has changed; the old answer stays up meanwhile.
 * With `null` for parameters nothing is asked. For what changes unannounced, `pauseAfter` says when to ask again.
 */
export function useQuery<M extends ReadName>(
  method: M,
  params: Params<M> | null,
  pauseAfter?: (data: Result<M>) => number | false,
): Query<Result<M>> {
  return useAnswer({
    ...useOptions(method, params),
    refetchInterval: ({ state: { data } }) => (data?.state === 'ready' && pauseAfter?.(data.data)) ?? false,
  });
}

/** As `useQuery`, and whether something has changed since the answer that is up was asked for. */
export function useCheckedQuery<M extends ReadName>(
  method: M,
  params: Params<M> | null,
): { query: Query<Result<M>>; isOutdated: boolean } {
  const { data, isStale } = useTanStackQuery(useOptions(method, params), queryClient);
  return { query: data ?? LOADING, isOutdated: data !== undefined && isStale };
}

/**
 * Part of an answer that something else keeps up to date. It asks nothing, so it is cheap enough for each row,
 * if the row keeps its `query` between renders. For one answer, `select` must always return the same value.
 */
export function useCached<T, S>(query: QueryOptions<T>, select: (answer: Query<T>) => S): S {
  const hash = query.queryHash;
  const subscribe = useCallback(
    (notify: () => void) => cache.subscribe((event) => event.query.queryHash === hash && notify()),
    [hash],
  );
  return useSyncExternalStore(subscribe, () => select(cache.get<Answer<T>>(hash)?.state.data ?? LOADING));
}
