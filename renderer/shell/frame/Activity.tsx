import type { JobInfo } from '@shared/contract/job';
import { formatNumber } from '@shared/format';
import { describeActivity, fractionDone } from '@shared/wording/progress';
import { Ban, ChevronDown, ChevronUp, CircleAlert, CircleCheck, Clock, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { loadJobs, useJobs } from '../../engine/jobs';
import { Button } from '../../ui/Button';
import { Bar, Spinner } from '../../ui/status';
import './activity.css';
import { showJob, toggleActivity, useActivity } from '../../ui/activity';
import { JobDetails } from './JobDetails';

const MARKS: Record<JobInfo['state'], ReactNode> = {
  waiting: <Clock className="muted" aria-hidden />,
  running: <Spinner />,
  done: <CircleCheck className="tone-good" aria-hidden />,
  'partly-failed': <TriangleAlert className="tone-warn" aria-hidden />,
  failed: <CircleAlert className="tone-bad" aria-hidden />,
  cancelled: <Ban className="muted" aria-hidden />,
};

function statusOf(job: JobInfo): string {
  const { state, report, failureCount, error } = job;
  if (state === 'waiting' || state === 'running') return describeActivity(job);
  if (state === 'cancelled') return 'Cancelled';
  if (state === 'failed') return `Failed: ${(error ?? report?.failures[0])?.message.split('\n', 1)}`;
  if (state === 'partly-failed')
    return `${formatNumber(report?.done ?? 0)} done, ${formatNumber(failureCount)} failed`;
  return report?.notes?.join(' ') ?? (report?.done === 0 ? 'Nothing needed doing' : 'Done');
}

/** Where the details below say the rest. */
const BRIEFLY: Partial<Record<JobInfo['state'], string>> = { done: 'Done', failed: 'Failed' };

function JobRow({ job, expanded }: { job: JobInfo; expanded: boolean }): ReactNode {
  const { id, state, title } = job;
  return (
    <li data-job={id} data-state={state}>
      <div className="job">
        <button
          type="button"
          className="row grow"
          aria-expanded={expanded}
          onClick={() => showJob(expanded ? null : id)}
        >
          {MARKS[state]}
          <span className="job-title clip">{title}</span>
          <span className={`muted grow clip${state === 'running' ? ' numeric' : ''}`}>
            {(expanded && BRIEFLY[state]) || statusOf(job)}
          </span>
        </button>
        {state === 'running' && <Bar value={fractionDone(job.progress)} />}
        {!job.endedAt && (
          <Button small onClick={() => call('job.cancel', { id })}>
            Cancel
          </Button>
        )}
        {job.endedAt && state !== 'done' && (
          <Button small onClick={() => call('job.retry', { id })}>
            Retry
          </Button>
        )}
      </div>
      {expanded && <JobDetails key={job.startedAt} job={job} />}
    </li>
  );
}

/** Closed, it is one line: the newest job that runs, else the one that ended last. A job that is tried again keeps its row. */
export function Activity(): ReactNode {
  const jobs = useJobs((state) => state.jobs);
  const { open, shown } = useActivity();
  if (jobs.length === 0) return null;
  const newestFirst = jobs.toReversed();
  const running = newestFirst.filter((job) => !job.endedAt);
  const latestFirst = newestFirst.toSorted(
    (a, b) => (b.endedAt ?? b.startedAt) - (a.endedAt ?? a.startedAt) || b.startedAt - a.startedAt,
  );
  const [latest] = latestFirst;
  const listed = open
    ? newestFirst
    : latestFirst.filter((job) => running.length === 0 || !job.endedAt).slice(0, 1);
  return (
    <section className="activity" data-open={open} aria-label="Activity">
      <div className="activity-handle">
        <Button
          small
          kind="quiet"
          icon={open ? ChevronDown : ChevronUp}
          aria-expanded={open}
          onClick={toggleActivity}
        >
          Activity{running.length > 1 && ` · ${running.length} running`}
        </Button>
        {open && (
          <Button small kind="quiet" onClick={() => call('job.clear', {}).then(loadJobs)}>
            Clear finished
          </Button>
        )}
      </div>
      <ul className="plain-list">
        {listed.map((job) => (
          <JobRow key={job.id} job={job} expanded={open && job.id === shown} />
        ))}
      </ul>
      <span className="unseen" role="status">
        {latest?.endedAt && `${latest.title}: ${latest.state.replace('-', ' ')}`}
      </span>
    </section>
  );
}
