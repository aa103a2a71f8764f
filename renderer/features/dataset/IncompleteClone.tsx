import type { Params } from '@shared/contract';
import type { JobInfo } from '@shared/contract/job';
import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { useRollup } from '../../domain/rollups';
import { call } from '../../engine/client';
import { hasFailed, useJobs } from '../../engine/jobs';
import { useSession } from '../../shell/session';
import { showJob } from '../../ui/activity';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/status';

interface Incomplete {
  jobId: string;
  withContent: boolean;
}

/** By the root of the dataset. */
const useIncomplete = create<Record<string, Incomplete | undefined>>(() => ({}));

/** Clones, and remembers a clone of which a part did not arrive. */
export async function cloneAndRemember(order: Params<'dataset.clone'>): Promise<void> {
  let jobId = '';
  const { failures } = await call('dataset.clone', order, {
    onStart(id) {
      jobId = id;
    },
  });
  if (failures.length === 0) return;
  const { root } = await call('dataset.info', { dataset: order.destination });
  useIncomplete.setState({ [root]: { jobId, withContent: order.withContent ?? false } });
}

function whatFailed({ report, error, failureCount }: JobInfo): ReactNode {
  const [first] = report?.failures ?? [];
  const more = failureCount > 1 ? ` and ${plural(failureCount - 1, 'other')}` : '';
  return (
    <>
      <strong className="breaks">
        This clone is not complete{first && first.path !== '.' && `: ${first.path}${more} did not arrive`}.
      </strong>
      <p className="clip">{(first ?? error)?.message}</p>
    </>
  );
}

/** Opening the clone closes Activity, so its failure stays here until it is mended or dismissed. */
export function IncompleteClone(): ReactNode {
  const root = useSession((session) => session.root ?? '');
  const incomplete = useIncomplete((all) => all[root]);
  const job = useJobs(({ jobs }) => jobs.find(({ id }) => id === incomplete?.jobId));
  const totals = useRollup(root, '');
  if (!incomplete || !job || !hasFailed(job)) return null;
  const isMended =
    totals &&
    totals.subdatasets.installed === totals.subdatasets.total &&
    (!incomplete.withContent || totals.here.files === totals.annexed.files);
  if (isMended) return null;
  const actions = (
    <div className="row">
      <Button small onClick={() => call('job.retry', { id: job.id })}>
        Retry
      </Button>
      <Button small onClick={() => showJob(job.id)}>
        Show why
      </Button>
      <Button small kind="quiet" onClick={() => useIncomplete.setState({ [root]: undefined })}>
        Dismiss
      </Button>
    </div>
  );
  return (
    <Notice tone="warn" action={actions}>
      {whatFailed(job)}
    </Notice>
  );
}
