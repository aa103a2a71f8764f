import type { Reason, Staleness } from '@shared/contract/lineage';
import { plural } from '@shared/format';
import { describeReason } from '@shared/wording/staleness';
import { type ReactNode, useState } from 'react';
import { Command } from '../../domain/Command';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Badge, Loaded, Notice } from '../../ui/status';
import './lineage.css';

const FIRST_SHOWN = 20;

export function Reasons({ reasons }: { reasons: Reason[] }): ReactNode {
  return reasons.map((reason) => (
    <p key={reason.path} className="breaks">
      {describeReason(reason)}
    </p>
  ));
}

function Plan({ stale, plan }: Staleness): ReactNode {
  const [shown, setShown] = useState(FIRST_SHOWN);
  if (plan.length === 0) return <Notice tone="good">Every result is up to date.</Notice>;
  return (
    <>
      <p>
        {plural(stale.length, 'result is', 'results are')} stale. These recorded commands will run on this
        machine, in this order. Read them first: they can do anything that you can.
      </p>
      <ol className="update-plan">
        {plan.slice(0, shown).map(({ commit, title, cmd, subdataset, reasons }) => (
          <li key={commit}>
            <div className="stack tight grow">
              <div className="row">
                <strong className="clip">{title}</strong>
                {subdataset && <Badge>in {subdataset}</Badge>}
              </div>
              <div className="muted small">
                <Reasons reasons={reasons} />
              </div>
              <Command text={cmd} />
            </div>
          </li>
        ))}
      </ol>
      {plan.length > shown && (
        <Button onClick={() => setShown(plan.length)}>
          Show the other {plural(plan.length - shown, 'step')}
        </Button>
      )}
    </>
  );
}

function UpdateDialog(params: { dataset: string; paths?: string[] }): ReactNode {
  const query = useQuery('run.stale', params);
  const plan = query.data?.plan ?? [];
  const unsaved = plan.some(({ reasons }) => reasons.some(({ what }) => what === 'unsaved'));
  return (
    <FormDialog
      title="Bring up to date"
      size="wide"
      submit={`Run ${plural(plan.length, 'step')}`}
      canSubmit={plan.length > 0 && !unsaved}
      onSubmit={() => void runJob('lineage.update', { ...params, agreed: plan.map(({ commit }) => commit) })}
    >
      {unsaved && (
        <Notice tone="warn">
          Save your changes first, so that the new records name the inputs they used.
        </Notice>
      )}
      <Loaded query={query}>{(staleness) => <Plan {...staleness} />}</Loaded>
    </FormDialog>
  );
}

export function bringUpToDate(dataset: string, paths?: string[]): Promise<void> {
  return openDialog(<UpdateDialog dataset={dataset} paths={paths} />);
}
