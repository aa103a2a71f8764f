import type { FromEngine, ToEngine } from '@shared/contract/messages';
import { toProblem } from '@shared/errors';
import { call } from './engine';
import { sweepThrowaways } from './operations/run/throwaway-folder';
import { onEvent } from './runtime/events';
import { setInteractive } from './runtime/prompts';
import { setGuard } from './system/guard';

export interface Connection {
  receive(message: ToEngine): void;
  close(): void;
}

/** Joins one window to the engine, whatever carries the messages. From then on, jobs may ask questions. */
export function connect(send: (message: FromEngine) => void): Connection {
  const inFlight = new Map<string, AbortController>();
  const stopEvents = onEvent(send);
  setInteractive(true);
  setGuard(async (folder) => (await import('./operations/trust/trust')).requireTrust(folder));
  send({ type: 'ready' });
  sweepThrowaways();
  return {
    receive(message) {
      const { id } = message;
      if (message.type === 'abandon') return inFlight.get(id)?.abort();
      const abandon = new AbortController();
      inFlight.set(id, abandon);
      call(message.method, message.params, abandon.signal)
        .then((result) => send({ type: 'result', id, result }))
        .catch((error) => send({ type: 'error', id, error: toProblem(error) }))
        .finally(() => inFlight.delete(id));
    },
    close() {
      stopEvents();
      for (const abandon of inFlight.values()) abandon.abort();
    },
  };
}
