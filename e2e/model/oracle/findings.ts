import type { Finding, Observation } from './check';
import { CLAIM_CHECKS } from './claims';
import { LOSS_CHECKS } from './losses';
import { REPORT_CHECKS } from './reports';
import { SOUNDNESS_CHECKS } from './soundness';

/** Everything that is wrong with a call, as far as the surveys show it. */
export function findingsOf(seen: Observation): Finding[] {
  const { method, ok } = seen;
  const promised = ok ? (CLAIM_CHECKS[method] ?? REPORT_CHECKS[method]) : undefined;
  return [...LOSS_CHECKS, ...SOUNDNESS_CHECKS, ...(promised ? [promised] : [])].flatMap((check) => [
    ...check(seen),
  ]);
}
