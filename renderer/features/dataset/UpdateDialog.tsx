import type { Params } from '@shared/contract';
import type { ReactNode } from 'react';
import { runJob, withdrawJob } from '../../engine/jobs';
import type { DatasetProps } from '../../shell/feature';
import { closeAutoOpenedActivity } from '../../ui/activity';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox, Choices, Select, useForm } from '../../ui/fields';
import { Notice } from '../../ui/status';
import { ConflictDialog } from './ConflictDialog';

type Order = Params<'dataset.update'>;
type How = NonNullable<Order['how']>;
type Follow = NonNullable<Order['follow']>;

const HOW: Record<How, [string, string]> = {
  merge: ['Merge', 'Joins their changes with yours, and asks where they clash.'],
  'ff-only': ['Fast-forward only', 'Takes their changes only if you have saved none of your own.'],
  fetch: ['Fetch only', 'Learns what is new, and changes no file.'],
};
const FOLLOW: Record<Follow, string> = {
  sibling: "Their sibling's newest state",
  parent: 'The state that their superdataset records',
};

/** Runs an update, and asks about its conflicts if it meets any. */
export async function runUpdate(order: Order): Promise<void> {
  let jobId = '';
  const { conflicts, failures } =
    (await runJob('dataset.update', order, (id) => {
      jobId = id;
    })) ?? {};
  if (!conflicts?.length) return;
  // An update that only met conflicts changed nothing. It is a question, which the dialog asks, and no failure.
  if (failures?.length === conflicts.length) {
    closeAutoOpenedActivity();
    withdrawJob(jobId);
  }
  // Fetching again could bring changes that the user has not seen when choosing.
  const finish = (keep: NonNullable<Order['keep']>): unknown =>
    runUpdate({ ...order, fetch: false, keep: [...(order.keep ?? []), ...keep] });
  await openDialog(<ConflictDialog dataset={order.dataset} conflicts={conflicts} onSettled={finish} />);
}

export function UpdateDialog({ dataset, sibling = '' }: DatasetProps & { sibling?: string }): ReactNode {
  const { values, field } = useForm({
    sibling,
    how: 'merge' as How,
    recursive: true,
    follow: 'sibling' as Follow,
    reobtain: true,
  });
  const merges = values.how !== 'fetch';
  const siblings = {
    '': merges ? 'The one that the branch follows' : 'All siblings',
    ...Object.fromEntries(dataset.siblings.map((name) => [name, name])),
  };
  return (
    <FormDialog
      title="Update"
      submit={merges ? 'Update' : 'Fetch'}
      onSubmit={() =>
        void runUpdate({ ...values, dataset: dataset.root, sibling: values.sibling || undefined })
      }
    >
      {dataset.siblings.length === 0 && (
        <Notice>{dataset.name} has no sibling, so only its subdatasets can be updated.</Notice>
      )}
      {dataset.siblings.length > 1 && (
        <Select<string> label="From" options={siblings} {...field('sibling')} />
      )}
      <Choices label="How" options={HOW} {...field('how')} />
      <Checkbox label="Include subdatasets" {...field('recursive')} />
      {merges && values.recursive && (
        <Select label="Subdatasets go to" options={FOLLOW} {...field('follow')} />
      )}
      {merges && <Checkbox label="Get the new content of files that are here" {...field('reobtain')} />}
    </FormDialog>
  );
}
