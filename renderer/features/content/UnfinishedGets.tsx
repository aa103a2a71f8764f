import { lastName } from '@shared/paths';
import type { ReactNode } from 'react';
import { onJobEnd, runJob, useJobs } from '../../engine/jobs';
import { changeSetting, invalidateMethod } from '../../engine/query-cache';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/status';

onJobEnd(({ method }) => method === 'content.get' && invalidateMethod('content.unfinished'));

/** Offers the gets that an earlier Lading did not finish. */
export function UnfinishedGets(): ReactNode {
  const { data } = useQuery('content.unfinished', {});
  const running = useJobs(({ jobs }) => jobs).filter(({ endedAt }) => !endedAt);
  const isRunning = (title: string, dataset: string): boolean =>
    running.some((job) => job.title === title && job.dataset === dataset);
  return data?.gets
    .filter(({ title, params }) => !isRunning(title, params.dataset))
    .map(({ id, title, params }) => {
      const goOn = (): unknown => runJob('content.get', params);
      return (
        <Notice
          key={id}
          tone="accent"
          action={
            <div className="row">
              <Button small kind="primary" onClick={goOn}>
                Go on
              </Button>
              <Button small onClick={() => changeSetting('content.forgetUnfinished', { id })}>
                Dismiss
              </Button>
            </div>
          }
        >
          <p className="breaks">
            Unfinished in <span title={params.dataset}>{lastName(params.dataset)}</span>:{' '}
            <strong>{title}</strong>. What has arrived is kept.
          </p>
        </Notice>
      );
    });
}
