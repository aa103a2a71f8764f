import type { ListedChange } from '@shared/contract/changes';
import { formatBytes } from '@shared/format';
import { baseName } from '@shared/paths';
import { Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ComparisonView } from '../../domain/ComparisonView';
import { STATES } from '../../domain/change-labels';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Button, Segmented } from '../../ui/Button';
import { Loaded, ProblemNotice } from '../../ui/status';
import { discard } from './Discarded';

const SIDES = { mine: 'Keep mine', theirs: 'Keep theirs', edited: 'Keep as edited' };
const VERSIONS = { sides: 'Mine and theirs', disk: 'Saved and on disk' };
const STORES = {
  git: 'goes to git: every clone gets it',
  annex: 'goes to the annex: clones get it on request',
};

export function discardOne(dataset: string, { path }: ListedChange): Promise<void> {
  return discard(dataset, `the change to ${baseName(path)}`, [path], false);
}

export const canDiscard = ({ subdataset, state, conflict }: ListedChange): boolean =>
  !conflict && (!subdataset || state === 'deleted');

export function ChangeDetail({ dataset, change }: { dataset: string; change: ListedChange }): ReactNode {
  const { path, state, size, store, conflict, subdataset, refusal } = change;
  const [versions, setVersions] = useState<keyof typeof VERSIONS>('sides');
  const hasSides = conflict && !subdataset;
  const sides = (hasSides && versions === 'sides') || undefined;
  const diff = useQuery('changes.diff', refusal ? null : { dataset, path, sides });
  const facts = [
    STATES[conflict ? 'conflict' : state][0],
    subdataset && 'subdataset',
    size !== null && formatBytes(size),
    !conflict && store && STORES[store],
  ];
  return (
    <>
      <div className="row wrap">
        <div className="grow">
          <h2 className="breaks">{path}</h2>
          <p className="muted small">{facts.filter(Boolean).join(' · ')}</p>
        </div>
        {canDiscard(change) && (
          <Button small icon={Undo2} onClick={() => discardOne(dataset, change)}>
            Discard…
          </Button>
        )}
        {(conflict ? (Object.keys(SIDES) as (keyof typeof SIDES)[]) : [])
          .filter((side) => !subdataset || side !== 'edited')
          .map((side) => (
            <Button small key={side} onClick={() => runJob('merge.settle', { dataset, path, side })}>
              {SIDES[side]}
            </Button>
          ))}
      </div>
      {hasSides && (
        <div className="row">
          <Segmented<keyof typeof VERSIONS>
            label="Compare"
            options={VERSIONS}
            value={versions}
            onChange={setVersions}
          />
        </div>
      )}
      {refusal ? (
        <ProblemNotice problem={refusal} heading="This cannot be saved" />
      ) : (
        <Loaded query={diff}>
          {(comparison) => (
            <ComparisonView
              comparison={comparison}
              names={sides ? ['Mine', 'Theirs'] : ['Saved', 'Now']}
              linesOnly={conflict && !sides}
              explain={sides}
            />
          )}
        </Loaded>
      )}
    </>
  );
}
