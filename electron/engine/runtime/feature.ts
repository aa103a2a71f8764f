import type { Method } from '@shared/contract/method';
import type * as z from 'zod';

type Handler<M extends Method> = (params: z.output<M['params']>) => Promise<z.output<M['result']>>;

export interface Area {
  methods(): Promise<Record<string, Method>>;
  handlers: Record<string, () => Promise<(params: never) => Promise<unknown>>>;
}

/** Pairs an area's declarations with their handlers. Both load on first use, which keeps `lading call` quick. */
export function area<A extends Record<string, Method>>(
  methods: () => Promise<A>,
  handlers: { [K in keyof NoInfer<A>]: () => Promise<Handler<A[K]>> },
): Area {
  return { methods, handlers };
}
