import type { Report } from '@shared/contract/common';
import type { JobInfo } from '@shared/contract/job';
import { OUTPUT_MARK } from '@shared/run-text';
import { describeActivity } from '@shared/wording/progress';
import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { call } from '../../engine/client';
import { useJobLog } from '../../engine/job-log';
import { hasFailed, useJobs } from '../../engine/jobs';
import { closeAutoOpenedActivity } from '../../ui/activity';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { Notice, ProblemNotice, Spinner } from '../../ui/status';
import './runs.css';
import type { Watch } from './watch';

function Output({ job }: { job: JobInfo }): ReactNode {
  const log = useJobLog(job);
  const text = (log.data?.lines ?? [])
    .flatMap((entry) => entry.split('\n'))
    .flatMap((line) => (line.startsWith(OUTPUT_MARK) ? [line.slice(OUTPUT_MARK.length)] : []))
    .join('\n');
  const box = useRef<HTMLPreElement>(null);
  const following = useRef(true);
  useLayoutEffect(() => {
    if (text && following.current) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [text]);
  if (log.state === 'failed')
    return <ProblemNotice heading="The output cannot be read" problem={log.problem} />;
  if (job.endedAt && !text) return null;
  return (
    <pre
      ref={box}
      className="run-output"
      role="log"
      aria-label="Output of the command"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: long output scrolls, and the keyboard must reach it
      tabIndex={0}
      onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) => {
        following.current = scrollHeight - scrollTop - clientHeight < 24;
      }}
    >
      {text || <span className="muted">The command's output appears here.</span>}
    </pre>
  );
}

export function ReportNotice({ report }: { report: Report }): ReactNode {
  const [failure] = report.failures;
  return (
    <>
      {failure && <ProblemNotice problem={{ ...failure, detail: undefined }} />}
      <Notice tone={failure || report.done === 0 ? 'plain' : 'good'}>
        <p className="breaks">{report.notes?.join('\n')}</p>
      </Notice>
    </>
  );
}

interface ConsoleProps<T> {
  title: string;
  watch: Watch<T>;
  children(result: T): ReactNode;
  /** Below the outcome, once the job has ended. */
  afterwards?: ReactNode;
  /** Offered if the job did not succeed. */
  again?: { label: string; run(): unknown };
}

/** A job that runs a user's command: its output as it comes, a way to stop it, and then its outcome. */
export function Console<T>({ title, watch, children, afterwards, again }: ConsoleProps<T>): ReactNode {
  const { jobId, result, problem } = watch();
  const job = useJobs(({ jobs }) => jobs.find(({ id }) => id === jobId));
  const close = useCloseDialog();
  const ended = result !== undefined || problem !== undefined;
  // Activity opens on a failure, which this dialog is already showing.
  const failed = job && hasFailed(job);
  useEffect(() => {
    if (failed) closeAutoOpenedActivity();
  }, [failed]);
  const footer = (
    <>
      {!ended && (
        <>
          <span className="row grow muted" role="status">
            <Spinner />
            <span className="clip">{job && describeActivity(job)}</span>
          </span>
          <Button onClick={() => jobId && call('job.cancel', { id: jobId })}>Stop</Button>
        </>
      )}
      {problem && again && (
        <Button
          onClick={() => {
            close();
            again.run();
          }}
        >
          {again.label}
        </Button>
      )}
      <Button kind={ended ? 'primary' : 'plain'} autoFocus onClick={close}>
        {ended ? 'Done' : 'Hide'}
      </Button>
    </>
  );
  return (
    <Dialog title={title} size="wide" footer={footer}>
      {problem?.code === 'cancelled' && <Notice>Stopped.</Notice>}
      {problem && problem.code !== 'cancelled' && (
        <ProblemNotice
          problem={problem.code === 'command-failed' ? { ...problem, detail: undefined } : problem}
        />
      )}
      {result !== undefined && children(result)}
      {ended && afterwards}
      {job && <Output job={job} />}
    </Dialog>
  );
}
