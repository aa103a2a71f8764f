import type { MethodName, Params, Result } from '@shared/contract';
import type { FromEngine } from '@shared/contract/messages';
import { LadingError } from '@shared/errors';
import { openTransport } from './transport';

interface CallOptions {
  /** Aborting it ends a query's work; a job goes on. */
  abandon?: AbortSignal;
  /** Given the job's id, before its first event. A call that is refused starts no job. */
  onStart?(jobId: string): void;
  /** Told what a query is doing. */
  onPhase?(text: string): void;
}

interface Pending extends Pick<CallOptions, 'onStart' | 'onPhase'> {
  resolve(result: never): void;
  reject(error: LadingError): void;
}

const pending = new Map<string, Pending>();
const listeners = new Set<(message: FromEngine) => void>();

const send = openTransport((message) => {
  if (message.type === 'result') pending.get(message.id)?.resolve(message.result as never);
  else if (message.type === 'error') pending.get(message.id)?.reject(LadingError.from(message.error));
  else if (message.type === 'started') pending.get(message.id)?.onStart?.(message.jobId);
  else if (message.type === 'phase') pending.get(message.id)?.onPhase?.(message.text);
  else if (message.type === 'lost') {
    for (const { reject } of pending.values())
      reject(new LadingError('engine-lost', 'The connection to the engine was lost.'));
  }
  for (const listener of listeners) listener(message);
});

export function onMessage(listener: (message: FromEngine) => void): void {
  listeners.add(listener);
}

/** For a job, or for a read whose result is used once and not shown. What is shown comes from `useQuery`. */
export function call<M extends MethodName>(
  method: M,
  params: Params<M>,
  { abandon, onStart, onPhase }: CallOptions = {},
): Promise<Result<M>> {
  const id = crypto.randomUUID();
  const giveUp = (): void => send({ type: 'abandon', id });
  abandon?.addEventListener('abort', giveUp);
  return new Promise<Result<M>>((resolve, reject) => {
    pending.set(id, { resolve, reject, onStart, onPhase });
    send({ type: 'call', id, method, params });
  }).finally(() => {
    pending.delete(id);
    abandon?.removeEventListener('abort', giveUp);
  });
}
