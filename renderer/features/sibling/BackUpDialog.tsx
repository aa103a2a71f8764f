import { plural } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { ChecksumField } from '../../domain/standing';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import { Button } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog, useCloseDialog } from '../../ui/dialogs';
import { Select } from '../../ui/fields';
import { IfFailed, Loaded, Notice } from '../../ui/status';
import { ChooseSibling, type Targets } from './ChooseSibling';
import { PushPlan } from './PushPlan';

function BackUpForm({ dataset, targets }: { dataset: string; targets: Targets }): ReactNode {
  const [to, setTo] = useState(targets.first);
  const [checksum, setChecksum] = useState(true);
  const plan = useQuery('sibling.pushPlan', {
    dataset,
    to,
    recursive: true,
    data: 'every-version',
    refs: 'all',
    missing: 'inherit',
  });
  const status = useQuery('dataset.status', { dataset });
  const unsaved = status.data?.changes.length ?? 0;
  const close = useCloseDialog();
  const addSibling = (): void => {
    close();
    runCommand('sibling.add.create');
  };
  return (
    <FormDialog
      title="Back up"
      submit="Back up"
      aside={<Button onClick={addSibling}>Add a sibling…</Button>}
      canSubmit={plan.state === 'ready'}
      onSubmit={() => void runJob('sibling.backUp', { dataset, to, checksum })}
    >
      <p>Sends every branch, every tag and every version of every file that is here, subdatasets included.</p>
      <Select label="Sibling" options={targets.options} value={to} onChange={setTo} />
      <Loaded query={plan}>
        {(data) => <PushPlan plan={data} to={to} standing={targets.standings[to]} />}
      </Loaded>
      {targets.contentOnly.includes(to) && (
        <Notice tone="warn">{to} takes only content. Back up to another sibling for the history.</Notice>
      )}
      <IfFailed query={status} heading="Unsaved changes will not go, and they cannot be counted" />
      {unsaved > 0 && (
        <Notice tone="warn">
          {plural(unsaved, 'unsaved change')} will not go. Save first to include them.
        </Notice>
      )}
      <ChecksumField
        label="Checksum the copies that are new or have changed"
        value={checksum}
        onChange={setChecksum}
      />
    </FormDialog>
  );
}

export function openBackUp(dataset: string, preferred: string[] = []): Promise<void> {
  return openDialog(
    <ChooseSibling dataset={dataset} title="Back up">
      {(targets) => (
        <BackUpForm
          dataset={dataset}
          targets={{
            ...targets,
            first: targets.ranked.find((name) => preferred.includes(name)) ?? targets.first,
          }}
        />
      )}
    </ChooseSibling>,
  );
}
