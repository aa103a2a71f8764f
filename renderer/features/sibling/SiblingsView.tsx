import { Plus, Radar, RefreshCw, Server, ShieldCheck } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { allCommands, runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { ViewFrame } from '../../ui/layout';
import { openMenu } from '../../ui/menu';
import { Empty, Loaded, ProblemNotice } from '../../ui/status';
import { SiblingCard } from './SiblingCard';
import './siblings.css';

function openAddMenu(event: MouseEvent): void {
  const entries = allCommands()
    .filter(({ id }) => id.startsWith('sibling.add.'))

    .map(({ id, label, icon }) => ({ label, icon, run: () => runCommand(id) }));
  openMenu(event, [entries]);
}

export function SiblingsView({ dataset }: DatasetProps): ReactNode {
  // This dataset's own figures come at once; those of a large hierarchy follow.
  const own = useQuery('sibling.list', { dataset: dataset.root });
  const whole = useQuery(
    'sibling.list',
    own.data?.siblings.length ? { dataset: dataset.root, recursive: true } : null,
  );
  const listing = whole.data && own.data?.siblings.length ? whole : own;
  const actions = (
    <>
      {!!own.data?.siblings.length && (
        <>
          <Button
            icon={Radar}
            onClick={() => runJob('sibling.fetch', { dataset: dataset.root, recursive: true })}
          >
            Check now
          </Button>
          <Button icon={RefreshCw} onClick={() => runCommand('update')}>
            Update…
          </Button>
          <Button icon={ShieldCheck} onClick={() => runCommand('back-up')}>
            Back up…
          </Button>
        </>
      )}
      <Button icon={Plus} aria-haspopup="menu" onClick={openAddMenu}>
        Add
      </Button>
    </>
  );
  return (
    <ViewFrame title="Siblings" actions={actions}>
      <Loaded query={listing}>
        {(data) =>
          data.siblings.length === 0 ? (
            <Empty
              icon={Server}
              title="No siblings yet"
              action={
                <Button kind="primary" onClick={() => runCommand('sibling.add.create')}>
                  Create a sibling…
                </Button>
              }
            >
              A sibling is a copy of this dataset on another disk or a server. Push to it to back up your work
              and to share it.
            </Empty>
          ) : (
            <div className="stack">
              <ul className="stack plain-list">
                {data.siblings.map((sibling) => (
                  <SiblingCard key={sibling.name} dataset={dataset} sibling={sibling} listing={data} />
                ))}
              </ul>
              <p className="muted small">
                {data.datasets > 1 && 'Summed over installed subdatasets. '}A sibling in a folder is looked at
                each time; Check now asks the others.
                {whole.state === 'loading' && ' Counting the subdatasets…'}
              </p>
              {whole.state === 'failed' && (
                <ProblemNotice heading="The subdatasets are not counted" problem={whole.problem} />
              )}
            </div>
          )
        }
      </Loaded>
    </ViewFrame>
  );
}
