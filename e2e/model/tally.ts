import type { Played } from './sequence';

/** Below this share of Lading's jobs that succeed, a run has shown too little to be called clean. */
export const LEAST_SUCCESS = 0.5;
const QUERIES = ['storage.safety', 'storage.losses'];

export function successOfJobs(taken: Played['taken']): number {
  const jobs = taken.filter(({ step }) => 'method' in step && !QUERIES.includes(step.method));
  return jobs.filter(({ refusal }) => !refusal).length / jobs.length;
}

/** A line for each kind of step: how often it succeeded, and how often it was refused and why. */
export function tally(taken: Played['taken']): string {
  const kinds = [...new Set(taken.map(({ step }) => step.kind))].sort();
  const lines = kinds.map((kind) => {
    const steps = taken.filter(({ step }) => step.kind === kind);
    const codes = steps.flatMap(({ refusal }) => refusal?.code ?? []).sort();
    const why = [...new Set(codes)].map((code) => `${code} ${codes.filter((one) => one === code).length}`);
    return `${kind.padEnd(28)}${String(steps.length - codes.length).padStart(5)}${String(codes.length).padStart(9)}  ${why.join(', ')}`;
  });
  return [`${'Step'.padEnd(28)} done  refused`, ...lines].join('\n');
}
