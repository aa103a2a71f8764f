import type { Failure } from '@shared/contract/common';
import type { Cause } from '@shared/contract/job';

const PATHS_KEPT = 3;
const CAUSES_KEPT = 50;

/** A message without what differs from file to file: its path, and the paths of addresses and folders. */
function gist({ path, message }: Failure): string {
  const general = message.replace(/(:\/\/[^\s/]*)\S*/g, '$1').replace(/(^|[\s"'(])\/\S+/g, '$1/');
  return path.length > 1 ? general.replaceAll(path, '') : general;
}

/** Failures by their cause, the commonest first. */
export function causesOf(failures: Failure[]): Cause[] {
  const causes = new Map<string, Cause & { known: Set<string> }>();
  for (const failure of failures) {
    const { path, ...problem } = failure;
    const id = [failure.code, gist(failure), ...(failure.sources ?? []).map(({ code }) => code)].join('\n');
    const cause = causes.get(id) ?? { problem, count: 0, paths: [], fixes: [], known: new Set() };
    causes.set(id, cause);
    if (cause.count++ < PATHS_KEPT) cause.paths.push(path);
    for (const { fix } of [failure, ...(failure.sources ?? [])]) {
      const text = JSON.stringify(fix);
      if (fix && !cause.known.has(text)) cause.fixes.push(fix);
      cause.known.add(text);
    }
  }
  return [...causes.values()]
    .sort((a, b) => b.count - a.count)
    .slice(0, CAUSES_KEPT)
    .map(({ known: _, ...cause }) => cause);
}
