import { withTask } from '../../electron/engine/runtime/task';
import './sandbox';
import { call } from '../../electron/engine/engine';

const listeners = new Set();
const script = { interactive: false, send: tellListeners };
let connection = script;

/** Gives the events of a connection to `onEvent`. */
export function tellListeners(event) {
  for (const listener of listeners) listener(event);
}

/** Listens to the events of the calls made here, until the returned function is called. */
export function onEvent(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Makes the following calls over this connection; with none, as a script again. */
export function callOver(next = script) {
  connection = next;
}

/** Calls the engine in this process. */
export const lading = (method, params) => call(method, params, { connection });

/** Runs engine code as a call over the present connection would. */
export const asCaller = (work) => withTask({ connection }, work);

/** As `lading`, for a report that must have no failure. */
export async function succeed(method, params) {
  const report = await lading(method, params);
  if (report.failures.length > 0)
    throw new Error(`${method} failed: ${JSON.stringify(report.failures, null, 1)}`);
  return report;
}

/** Cancels the first job for which `isTime` holds. */
export function cancelWhen(isTime) {
  const stop = onEvent((event) => {
    if (event.type !== 'job' || event.job.endedAt || !isTime(event.job)) return;
    stop();
    lading('job.cancel', { id: event.job.id });
  });
}
