import type { MethodName, Params, Result } from '@shared/contract';
import type { FromEngine } from '@shared/contract/messages';
import { LadingError } from '@shared/errors';
import { openTransport } from './transport';

const pending = new Map<string, { resolve(result: never): void; reject(error: LadingError): void }>();
const listeners = new Set<(message: FromEngine) => void>();

const send = openTransport((message) => {
  if (message.type === 'result') pending.get(message.id)?.resolve(message.result as never);
  else if (message.type === 'error') pending.get(message.id)?.reject(LadingError.from(message.error));
  else if (message.type === 'lost') {
    for (const { reject } of pending.values())
      reject(new LadingError('engine-lost', 'The connection to the engine was lost.'));
  }
  for (const listener of listeners) listener(message);
});

export function onMessage(listener: (message: FromEngine) => void): void {
  listeners.add(listener);
}

/** Calls the engine. Aborting `abandon` ends a query's work; a job goes on. */
export function call<M extends MethodName>(
  method: M,
  params: Params<M>,
  abandon?: AbortSignal,
): Promise<Result<M>> {
  const id = crypto.randomUUID();
  const giveUp = (): void => send({ type: 'abandon', id });
  abandon?.addEventListener('abort', giveUp);
  return new Promise<Result<M>>((resolve, reject) => {
    pending.set(id, { resolve, reject });
    send({ type: 'call', id, method, params });
  }).finally(() => {
    pending.delete(id);
    abandon?.removeEventListener('abort', giveUp);
  });
}
