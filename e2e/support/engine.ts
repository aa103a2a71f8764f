import './sandbox';
import { call } from '../../electron/engine/engine';
import { onEvent } from '../../electron/engine/runtime/events';

/** Calls the engine in this process. */
export const lading = call;

/** As `lading`, for a report that must have no failure. */
export async function succeed(method, params) {
  const report = await call(method, params);
  if (report.failures.length > 0)
    throw new Error(`${method} failed: ${JSON.stringify(report.failures, null, 1)}`);
  return report;
}

/** Cancels the first job for which `isTime` holds. */
export function cancelWhen(isTime) {
  const stop = onEvent((event) => {
    if (event.type !== 'job' || event.job.endedAt || !isTime(event.job)) return;
    stop();
    call('job.cancel', { id: event.job.id });
  });
}
