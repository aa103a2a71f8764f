import type { Result } from '@shared/contract';
import type { ListedChange } from '@shared/contract/changes';
import { formatNumber, plural } from '@shared/format';
import { isWithin } from '@shared/paths';
import { OPERATION_NAMES } from '@shared/unfinished';
import { Archive, CircleCheck, CirclePause, FilePlus2, FolderTree, Undo2 } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { PathLabel, StateMark } from '../../domain/change-labels';
import { UnreadableSubdatasets } from '../../domain/UnreadableSubdatasets';
import { useQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { SearchBox } from '../../ui/fields';
import { ViewFrame } from '../../ui/layout';
import type { MenuEntry } from '../../ui/menu';
import { PickList, Split } from '../../ui/PickList';
import { Empty, Loaded, Notice } from '../../ui/status';
import { ChangeDetail, canDiscard, discardOne } from './ChangeDetail';
import { discard, showDiscarded } from './Discarded';
import { SaveBox } from './SaveBox';
import { setIncluded, useChanges } from './store';
import { Unfinished } from './Unfinished';

type Listing = Result<'changes.list'>;

function menuOf(dataset: string, change: ListedChange): MenuEntry[][] {
  return [
    change.state === 'deleted'
      ? []
      : [{ label: 'Show in Files', icon: FolderTree, run: () => services.revealFile(change.path) }],
    canDiscard(change)
      ? [{ label: 'Discard…', icon: Undo2, danger: true, run: () => discardOne(dataset, change) }]
      : [],
  ];
}

function ChangeRow({
  change: { path, state, conflict, subdataset, store, refusal },
  among,
}: {
  change: ListedChange;
  among: ListedChange[];
}): ReactNode {
  return (
    <>
      <PathLabel path={path} among={among} />
      {refusal && <span className="small tone-bad">cannot be saved</span>}
      <span className="store-label">{subdataset ? 'subdataset' : !conflict && store && `to ${store}`}</span>
      <StateMark state={conflict ? 'conflict' : state} />
    </>
  );
}

function AllUnfinished({
  dataset,
  listing: { unfinished = [], changes },
}: DatasetProps & { listing: Listing }): ReactNode {
  return unfinished.map(({ path, operation }) => (
    <Unfinished
      key={path}
      dataset={dataset}
      path={path}
      operation={operation}
      hasConflicts={changes.some((change) => change.conflict && isWithin(change.path, path))}
    />
  ));
}

function Unsaved({ dataset, listing }: DatasetProps & { listing: Listing }): ReactNode {
  const { total, changes, unreadable } = listing;
  const own = listing.unfinished?.find(({ path }) => path === '')?.operation ?? 'merge';
  const excluded = useChanges((state) => state.excluded);
  const pickedPath = useChanges((state) => state.picked);
  const [filter, setFilter] = useState('');
  const shown = useMemo(
    () => changes.filter(({ path }) => path.toLowerCase().includes(filter.toLowerCase())),
    [changes, filter],
  );
  const isChosen = ({ path }: ListedChange): boolean => !excluded.has(path);
  const chosen = changes.filter(isChosen);
  const allShown = shown.every(isChosen);
  const picked = shown.find(({ path }) => path === pickedPath) ?? shown[0];
  const list = (
    <>
      <div className="pick-bar row check">
        <input
          type="checkbox"
          aria-label="Choose all that are shown"
          checked={allShown}
          ref={(box) => {
            if (box) box.indeterminate = !allShown && shown.some(isChosen);
          }}
          onChange={() =>
            setIncluded(
              shown.map(({ path }) => path),
              !allShown,
            )
          }
        />
        <SearchBox
          label="Filter the changes"
          placeholder={`Filter ${plural(changes.length, 'change')}`}
          value={filter}
          onChange={setFilter}
        />
      </div>
      {shown.length === 0 ? (
        <Empty icon={FolderTree} title="No change matches" />
      ) : (
        <PickList
          label="Unsaved changes"
          items={shown}
          rowHeight={28}
          keyOf={({ path }) => path}
          picked={picked}
          onPick={({ path }) => useChanges.setState({ picked: path })}
          checks={{ has: isChosen, toggle: (change) => setIncluded([change.path], !isChosen(change)) }}
          menuOf={(change) => menuOf(dataset.root, change)}
        >
          {(change) => <ChangeRow change={change} among={shown} />}
        </PickList>
      )}
      {own === 'merge' || own === 'conflicts' ? (
        <SaveBox dataset={dataset} chosen={chosen} all={chosen.length === changes.length ? total : null} />
      ) : (
        <p className="save-box muted small">You can save again once the {OPERATION_NAMES[own]} has ended.</p>
      )}
    </>
  );
  return (
    <Split list={list} label="The change">
      <UnreadableSubdatasets subdatasets={unreadable} />
      <AllUnfinished dataset={dataset} listing={listing} />
      {total > changes.length && (
        <Notice>
          {formatNumber(changes.length)} of {formatNumber(total)} changes are listed. With all of them chosen,
          the rest are saved too.
        </Notice>
      )}
      {picked && <ChangeDetail dataset={dataset.root} change={picked} />}
    </Split>
  );
}

function DiscardChosen({
  dataset,
  listing: { total, changes },
}: {
  dataset: string;
  listing: Listing;
}): ReactNode {
  const excluded = useChanges((state) => state.excluded);
  const paths = changes.map(({ path }) => path).filter((path) => !excluded.has(path));
  const all = paths.length === changes.length;
  const count = plural(all ? total : paths.length, 'change');
  return (
    <Button
      icon={Undo2}
      disabled={paths.length === 0}
      onClick={() => discard(dataset, count, all ? undefined : paths, all)}
    >
      {all ? 'Discard all…' : paths.length === 0 ? 'Discard changes…' : `Discard ${count}…`}
    </Button>
  );
}

export function ChangesView({ dataset }: DatasetProps): ReactNode {
  const { root } = dataset;
  const query = useQuery('changes.list', { dataset: root });
  const discarded = useQuery('changes.discarded', { dataset: root });
  const kept = discarded.data?.discarded.length ?? 0;
  const actions = (
    <>
      {(kept > 0 || discarded.state === 'failed') && (
        <Button kind="quiet" icon={Archive} onClick={() => showDiscarded(root)}>
          Discarded ({kept || '?'})
        </Button>
      )}
      {query.data && query.data.total > 0 && <DiscardChosen dataset={root} listing={query.data} />}
      <Button icon={FilePlus2} onClick={() => runCommand('add-files')}>
        Add files…
      </Button>
    </>
  );
  return (
    <ViewFrame title="Changes" layout={query.state === 'failed' ? 'page' : 'fill'} actions={actions}>
      <Loaded query={query}>
        {(listing) =>
          listing.total + listing.merging.length > 0 ? (
            <Unsaved dataset={dataset} listing={listing} />
          ) : listing.unfinished || listing.unreadable ? (
            <Empty
              icon={listing.unfinished ? CirclePause : FolderTree}
              title={
                listing.unfinished ? 'git has left something unfinished' : 'No changes in what could be read'
              }
              action={
                <div className="stack">
                  {listing.unfinished && <AllUnfinished dataset={dataset} listing={listing} />}
                  <UnreadableSubdatasets subdatasets={listing.unreadable} />
                </div>
              }
            />
          ) : (
            <Empty icon={CircleCheck} title="Everything is saved">
              Files that you add, edit or delete show here, from this dataset and its subdatasets.
            </Empty>
          )
        }
      </Loaded>
    </ViewFrame>
  );
}
