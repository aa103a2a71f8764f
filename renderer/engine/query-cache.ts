import type { Params, Result } from '@shared/contract';
import { type Problem, toProblem } from '@shared/errors';
import {
  type Query as Entry,
  hashKey,
  QueryClient,
  QueryObserver,
  type QueryObserverOptions,
} from '@tanstack/react-query';
import { type Aspect, CHANGES, READS, type ReadName, type SettingName } from './aspects';
import { call } from './client';
import { afterDeferral } from './defer';

/**
 * A failure is cached as an answer, not thrown. Beside an error TanStack would keep the older data, and it would
 * show a failed query as loading each time that it is asked again.
 */
export type Answer<T> = { state: 'ready'; data: T } | { state: 'failed'; data?: undefined; problem: Problem };

export type QueryOptions<T> = QueryObserverOptions<Answer<T>> & { queryHash: string };

const KEPT_MS = 5 * 60_000;

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The engine answers while the machine is offline, and only `invalidate` outdates an answer.
      networkMode: 'always',
      staleTime: Infinity,
      retry: false,
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
    },
  },
});
export const cache = queryClient.getQueryCache();

/** A query whose answer `read` makes from the method's result. `scope` parts it from others with the same parameters. */
export function customQuery<M extends ReadName, T>(
  method: M,
  params: Params<M>,
  read: (abandon: AbortSignal) => Promise<T>,
  scope?: string,
): QueryOptions<T> {
  const isKept = READS[method][0] === 'kept';
  const queryKey = [method, params, scope];
  return {
    queryKey,
    // TanStack would otherwise hash the key at each render.
    queryHash: hashKey(queryKey),
    queryFn: ({ signal }) =>
      read(signal).then(
        (data): Answer<T> => ({ state: 'ready', data }),
        (error): Answer<T> => ({ state: 'failed', problem: toProblem(error) }),
      ),
    gcTime: isKept ? KEPT_MS : 0,
    refetchOnMount: isKept ? 'always' : true,
  };
}

export async function readDeferred<M extends ReadName>(
  method: M,
  params: Params<M>,
  abandon: AbortSignal,
): Promise<Result<M>> {
  await afterDeferral();
  abandon.throwIfAborted();
  return call(method, params, { abandon });
}

export function queryOf<M extends ReadName>(
  method: M,
  params: Params<M>,
  scope?: string,
): QueryOptions<Result<M>> {
  return customQuery(method, params, (abandon) => readDeferred(method, params, abandon), scope);
}

export function entryOf<T>({ queryHash }: QueryOptions<T>): Entry<Answer<T>> | undefined {
  return cache.get(queryHash);
}

/** What the cache holds now. It asks nothing. */
export function cached<T>(query: QueryOptions<T>): Answer<T> | undefined {
  return entryOf(query)?.state.data;
}

/** Keeps a query up to date with no component to do it. Returns the way to stop. */
export function observe<T>(query: QueryOptions<T>): () => void {
  return new QueryObserver(queryClient, query).subscribe(() => {});
}

/** Queries that were under way when something changed: their answer may be from before it. */
const askedTooEarly = new WeakSet<Entry>();

const hasFailed = ({ state }: Entry): boolean =>
  (state.data as Answer<unknown> | undefined)?.state === 'failed';

/**
 * TanStack's own invalidation does not do here. It takes a first answer that is under way for current, it restarts
 * a later one, so that a slow query would never end during a job, and it shows outdated answers to views that open later.
 */
function outdate(entry: Entry): void {
  if (!entry.isActive()) {
    cache.remove(entry);
    return;
  }
  entry.invalidate();
  if (entry.state.fetchStatus !== 'idle') askedTooEarly.add(entry);
  else entry.fetch().catch(() => {}); // It rejects only if it is abandoned.
}

cache.subscribe((event) => {
  const entry = event.query;
  if (event.type === 'updated' && event.action.type === 'success') {
    if (askedTooEarly.delete(entry)) outdate(entry);
  } else if (event.type === 'observerRemoved' && entry.getObserversCount() === 0) {
    if (!askedTooEarly.delete(entry) && !entry.state.isInvalidated && !hasFailed(entry)) return;
    entry.invalidate();
    // Another view may take it over in the same commit of React.
    queueMicrotask(() => entry.getObserversCount() === 0 && cache.remove(entry));
  }
});

function outdateWhere(test: (method: ReadName, entry: Entry) => boolean): void {
  for (const entry of cache.getAll()) {
    const [method, params] = entry.queryKey as [ReadName, unknown];
    if (params !== null && test(method, entry)) outdate(entry);
  }
}

/** Asks again what is on screen and reads one of these, and forgets what is not on screen and does. */
export function invalidate(changed: readonly Aspect[]): void {
  outdateWhere((method) => READS[method][1].some((aspect) => changed.includes(aspect)));
}

export function invalidateMethod(name: ReadName): void {
  outdateWhere((method) => method === name);
}

/** After the engine was away: anything may have changed, and what failed may work now. */
export function invalidateAfterOutage(): void {
  outdateWhere((method, entry) => READS[method][1].length > 0 || hasFailed(entry));
}

/** Forgets the answers that are kept for views that are closed. */
export function forgetKept(): void {
  outdateWhere((method, entry) => READS[method][0] === 'kept' && !entry.isActive());
}

export function changeSetting<M extends SettingName>(method: M, params: Params<M>): Promise<Result<M>> {
  return call(method, params).finally(() => invalidate(CHANGES[method]));
}
