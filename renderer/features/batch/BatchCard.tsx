import type { Batch, Cluster, JobStatus } from '@shared/contract/batch';
import { formatAge, formatNumber, plural } from '@shared/format';
import { GitMerge, RotateCw, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Button, IconButton } from '../../ui/Button';
import { confirm, FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Card } from '../../ui/layout';
import { Badge, Loaded, ProblemNotice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';
import { ResourceFields } from './ClusterFields';
import { JobGrid, STATES } from './JobGrid';

type State = JobStatus['state'];

interface Props {
  dataset: string;
  batch: Batch;
}

export const isActive = ({ state }: JobStatus): boolean => state === 'queued' || state === 'running';

/** A cluster's controller is shared by all its users. */
export const pauseFor = ({ scheduler }: Batch): number => (scheduler === 'slurm' ? 10_000 : 1000);

function RetryDialog({ dataset, batch, jobs }: Props & { jobs?: number[] }): ReactNode {
  const [cluster, setCluster] = useState<Cluster>(batch.cluster);
  const { partition, account, time, memory, cpus } = cluster;
  const resources = { partition, account, time, memory, cpus };
  return (
    <FormDialog
      title="Retry"
      submit="Submit"
      onSubmit={() => void runJob('batch.retry', { dataset, id: batch.id, jobs, resources })}
    >
      <p>The jobs start again from the dataset as it is saved now.</p>
      <ResourceFields cluster={cluster} onChange={setCluster} />
    </FormDialog>
  );
}

function retry({ dataset, batch }: Props, jobs?: number[]): Promise<unknown> {
  return batch.scheduler === 'slurm'
    ? openDialog(<RetryDialog dataset={dataset} batch={batch} jobs={jobs} />)
    : runJob('batch.retry', { dataset, id: batch.id, jobs });
}

type JobProps = Props & { index: number; job: JobStatus };

function JobLog({ dataset, batch, index, job }: JobProps): ReactNode {
  const log = useQuery(
    'batch.log',
    { dataset, id: batch.id, job: index },
    () => job.state === 'running' && pauseFor(batch),
  );
  return (
    <Loaded query={log}>
      {({ text }) => (text ? <Verbatim label="log" text={text} /> : <p className="muted">No log yet.</p>)}
    </Loaded>
  );
}

function JobDetails({ dataset, batch, index, job }: JobProps): ReactNode {
  const { id } = batch;

  const { tone, icon, words } = STATES[job.state];
  return (
    <section className="stack batch-job" aria-label={`Job ${job.item} of ${batch.title}`}>
      <div className="row">
        <strong className="clip">{job.item}</strong>
        <Badge tone={tone} icon={icon}>
          {words}
        </Badge>
        <span className="grow" />
        {isActive(job) && (
          <Button small onClick={() => runJob('batch.cancel', { dataset, id, jobs: [index] })}>
            Cancel this job
          </Button>
        )}
        {['failed', 'cancelled', 'conflict'].includes(job.state) && (
          <Button small onClick={() => retry({ dataset, batch }, [index])}>
            {job.state === 'conflict' ? 'Run again on top of the merged results' : 'Retry this job'}
          </Button>
        )}
      </div>
      {job.cause && <ProblemNotice problem={job.cause} />}
      {/* A new state reads the log again, for its last lines. */}
      <JobLog key={job.state} dataset={dataset} batch={batch} index={index} job={job} />
    </section>
  );
}

export function BatchCard({ dataset, batch }: Props): ReactNode {
  const { id, jobs, title, cluster } = batch;
  const [chosen, setChosen] = useState<number>();
  const [wanted, setWanted] = useState<State>();
  const count = (...states: State[]): number => jobs.filter(({ state }) => states.includes(state)).length;
  const only = wanted && count(wanted) > 0 ? wanted : undefined;
  const [active, finished, failed] = [
    count('queued', 'running'),
    count('finished'),
    count('failed', 'cancelled'),
  ];
  const job = jobs[chosen ?? -1];
  const cancel = async (): Promise<void> => {
    const body = 'What they have done so far is lost. Finished jobs keep their results.';
    const question = {
      title: `Cancel ${plural(active, 'job')}?`,
      body,
      submit: 'Cancel the jobs',
      danger: true,
    };
    if (await confirm(question)) await runJob('batch.cancel', { dataset, id });
  };
  const remove = async (): Promise<void> => {
    const unmerged = count('finished', 'conflict');
    const body = `Its logs are deleted${unmerged > 0 ? `, and so are the unmerged results of ${plural(unmerged, 'job')}, except for branches made for conflicts` : ''}. Merged results stay.`;
    const question = { title: 'Remove this batch?', body, submit: 'Remove', danger: unmerged > 0 };
    if (await confirm(question)) await runJob('batch.remove', { dataset, id, discard: unmerged > 0 });
  };
  return (
    <Card>
      <div className="row">
        <div className="grow">
          <h2 className="clip batch-title">{title}</h2>
          <p className="muted small">
            {plural(jobs.length, 'job')} on{' '}
            {batch.scheduler === 'local'
              ? 'this machine'
              : `Slurm${cluster.host ? ` at ${cluster.host}` : ''}`}{' '}
            · {formatAge(batch.startedAt)}
          </p>
        </div>
        {active > 0 && <Button onClick={cancel}>Cancel…</Button>}
        {failed > 0 && (
          <Button icon={RotateCw} onClick={() => retry({ dataset, batch })}>
            Retry {formatNumber(failed)}
          </Button>
        )}
        {finished > 0 && (
          <Button kind="primary" icon={GitMerge} onClick={() => runJob('batch.merge', { dataset, id })}>
            Merge {formatNumber(finished)}
          </Button>
        )}
        {active === 0 && <IconButton icon={Trash2} label="Remove this batch" onClick={remove} />}
      </div>
      {batch.problem && (
        <ProblemNotice
          heading="The jobs cannot be asked, and are shown as last seen"
          problem={batch.problem}
        />
      )}
      <div className="row wrap">
        {(Object.keys(STATES) as State[])
          .filter((state) => count(state) > 0)
          .map((state) => (
            <Button
              key={state}
              small
              kind="quiet"
              icon={STATES[state].icon}
              aria-pressed={state === only}
              onClick={() => setWanted(state === only ? undefined : state)}
            >
              {formatNumber(count(state))} {STATES[state].words}
            </Button>
          ))}
      </div>
      <JobGrid
        jobs={[...jobs.entries()].filter(([, { state }]) => !only || state === only)}
        chosen={chosen}
        onChoose={setChosen}
      />
      {job && chosen !== undefined && (
        <JobDetails key={chosen} dataset={dataset} batch={batch} index={chosen} job={job} />
      )}
    </Card>
  );
}
