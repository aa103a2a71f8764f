import type { Method } from '@shared/contract/method';
import type * as z from 'zod';

type Handler<M extends Method> = (params: z.output<M['params']>) => Promise<z.output<M['result']>>;

export interface Feature {
  methods(): Promise<Record<string, Method>>;
  handlers: Record<string, () => Promise<(params: never) => Promise<unknown>>>;
}

/** Pairs the declarations of one method prefix with their handlers. Both load on first use, which keeps `lading call` quick. */
export function feature<A extends Record<string, Method>>(
  methods: () => Promise<A>,
  handlers: { [K in keyof NoInfer<A>]: () => Promise<Handler<A[K]>> },
): Feature {
  return { methods, handlers };
}
