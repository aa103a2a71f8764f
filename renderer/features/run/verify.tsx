import type { Result } from '@shared/contract';
import type { RunDetails, Verdict } from '@shared/contract/run';
import { formatNumber, plural } from '@shared/format';
import { Equal, EqualNot } from 'lucide-react';
import type { ReactNode } from 'react';
import { create } from 'zustand';
import { Command, subjectOf } from '../../domain/Command';
import { FormDialog } from '../../ui/Dialog';
import { Diff } from '../../ui/Diff';
import { openDialog } from '../../ui/dialogs';
import { Badge, Notice } from '../../ui/status';
import { Console } from './Console';
import { TrustNotice } from './RerunDialog';
import './runs.css';
import { watchJob } from './watch';

type Outcome = Result<'run.verify'>;

const FILES_SHOWN = 200;
const STATES: Record<Verdict['state'], string> = {
  identical: 'Identical',
  different: 'Different',
  missing: 'Not made',
  extra: 'Not in the record',
};

/** By commit, for as long as the window is open: a verification can outlast its dialog. */
export const useVerifications = create<Record<string, Outcome>>(() => ({}));

export function Verification({ outcome: { files, different } }: { outcome: Outcome }): ReactNode {
  const sorted = [...files].sort((a, b) => Number(a.state === 'identical') - Number(b.state === 'identical'));
  return (
    <div className="stack">
      {files.length === 0 ? (
        <Notice>The command ran, but the record has no output to compare.</Notice>
      ) : different.length === 0 ? (
        <Notice tone="good">
          Reproduced: {plural(files.length, 'output is', 'outputs are')} identical, byte for byte.
        </Notice>
      ) : (
        <Notice tone="warn">
          Not reproduced: {formatNumber(different.length)} of {plural(files.length, 'output')} came out
          differently.
        </Notice>
      )}
      <ul className="plain-list stack tight">
        {sorted.slice(0, FILES_SHOWN).map(({ path, state, patch, note }) => (
          <li key={path} className="stack tight">
            <div className="row">
              <code className="grow clip">{path}</code>
              <Badge
                tone={state === 'identical' ? 'good' : 'warn'}
                icon={state === 'identical' ? Equal : EqualNot}
              >
                {STATES[state]}
              </Badge>
            </div>
            {note && <p className="muted small">{note}</p>}
            {patch && <Diff patch={patch} />}
          </li>
        ))}
      </ul>
      {files.length > FILES_SHOWN && (
        <p className="muted">and {formatNumber(files.length - FILES_SHOWN)} more</p>
      )}
    </div>
  );
}

function start(dataset: string, { commit, message }: RunDetails): void {
  const watch = watchJob('run.verify', { dataset, revision: commit });
  watch.subscribe(({ result }) => result && useVerifications.setState({ [commit]: result }));
  openDialog(
    <Console title={`Verify “${subjectOf(message)}”`} watch={watch}>
      {(outcome) => <Verification outcome={outcome} />}
    </Console>,
  );
}

/** Shows a run's command and asks, before verifying it. */
export function openVerify(dataset: string, run: RunDetails): Promise<void> {
  return openDialog(
    <FormDialog
      title="Verify this run"
      size="wide"
      submit="Run and compare"
      onSubmit={() => start(dataset, run)}
    >
      <p>
        The command runs again in a throwaway clone, on the inputs as they were then. Each output is compared
        with the recorded one. Your dataset is not changed.
      </p>
      <TrustNotice />
      <Command text={run.expanded} />
    </FormDialog>,
  );
}
