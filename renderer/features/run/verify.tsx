import type { Result } from '@shared/contract';
import type { RunDetails, Verdict } from '@shared/contract/run';
import { formatNumber, plural } from '@shared/format';
import { ChevronDown, ChevronRight, Equal, EqualNot } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { create } from 'zustand';
import { Command, subjectOf } from '../../domain/Command';
import { ComparisonView } from '../../domain/ComparisonView';
import { useQuery } from '../../engine/use-query';
import { FormDialog } from '../../ui/Dialog';
import { Diff } from '../../ui/Diff';
import { openDialog } from '../../ui/dialogs';
import { Name } from '../../ui/Name';
import { Badge, IfFailed, Loading, Notice } from '../../ui/status';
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

/** The run that was verified. */
interface Place {
  dataset: string;
  commit: string;
}

/** An output that was not kept has only what the verification said of it. */
function Difference({
  dataset,
  commit,
  outputs,
  verdict,
}: Place & { outputs?: string; verdict: Verdict }): ReactNode {
  const { path, state, kept, note, patch } = verdict;
  const params = kept && outputs ? { dataset, path, since: commit, other: outputs, revision: null } : null;
  const diff = useQuery('history.diff', params);
  if (params && diff.state === 'loading') return <Loading />;
  if (diff.data) return <ComparisonView explain comparison={diff.data} names={['Recorded', 'Made now']} />;
  return (
    <>
      {state === 'missing' && <p className="muted small">The command did not make this file again.</p>}
      {note && <p className="muted small">{note}</p>}
      {patch && <Diff patch={patch} />}
      <IfFailed query={diff} heading="The two versions cannot be shown" />
    </>
  );
}

export function Verification({
  outcome: { files, different, outputs },
  ...place
}: Place & { outcome: Outcome }): ReactNode {
  const sorted = useMemo(
    () => [...files].sort((a, b) => Number(a.state === 'identical') - Number(b.state === 'identical')),
    [files],
  );
  const paths = useMemo(() => sorted.map(({ path }) => path), [sorted]);
  const [picked, setPicked] = useState<string | undefined>(different[0]);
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
        {sorted.slice(0, FILES_SHOWN).map((verdict) => {
          const { path, state } = verdict;
          const label = (
            <>
              <Name name={path} among={paths} className="grow mono" />
              <Badge
                tone={state === 'identical' ? 'good' : 'warn'}
                icon={state === 'identical' ? Equal : EqualNot}
              >
                {STATES[state]}
              </Badge>
            </>
          );
          const isOpen = path === picked;
          const Chevron = isOpen ? ChevronDown : ChevronRight;
          return (
            <li key={path} className="stack">
              {state === 'identical' ? (
                <div className="row">{label}</div>
              ) : (
                <button
                  type="button"
                  className="row run-output-file"
                  aria-expanded={isOpen}
                  onClick={() => setPicked(isOpen ? undefined : path)}
                >
                  <Chevron className="muted" aria-hidden />
                  {label}
                </button>
              )}
              {isOpen && <Difference {...place} outputs={outputs} verdict={verdict} />}
            </li>
          );
        })}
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
      {(outcome) => <Verification dataset={dataset} commit={commit} outcome={outcome} />}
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
