import type { Result } from '@shared/contract';
import type { BatchWork, Cluster } from '@shared/contract/batch';
import type { ImportRecipe } from '@shared/contract/import';
import { formatNumber, plural } from '@shared/format';
import { Layers } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSettled, useSteady } from '../../engine/use-steady';
import { showTab } from '../../shell/session';
import { Button, Segmented } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { Empty, IfFailed, Loaded, Notice } from '../../ui/status';
import './batches.css';
import { ClusterFields, countIn } from './ClusterFields';

const BLANK = {
  each: '',
  cmd: '',
  inputs: '',
  outputs: '',
  container: '',
  message: '',
  column: '',
  scheduler: 'local' as 'local' | 'slurm',
  atOnce: '',
  cluster: null as Cluster | null,
};

/** What was last typed in each dataset, so that Escape does not lose it. */
const drafts = new Map<string, typeof BLANK>();

const NO_CLUSTER: Cluster = {};

interface Split {
  recipe: ImportRecipe;
  columns: string[];
}

function Jobs({ dataset, plan }: { dataset: string; plan: Result<'batch.plan'> }): ReactNode {
  const { total, first, notInstalled } = plan;
  const install = (
    <Button small onClick={() => runJob('dataset.install', { dataset, paths: notInstalled })}>
      Install
    </Button>
  );
  return (
    <>
      {notInstalled.length > 0 && (
        <Notice tone="warn" action={install}>
          The items lie in {plural(notInstalled.length, 'subdataset')} that must be installed to list them.
        </Notice>
      )}
      <strong>{total === 0 ? 'Nothing matches yet' : plural(total, 'job')}</strong>
      {total > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and the keyboard must reach it
        <ul className="plain-list batch-plan" aria-label="Jobs" tabIndex={0}>
          {first.map(({ item, command, inputs, outputs }) => (
            <li key={item}>
              <strong className="breaks">{item}</strong>
              <code className="breaks">{command}</code>
              {inputs.length + outputs.length > 0 && (
                <span className="muted small breaks">
                  {inputs.join(', ') || 'no inputs'} → {outputs.join(', ') || 'whatever it writes'}
                </span>
              )}
            </li>
          ))}
          {total > first.length && <li className="muted">and {formatNumber(total - first.length)} more</li>}
        </ul>
      )}
    </>
  );
}

function BatchDialog({ dataset, split }: { dataset: string; split?: Split }): ReactNode {
  const { values, field, set } = useForm(drafts.get(dataset) ?? BLANK);
  useEffect(() => void drafts.set(dataset, values), [dataset, values]);
  const listing = useQuery('container.list', { dataset, recursive: true });
  const containers = listing.data?.containers ?? [];
  const earlier = useQuery('batch.list', { dataset }).data?.batches;
  const cluster =
    values.cluster ?? earlier?.find(({ scheduler }) => scheduler === 'slurm')?.cluster ?? NO_CLUSTER;
  const column = split?.columns.find((name) => name === values.column) ?? split?.columns[0] ?? '';
  const { each, cmd, message, scheduler } = values;
  const lines = (text: string): string[] => text.split('\n').filter((line) => line.trim());
  const { dataset: _, only: __, ...recipe } = split?.recipe ?? ({} as ImportRecipe);
  const work: BatchWork = split
    ? { dataset, import: { ...recipe, column } }
    : {
        dataset,
        each,
        cmd: cmd.trim() || ':',
        inputs: lines(values.inputs),
        outputs: lines(values.outputs),
        container: values.container || undefined,
      };
  const typed = !!split || each.trim() !== '';
  const settled = useSettled(typed ? JSON.stringify(work) : 'null');
  const current = useQuery('batch.plan', JSON.parse(settled));
  const plan = useSteady(current);
  const ready = settled === JSON.stringify(work) && (split || cmd.trim()) ? current.data : undefined;
  const start = async (): Promise<void> => {
    await call('batch.start', { ...work, message, scheduler, cluster, atOnce: countIn(values.atOnce) });
    showTab('provenance', 'batches');
  };
  return (
    <FormDialog
      title={split ? 'Import in jobs' : 'Run for each'}
      size="full"
      submit={ready?.total ? `Start ${plural(ready.total, 'job')}` : 'Start'}
      canSubmit={!!ready?.total && ready.notInstalled.length === 0}
      aside={
        <span className="muted small clip">
          Each job works in a clone of its own, and goes on if you close Lading.
        </span>
      }
      onSubmit={start}
    >
      <div className="batch-form">
        <div className="stack">
          {split ? (
            <Select
              label="One job for each"
              options={Object.fromEntries(split.columns.map((name) => [name, name]))}
              {...field('column')}
              value={column}
            />
          ) : (
            <>
              <TextField label="For each" mono autoFocus placeholder="subjects/sub-*" {...field('each')} />
              <TextField
                label="Command"
                mono
                rows={2}
                placeholder="code/analyse.sh {item} {outputs}"
                hint="{item} is the path of each match, and {item.name} its last part."
                {...field('cmd')}
              />
              <FieldRow>
                <TextField label="Inputs" mono rows={2} placeholder="{item}" {...field('inputs')} />
                <TextField
                  label="Outputs"
                  mono
                  rows={2}
                  placeholder="results/{item.name}.csv"
                  {...field('outputs')}
                />
              </FieldRow>
              <FieldRow>
                <TextField label="Message" placeholder="What this step does" {...field('message')} />
                <Select
                  label="Container"
                  options={Object.fromEntries([['', 'None'], ...containers.map(({ name }) => [name, name])])}
                  {...field('container')}
                />
              </FieldRow>
              <IfFailed query={listing} heading="The containers cannot be listed" />
            </>
          )}
          <div className="batch-where">
            <Segmented
              label="Where"
              options={{ local: 'This machine', slurm: 'Slurm cluster' }}
              {...field('scheduler')}
            />
            <TextField
              label="Jobs at a time"
              type="number"
              placeholder={scheduler === 'local' ? 'One for each core' : 'No limit'}
              {...field('atOnce')}
            />
          </div>
          {scheduler === 'slurm' && (
            <ClusterFields
              dataset={dataset}
              cluster={cluster}
              onChange={(changed) => set({ cluster: changed })}
            />
          )}
        </div>
        <div className="stack batch-preview">
          {typed ? (
            <Loaded query={plan}>{(data) => <Jobs dataset={dataset} plan={data} />}</Loaded>
          ) : (
            <Empty icon={Layers} title="One job for each match">
              Type a glob that picks folders or subdatasets, installed or not. You see every job here before
              it starts.
            </Empty>
          )}
        </div>
      </div>
    </FormDialog>
  );
}

/** Opens the form for a command, or with `split` for a URL-table import. */
export function openBatchForm(dataset: string, split?: Split): Promise<void> {
  return openDialog(<BatchDialog dataset={dataset} split={split} />);
}
