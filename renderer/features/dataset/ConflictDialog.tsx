import type { Conflict, Side } from '@shared/contract/dataset';
import { plural } from '@shared/format';
import { relativeTo } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { ComparisonView } from '../../domain/ComparisonView';
import { PathLabel } from '../../domain/change-labels';
import { useQuery } from '../../engine/use-query';
import { machinePath } from '../../shell/session';
import { Button, Segmented } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { PickList, Split } from '../../ui/PickList';
import { Badge, Loaded } from '../../ui/status';
import './dataset.css';

const CHOICES = { mine: 'Keep mine', theirs: 'Keep theirs' };

function Difference({
  dataset,
  conflict: { path, holder, mine, theirs },
}: {
  dataset: string;
  conflict: Conflict;
}): ReactNode {
  const params = {
    dataset: machinePath(dataset, holder),
    path: relativeTo(path, holder),
    since: mine.commit,
    revision: theirs.commit,
  };
  return (
    <Loaded query={useQuery('history.diff', params)}>
      {(comparison) => <ComparisonView explain comparison={comparison} names={['Mine', 'Theirs']} />}
    </Loaded>
  );
}

interface Props {
  dataset: string;
  conflicts: Conflict[];
  onSettled(keep: { path: string; side: Side }[]): void;
}

export function ConflictDialog({ dataset, conflicts, onSettled }: Props): ReactNode {
  const close = useCloseDialog();
  const [sides, setSides] = useState<ReadonlyMap<string, Side>>(new Map());
  const [picked, setPicked] = useState(conflicts[0]);
  const open = conflicts.length - sides.size;
  const keepAll = (side: Side): void => setSides(new Map(conflicts.map(({ path }) => [path, side])));
  const finish = (): void => {
    close();
    onSettled([...sides].map(([path, side]) => ({ path, side })));
  };
  const list = (
    <>
      <div className="pick-bar row">
        <Button small onClick={() => keepAll('mine')}>
          All mine
        </Button>
        <Button small onClick={() => keepAll('theirs')}>
          All theirs
        </Button>
      </div>
      <PickList<Conflict>
        label="Conflicts"
        items={conflicts}
        rowHeight={30}
        keyOf={({ path }) => path}
        picked={picked}
        onPick={setPicked}
      >
        {({ path }) => (
          <>
            <PathLabel path={path} among={conflicts} />
            <Badge tone={sides.has(path) ? 'good' : 'warn'}>{sides.get(path) ?? 'choose'}</Badge>
          </>
        )}
      </PickList>
    </>
  );
  const footer = (
    <>
      <span className="grow muted" role="status">
        {open > 0 ? `${plural(open, 'conflict')} left` : 'All settled'}
      </span>
      <Button onClick={close}>Abort the update</Button>
      <Button kind="primary" disabled={open > 0} onClick={finish}>
        Finish the update
      </Button>
    </>
  );
  return (
    <Dialog title="Both sides changed the same files" size="wide" footer={footer}>
      <p>Nothing has been changed yet. Choose a version of each; the other one stays in the history.</p>
      <div className="conflicts">
        <Split width={250} list={list} label="The conflict">
          {picked && (
            <>
              <div>
                <h3 className="breaks">{picked.path}</h3>
                <p className="muted small">
                  {picked.mine.state === picked.theirs.state
                    ? `You both ${picked.mine.state} it.`
                    : `You ${picked.mine.state} it, and they ${picked.theirs.state} it.`}
                </p>
              </div>
              <div className="row">
                <Segmented<Side>
                  label="Keep"
                  options={CHOICES}
                  value={sides.get(picked.path) as Side}
                  onChange={(side) => setSides(new Map(sides).set(picked.path, side))}
                />
              </div>
              <Difference dataset={dataset} conflict={picked} />
            </>
          )}
        </Split>
      </div>
    </Dialog>
  );
}
