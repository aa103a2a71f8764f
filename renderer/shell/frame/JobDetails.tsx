import type { Cause, JobInfo } from '@shared/contract/job';
import { formatNumber } from '@shared/format';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { useJobLog } from '../../engine/job-log';
import { Disclosure } from '../../ui/fields';
import { IfFailed, ProblemNotice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';

function headingOf({ paths, count }: Cause): string | undefined {
  const names = paths.join(', ');
  if (names === '.') return undefined;
  return count > paths.length ? `${formatNumber(count)} failed: ${names}, …` : names;
}

export function JobDetails({ job }: { job: JobInfo }): ReactNode {
  const query = useJobLog(job);
  const log = query.data?.lines.join('\n');
  const retry = (): unknown => call('job.retry', { id: job.id });
  const { causes = [], report: { notes = [] } = {} } = job;
  const unlisted = causes.reduce((left, { count }) => left - count, job.failureCount);
  return (
    <div className="job-details stack">
      {job.error && job.state !== 'cancelled' && <ProblemNotice problem={job.error} onFixed={retry} />}
      {causes.map((cause) => (
        <ProblemNotice
          key={`${cause.paths[0]} ${cause.problem.message}`}
          problem={cause.problem}
          heading={headingOf(cause)}
          fixes={cause.fixes}
          onFixed={retry}
        />
      ))}
      {unlisted > 0 && (
        <p className="muted">{formatNumber(unlisted)} more failed for other reasons, which are in the log.</p>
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
