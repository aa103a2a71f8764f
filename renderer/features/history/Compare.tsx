import { ArrowRightLeft, GitCompareArrows, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import { machinePath } from '../../shell/session';
import { IconButton } from '../../ui/Button';
import { Empty, IfFailed, Loading } from '../../ui/status';
import { Differences } from './Differences';
import { RevisionPicker } from './RevisionPicker';
import { labelOf, refOf, showComparison, useTravel } from './travel';

/** Until the user has chosen, the last saved state is compared with the newest other tag, or else with the commit before. */
function useUsualStart(dataset: string, to: string, isNeeded: boolean) {
  const log = useQuery(
    'history.log',
    isNeeded ? { dataset, revision: to === 'HEAD' ? undefined : to, limit: 1 } : null,
  );
  const refs = useQuery('history.refs', isNeeded ? { dataset } : null);
  const last = log.data?.commits[0];
  const tag = refs.data?.tags.find(({ id }) => id !== last?.id);
  const isLoading = isNeeded && (log.state === 'loading' || refs.state === 'loading');
  return {
    log,
    isLoading,
    start: isLoading || !last ? null : tag ? refOf('tag', tag) : (last.parents[0] ?? null),
  };
}

export function Compare({ root }: { root: string }): ReactNode {
  const travel = useTravel();
  const { holder } = travel;
  const dataset = machinePath(root, holder);
  const to = travel.to ?? 'HEAD';
  const { log, isLoading, start } = useUsualStart(dataset, to, travel.from === null);
  const from = travel.from ?? start;
  const choose = (pair: { from: string | null; to: string | null }): void => useTravel.setState(pair);
  const names: [string, string] = [labelOf(from ?? ''), labelOf(to)];
  return (
    <div className="history-column">
      <div className="pick-bar row wrap">
        <h2 className="unseen">Two versions</h2>
        <RevisionPicker
          dataset={dataset}
          label="From"
          value={from}
          onChange={(next) => choose({ from: next, to })}
        />
        <IconButton
          icon={ArrowRightLeft}
          label="Swap the two"
          disabled={from === null}
          onClick={() => choose({ from: to, to: from })}
        />
        <RevisionPicker
          dataset={dataset}
          label="To"
          value={to}
          onChange={(next) => choose({ from, to: next })}
        />
        {holder !== '' && (
          <span className="row">
            <span className="clip">
              in <strong>{holder}</strong>
            </span>
            <IconButton
              small
              icon={X}
              label="Compare versions of the whole dataset"
              onClick={() => showComparison('', null, null)}
            />
          </span>
        )}
      </div>
      <div className="view-fill">
        {isLoading && <Loading />}
        {!isLoading && from === null && (
          <Empty
            icon={GitCompareArrows}
            title="There is nothing to compare yet"
            action={<IfFailed query={log} heading="The history cannot be read" />}
          >
            Once two states are saved, this shows what differs between them.
          </Empty>
        )}
        {from !== null && (
          <Differences
            id="compare"
            width={400}
            {...{ root, holder, from, to, names }}
            versions={[
              `how it was in ${names[0]}`,
              to === 'HEAD' ? 'how it was last saved' : `how it was in ${names[1]}`,
            ]}
          />
        )}
      </div>
    </div>
  );
}
