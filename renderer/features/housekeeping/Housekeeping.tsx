import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { Card, Section } from '../../ui/layout';
import { IfFailed } from '../../ui/status';
import { Diagnostics } from './Diagnostics';
import { CheckDialog, SquashDialog } from './dialogs';
import './housekeeping.css';
import { SpaceUse } from './SpaceUse';
import { UnusedContent } from './UnusedContent';

function UpkeepRow({
  title,
  button,
  dialog,
  children,
}: {
  title: string;
  button: string;
  dialog: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="row upkeep-row">
      <div className="grow">
        <h3>{title}</h3>
        <p className="muted">{children}</p>
      </div>
      <Button onClick={() => openDialog(dialog)}>{button}</Button>
    </div>
  );
}

export function Housekeeping({ dataset }: DatasetProps): ReactNode {
  const { root } = dataset;
  const history = useQuery('housekeeping.history', { dataset: root });
  const commits = history.data?.commits;
  return (
    <div className="housekeeping">
      <SpaceUse dataset={dataset} />
      <UnusedContent dataset={dataset} />
      <Section title="Upkeep">
        <Card>
          <UpkeepRow title="Integrity" button="Check…" dialog={<CheckDialog dataset={root} />}>
            Compare the content that is here with its checksums.
          </UpkeepRow>
          <IfFailed query={history} heading="git-annex history" />
          {!!commits && (
            <UpkeepRow title="git-annex history" button="Squash…" dialog={<SquashDialog dataset={root} />}>
              {plural(commits, 'commit')}.{' '}
              {commits < 1000
                ? 'Squashing pays off only at thousands.'
                : 'Squashing would make cloning quicker.'}
            </UpkeepRow>
          )}
          <UpkeepRow title="Diagnostics" button="Show…" dialog={<Diagnostics dataset={root} />}>
            Tool versions and what this file system can do, for a bug report.
          </UpkeepRow>
        </Card>
      </Section>
    </div>
  );
}
