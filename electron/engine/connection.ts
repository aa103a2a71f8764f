import type { FromEngine, ToEngine } from '@shared/contract/messages';
import { toProblem } from '@shared/errors';
import { call } from './engine';
import { sweepThrowaways } from './operations/run/throwaway-folder';
import type { Connection } from './runtime/connection';
import { openWindow } from './runtime/prompts';

export interface WindowConnection extends Connection {
  receive(message: ToEngine): void;
  close(): void;
}

/** Joins one window to the engine, whatever carries the messages. */
export function connect(send: (message: FromEngine) => void): WindowConnection {
  const inFlight = new Map<string, AbortController>();
  const connection: WindowConnection = {
    interactive: true,
    send,
    requireTrust: async (folder) => (await import('./operations/trust/trust')).requireTrust(folder),
    receive(message) {
      const { id } = message;
      if (message.type === 'abandon') return inFlight.get(id)?.abort();
      const abandon = new AbortController();
      inFlight.set(id, abandon);
      const onStart = (jobId: string): void => send({ type: 'started', id, jobId });
      const onPhase = (text: string): void => send({ type: 'phase', id, text });
      call(message.method, message.params, { connection, abandon: abandon.signal, onStart, onPhase })
        .then((result) => send({ type: 'result', id, result }))
        .catch((error) => send({ type: 'error', id, error: toProblem(error) }))
        .finally(() => inFlight.delete(id));
    },
    close() {
      closeWindow();
      for (const abandon of inFlight.values()) abandon.abort();
    },
  };
  send({ type: 'ready' });
  const closeWindow = openWindow(connection);
  sweepThrowaways();
  return connection;
}
