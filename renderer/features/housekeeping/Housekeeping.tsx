import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { openDialog } from '../../ui/dialogs';
import { Card, Section } from '../../ui/layout';
import { Diagnostics } from './Diagnostics';
import { CheckDialog, SquashDialog } from './dialogs';
import './housekeeping.css';
import { SpaceUse } from './SpaceUse';
import { UnusedContent } from './UnusedContent';

function Chore({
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
    <div className="row chore">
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
  const commits = useQuery('housekeeping.history', { dataset: root }).data?.commits;
  return (
    <div className="housekeeping">
      <SpaceUse dataset={dataset} />
      <UnusedContent dataset={dataset} />
      <Section title="Upkeep">
        <Card>
          <Chore title="Integrity" button="Check…" dialog={<CheckDialog dataset={root} />}>
            Compare the content that is here with its checksums.
          </Chore>
          {!!commits && (
            <Chore title="git-annex history" button="Squash…" dialog={<SquashDialog dataset={root} />}>
              {plural(commits, 'commit')}.{' '}
              {commits < 1000
                ? 'Squashing pays off only at thousands.'
                : 'Squashing would make cloning quicker.'}
            </Chore>
          )}
          <Chore title="Diagnostics" button="Show…" dialog={<Diagnostics dataset={root} />}>
            Tool versions and what this file system can do, for a bug report.
          </Chore>
        </Card>
      </Section>
    </div>
  );
}
