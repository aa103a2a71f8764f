import { OPERATION_NAMES, type Operation } from '@shared/unfinished';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import type { DatasetProps } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/status';

interface Props extends DatasetProps {
  path: string;
  operation: Operation;
  hasConflicts: boolean;
}

const canContinue = (operation: Operation): boolean => !['merge', 'bisect', 'conflicts'].includes(operation);

function explanation(operation: Operation, where: string, hasConflicts: boolean): string {
  if (operation === 'conflicts')
    return `git left conflicts in ${where}, as it does when a stash does not fit. Settle each, then save. “Mine” is the saved version.`;
  if (operation === 'bisect')
    return `A bisection in ${where} is showing an old state. Nothing can be saved there until it ends.`;
  const next = operation === 'merge' ? 'save everything' : 'continue';
  const steps = hasConflicts
    ? `Settle each conflict, then ${next}.`
    : `No conflict is left, so you can ${next}.`;
  const sides =
    operation === 'rebase' && hasConflicts ? ' “Mine” is your commit, below the dividing line.' : '';
  return `A ${OPERATION_NAMES[operation]} in ${where} is not finished. ${steps}${sides}`;
}

function abortLabel(operation: Operation): string {
  if (operation === 'conflicts') return 'Undo the conflicts';
  return `${operation === 'bisect' ? 'End' : 'Abort'} the ${OPERATION_NAMES[operation]}`;
}

/** What git has left half done in one dataset, with the ways out. */
export function Unfinished({ dataset, path, operation, hasConflicts }: Props): ReactNode {
  const params = { dataset: machinePath(dataset.root, path) };
  const actions = (
    <>
      {canContinue(operation) && (
        <Button small kind="primary" disabled={hasConflicts} onClick={() => runJob('merge.continue', params)}>
          Continue
        </Button>
      )}
      <Button small onClick={() => runJob('merge.abort', params)}>
        {abortLabel(operation)}
      </Button>
    </>
  );
  return (
    <Notice tone="warn" action={actions}>
      {explanation(operation, path || dataset.name, hasConflicts)}
    </Notice>
  );
}
