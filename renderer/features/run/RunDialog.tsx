import type { Params, Result } from '@shared/contract';
import type { Match } from '@shared/contract/run';
import { plural } from '@shared/format';
import { patternFor } from '@shared/run-text';
import { FolderTree } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Command } from '../../domain/Command';
import type { Query } from '../../engine/use-query';
import { useCheckedQuery, useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { showView } from '../../shell/session';
import { Button, IconButton } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog, useCloseDialog } from '../../ui/dialogs';
import { Checkbox, Disclosure, FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { IfFailed, Notice } from '../../ui/status';
import { Console, ReportNotice } from './Console';
import { Leftovers } from './Leftovers';
import { pickPaths } from './PathPicker';
import { watchJob } from './watch';

/** No container's name has a space. */
const NO_CONTAINER = ' ';

const BLANK = {
  cmd: '',
  inputs: '',
  outputs: '',
  pwd: '',
  container: null as string | null,
  message: '',
  explicit: false,
  sidecar: false,
};
type Form = typeof BLANK;

/** What was typed in each dataset and has not yet run well, so that neither Escape nor a failure loses it. */
const drafts = new Map<string, Form>();

const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');

/** The last answer stays up while the next is on its way; `fresh` says whether it is about `draft`. */
function usePreview(draft: Params<'run.preview'>): { last: Query<Result<'run.preview'>>; fresh: boolean } {
  const typed = JSON.stringify(draft);
  const settled = useSettled(typed);
  const { query, isOutdated } = useCheckedQuery('run.preview', JSON.parse(settled));
  return { last: useSteady(query), fresh: settled === typed && query.state === 'ready' && !isOutdated };
}

function matchesHint(matches: Match[] | undefined, otherwise: string): string {
  const count = matches?.reduce((sum, match) => sum + match.count, 0) ?? 0;
  const more = matches?.some(({ notInstalled }) => notInstalled)
    ? ' Subdatasets on the way will be installed.'
    : '';
  return count > 0 ? `${plural(count, 'match', 'matches')}.${more}` : more.trim() || otherwise;
}

function Unsaved({ count }: { count: number }): ReactNode {
  const close = useCloseDialog();
  const review = (): void => {
    close();
    showView('changes');
  };
  return (
    <Notice
      tone="warn"
      action={
        <Button small onClick={review}>
          Show changes
        </Button>
      }
    >
      {plural(count, 'unsaved change')} would be taken for the command's results. Save first, or choose “Save
      only the outputs” under More options.
    </Notice>
  );
}

function start(params: Params<'run.execute'>): void {
  const { dataset } = params;
  const watch = watchJob('run.execute', params);
  watch.subscribe(({ result }) => result && drafts.delete(dataset));
  openDialog(
    <Console
      title={params.message?.trim() || 'Run a command'}
      watch={watch}
      afterwards={<Leftovers dataset={dataset} />}
      again={{ label: 'Edit the command…', run: () => openRunForm(dataset) }}
    >
      {(report) => <ReportNotice report={report} />}
    </Console>,
  );
}

function RunDialog({ dataset, initial }: { dataset: string; initial: Form }): ReactNode {
  const { values, set, field } = useForm(initial);
  useEffect(() => void drafts.set(dataset, values), [dataset, values]);
  const listing = useQuery('container.list', { dataset, recursive: true });
  const containers = listing.data?.containers ?? [];
  const [only, ...others] = containers.filter(({ within }) => within === '');
  const container = values.container ?? (only && others.length === 0 ? only.name : NO_CONTAINER);
  const draft = {
    dataset,
    cmd: values.cmd,
    inputs: linesOf(values.inputs),
    outputs: linesOf(values.outputs),
    pwd: values.pwd,
    container: container === NO_CONTAINER ? undefined : container,
  };
  const typed = values.cmd.trim() !== '';
  const { last, fresh } = usePreview({ ...draft, cmd: typed ? values.cmd : ':' });
  const preview = last.data;
  const problem = last.state === 'failed' ? last.problem : preview?.problem;
  const status = useQuery('dataset.status', { dataset });
  const changes = status.data?.changes.length ?? 0;
  const unsaved = values.explicit ? 0 : changes;

  const patterns = (name: 'inputs' | 'outputs', label: string, hint: string): ReactNode => {
    const pick = async (): Promise<void> => {
      const picked = await pickPaths({ dataset, title: `Choose ${name}`, oneFolder: false });
      const all = [...draft[name], ...picked.map((path) => patternFor(values.pwd, path))];
      set({ [name]: [...new Set(all)].join('\n') });
    };
    return (
      <TextField
        label={label}
        mono
        rows={2}
        hint={matchesHint(preview?.[name], hint)}
        after={<IconButton icon={FolderTree} label={`Choose ${name}`} onClick={pick} />}
        {...field(name)}
      />
    );
  };
  const pickFolder = async (): Promise<void> => {
    const [pwd] = await pickPaths({ dataset, title: 'Choose a folder', oneFolder: true });
    if (pwd) set({ pwd });
  };
  const { message, explicit } = values;
  return (
    <FormDialog
      title="Run a command"
      size="wide"
      submit="Run"
      // Beside the button that it disables, where a small window shows it too.
      aside={problem && <Notice tone="bad">{problem.message}</Notice>}
      // The command shown is the one that runs: a dataset's container or substitutions add to what was typed.
      canSubmit={typed && fresh && listing.state !== 'loading' && !problem && unsaved === 0}
      onSubmit={() => start({ ...draft, message, explicit, sidecar: values.sidecar || undefined })}
    >
      {unsaved > 0 && <Unsaved count={unsaved} />}
      <IfFailed query={status} heading="The unsaved changes cannot be counted" />
      <IfFailed query={listing} heading="The containers cannot be listed" />
      <TextField
        label="Command"
        mono
        rows={2}
        autoFocus
        placeholder="python3 code/analyse.py {inputs} {outputs}"
        hint="{inputs}, {inputs[0]}, {outputs}, {pwd}, {dspath} and {tmpdir} are filled in. Other braces are the shell's."
        {...field('cmd')}
      />
      <FieldRow>
        {patterns('inputs', 'Inputs', 'A path or glob on each line. Their content is got first.')}
        {patterns('outputs', 'Outputs', 'A path or glob on each line. They are unlocked first.')}
      </FieldRow>
      <FieldRow>
        <TextField
          label="Folder"
          mono
          placeholder="The top of the dataset"
          after={<IconButton icon={FolderTree} label="Choose a folder" onClick={pickFolder} />}
          {...field('pwd')}
        />
        <Select
          label="Container"
          value={container}
          options={Object.fromEntries([
            [NO_CONTAINER, 'None'],
            ...containers.map(({ name }) => [name, name]),
          ])}
          onChange={(chosen) => set({ container: chosen })}
        />
      </FieldRow>
      <TextField label="Message" placeholder="What this step does" {...field('message')} />
      {typed && preview?.command && (
        <div className="stack tight">
          <span className="muted small">This will run</span>
          <Command text={preview.command} />
        </div>
      )}
      {preview?.warning && <Notice tone="warn">{preview.warning}</Notice>}
      <Disclosure label="More options">
        <Checkbox
          label="Save only the outputs"
          hint="Explicit mode: other changes may be unsaved, and stay so."
          {...field('explicit')}
        />
        <Checkbox
          label="Keep the record in a sidecar file"
          hint="For a long or private command. The commit holds only the record's id."
          {...field('sidecar')}
        />
      </Disclosure>
    </FormDialog>
  );
}

/** Opens the run form: as it was last left, or with `inputs` filled in. */
export function openRunForm(dataset: string, inputs?: string[]): Promise<void> {
  const initial = inputs
    ? { ...BLANK, inputs: inputs.map((path) => patternFor('', path)).join('\n') }
    : (drafts.get(dataset) ?? BLANK);
  return openDialog(<RunDialog dataset={dataset} initial={initial} />);
}
