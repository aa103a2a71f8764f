import { Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Empty, Loaded } from '../../ui/status';
import { BatchCard, isActive, pauseFor } from './BatchCard';
import { openBatchForm } from './BatchDialog';

export function BatchList({ dataset: { root } }: DatasetProps): ReactNode {
  const query = useQuery('batch.list', { dataset: root }, ({ batches }) => {
    const going = batches.filter(({ jobs, problem }) => problem || jobs.some(isActive));
    return going.length > 0 && Math.min(...going.map(pauseFor));
  });
  const start = (
    <Button kind="primary" icon={Layers} onClick={() => openBatchForm(root)}>
      Start a batch…
    </Button>
  );
  return (
    <div className="view-scroll">
      <div className="view-page">
        <Loaded query={query}>
          {({ batches }) =>
            batches.length === 0 ? (
              <Empty icon={Layers} title="No batches yet" action={start}>
                Run one analysis for every subject, on this machine or on a Slurm cluster. Each job records
                its own run, and you merge the results when they are in.
              </Empty>
            ) : (
              batches.map((batch) => <BatchCard key={batch.id} dataset={root} batch={batch} />)
            )
          }
        </Loaded>
      </div>
    </div>
  );
}
