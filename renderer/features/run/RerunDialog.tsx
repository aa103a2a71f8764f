import type { Params, Result } from '@shared/contract';
import { plural, shortId } from '@shared/format';
import { Download, FileCode } from 'lucide-react';
import type { ReactNode } from 'react';
import { Command, subjectOf } from '../../domain/Command';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Dialog, FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { Badge, Loaded, Notice } from '../../ui/status';
import { Verbatim } from '../../ui/Verbatim';
import { Console, ReportNotice } from './Console';
import { Leftovers } from './Leftovers';
import './runs.css';
import { watchJob } from './watch';

type Range = Params<'run.plan'>;

const ACTIONS = { run: 'Run', pick: 'Copy', merge: 'Merge' };
const BASES = {
  head: 'The present state',
  original: 'The state before the first run',
  other: 'Another commit',
};

export function TrustNotice(): ReactNode {
  return (
    <Notice tone="warn">
      A recorded command is its author's code, and can do all that you can on this machine. Read it before you
      run it.
    </Notice>
  );
}

function saveScript(script: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([script], { type: 'text/x-shellscript' }));
  link.download = 'rerun.sh';
  link.click();
}

function ScriptDialog({ range }: { range: Range }): ReactNode {
  const query = useQuery('run.script', range);
  const script = query.data?.script;
  const save = (
    <Button kind="primary" icon={Download} disabled={!script} onClick={() => script && saveScript(script)}>
      Save as rerun.sh
    </Button>
  );
  return (
    <Dialog title="The rerun as a script" size="wide" footer={save}>
      <Loaded query={query}>{(data) => <Verbatim label="script" text={data.script} />}</Loaded>
    </Dialog>
  );
}

function Steps({ steps }: Pick<Result<'run.plan'>, 'steps'>): ReactNode {
  return (
    <ol className="plain-list run-steps" aria-label="Plan">
      {steps.map(
        ({ action, commit, message, author, command, pwd }) =>
          action !== 'skip' && (
            <li key={commit} className="stack tight">
              <div className="row">
                <Badge tone={action === 'run' ? 'accent' : 'plain'}>{ACTIONS[action]}</Badge>
                <span className="grow clip">{subjectOf(message)}</span>
                <span className="muted small clip">
                  {pwd && pwd !== '.' && `in ${pwd} · `}
                  {author} · <code>{shortId(commit)}</code>
                </span>
              </div>
              {command !== undefined && <Command text={command} />}
            </li>
          ),
      )}
    </ol>
  );
}

function start(range: Range): void {
  openDialog(
    <Console
      title="Rerun"
      watch={watchJob('run.rerun', range)}
      afterwards={<Leftovers dataset={range.dataset} />}
    >
      {(report) => <ReportNotice report={report} />}
    </Console>,
  );
}

/** Shows the plan of a rerun and asks. Without `commit`, it is of every run. */
export function RerunDialog({ dataset, commit }: { dataset: string; commit?: string }): ReactNode {
  const scopes: Record<string, string> = {
    ...(commit && { one: 'This run', later: 'This run and all later ones' }),
    all: 'Every run',
  };
  const { values, field } = useForm({
    scope: commit ? 'one' : 'all',
    base: 'head' as keyof typeof BASES,
    other: '',
    branch: '',
  });
  const range: Range = {
    dataset,
    ...{ one: { revision: commit }, later: { since: `${commit}^` }, all: { since: '' } }[values.scope],
    onto: { head: undefined, original: '', other: values.other.trim() || 'HEAD' }[values.base],
    branch: values.branch.trim() || undefined,
  };
  const plan = useQuery('run.plan', range);
  const steps = plan.data?.steps ?? [];
  const count = steps.filter(({ action }) => action === 'run').length;
  const detached = range.onto !== undefined && !range.branch;
  const script = (
    <Button icon={FileCode} disabled={!plan.data} onClick={() => openDialog(<ScriptDialog range={range} />)}>
      Export as a script…
    </Button>
  );
  return (
    <FormDialog
      title="Rerun"
      size="wide"
      submit={`Run ${plural(count || 1, 'command')}`}
      canSubmit={count > 0}
      aside={script}
      // The last commit is named, so that none made since the plan was shown is run.
      onSubmit={() => start({ ...range, revision: steps.at(-1)?.commit })}
    >
      <FieldRow>
        <Select label="Runs" options={scopes} {...field('scope')} />
        <Select label="Start from" options={BASES} {...field('base')} />
        <TextField
          label="New branch"
          placeholder={detached ? 'None' : 'Stay on this branch'}
          {...field('branch')}
        />
      </FieldRow>
      {values.base === 'other' && (
        <TextField label="Commit, tag or branch" mono placeholder="HEAD" autoFocus {...field('other')} />
      )}
      {detached && <Notice>Name a new branch to keep the results. Otherwise they are on no branch.</Notice>}
      <TrustNotice />
      <Loaded query={plan}>{(data) => <Steps steps={data.steps} />}</Loaded>
    </FormDialog>
  );
}
