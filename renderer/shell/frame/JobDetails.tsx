import type { Failure } from '@shared/contract/common';
import type { JobInfo } from '@shared/contract/job';
import { formatNumber } from '@shared/format';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { useJobLog } from '../../engine/job-log';
import { Disclosure } from '../../ui/fields';
import { IfFailed, ProblemNotice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';

const NAMES_SHOWN = 3;

/** A thousand files that failed for one reason are one notice. */
function byCause(failures: Failure[]): Failure[][] {
  const groups = new Map<string, Failure[]>();
  for (const failure of failures)
    groups.set(failure.message, [...(groups.get(failure.message) ?? []), failure]);
  return [...groups.values()];
}

function headingOf(group: Failure[]): string | undefined {
  const names = group
    .slice(0, NAMES_SHOWN)
    .map(({ path }) => path)
    .join(', ');
  if (names === '.') return undefined;
  return group.length > NAMES_SHOWN ? `${names} and ${formatNumber(group.length - NAMES_SHOWN)} more` : names;
}

export function JobDetails({ job }: { job: JobInfo }): ReactNode {
  const query = useJobLog(job);
  const log = query.data?.lines.join('\n');
  const retry = (): unknown => call('job.retry', { id: job.id });
  const { failures = [], notes = [] } = job.report ?? {};
  return (
    <div className="job-details stack">
      {job.error && job.state !== 'cancelled' && <ProblemNotice problem={job.error} onFixed={retry} />}
      {byCause(failures).map(
        (group) =>
          group[0] && (
            <ProblemNotice
              key={group[0].message}
              problem={group[0]}
              heading={headingOf(group)}
              onFixed={retry}
            />
          ),
      )}
      {job.failureCount > failures.length && (
        <p className="muted">{formatNumber(job.failureCount - failures.length)} more failed.</p>
      )}
      {notes.length > 0 && <p className="breaks">{notes.join('\n')}</p>}
      {job.command && (
        <div className="stack tight">
          <span className="muted small">The same on the command line</span>
          <Verbatim label="command" text={job.command} />
        </div>
      )}
      <IfFailed query={query} heading="The log cannot be read" />
      {log && (
        <Disclosure label="Log">
          <Verbatim label="log" text={log} />
        </Disclosure>
      )}
    </div>
  );
}
