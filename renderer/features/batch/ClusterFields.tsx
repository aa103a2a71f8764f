import type { Cluster } from '@shared/contract/batch';
import { CircleCheck, CircleX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Disclosure, FieldRow, Select, TextField } from '../../ui/fields';
import { IfFailed, Loaded } from '../../ui/status';

export interface ClusterProps {
  cluster: Cluster;
  onChange(cluster: Cluster): void;
}

function fieldOf(
  { cluster, onChange }: ClusterProps,
  name: Exclude<keyof Cluster, 'cpus'>,
): { value: string; onChange(value: string): void } {
  return { value: cluster[name] ?? '', onChange: (value) => onChange({ ...cluster, [name]: value }) };
}

export const countIn = (text: string): number | undefined =>
  Number(text) >= 1 ? Math.floor(Number(text)) : undefined;

export function ResourceFields(props: ClusterProps): ReactNode {
  const { cluster, onChange } = props;
  return (
    <>
      <FieldRow>
        <TextField label="Time for each job" placeholder="2:00:00" {...fieldOf(props, 'time')} />
        <TextField label="Memory" placeholder="8G" {...fieldOf(props, 'memory')} />
        <TextField
          label="CPUs"
          type="number"
          value={String(cluster.cpus ?? '')}
          onChange={(text) => onChange({ ...cluster, cpus: countIn(text) })}
        />
      </FieldRow>
      <FieldRow>
        <TextField label="Partition" placeholder="The default" {...fieldOf(props, 'partition')} />
        <TextField label="Account" placeholder="Your default" {...fieldOf(props, 'account')} />
      </FieldRow>
    </>
  );
}

const bringIntoView = (list: HTMLElement | null): void => void list?.scrollIntoView({ block: 'nearest' });

function Needs(params: { dataset: string; cluster: Cluster }): ReactNode {
  const query = useQuery('batch.check', params);
  return (
    <Loaded query={query}>
      {({ needs }) => (
        <ul className="plain-list stack tight" aria-label="What the cluster needs" ref={bringIntoView}>
          {needs.map(({ name, found, advice }) => (
            <li key={name} className="batch-need">
              {found ? (
                <CircleCheck className="tone-good" aria-hidden />
              ) : (
                <CircleX className="tone-bad" aria-hidden />
              )}
              <span className="breaks">
                {name}: {found ? 'found' : `missing. ${advice}`}
              </span>
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  );
}

export function ClusterFields({ dataset, ...props }: ClusterProps & { dataset: string }): ReactNode {
  const { cluster } = props;
  const [checked, setChecked] = useState<{ cluster: Cluster; at: number }>();
  const listing = useQuery('sibling.list', { dataset });
  const siblings = listing.data?.siblings ?? [];
  const reachable = siblings.filter(({ kind }) => kind === 'ria' || kind === 'ssh' || kind === 'path');
  return (
    <>
      <FieldRow>
        <TextField label="Login node" placeholder="None: sbatch runs here" {...fieldOf(props, 'host')} />
        <Select
          label="Jobs clone from"
          options={Object.fromEntries([
            ['', 'This folder, at the same path'],
            ...reachable.map(({ name }) => [name, `The sibling ${name}`]),
          ])}
          {...fieldOf(props, 'via')}
        />
      </FieldRow>
      <IfFailed query={listing} heading="The siblings cannot be listed" />
      {cluster.via && (
        <p className="muted small">
          The dataset is pushed to {cluster.via} first, and the results' content stays there.
        </p>
      )}
      <ResourceFields {...props} />
      <Disclosure label="Set-up on the cluster">
        <TextField
          label="Lines to run first"
          mono
          rows={2}
          placeholder="module load git-annex nodejs"
          {...fieldOf(props, 'setup')}
        />
        <TextField
          label="Path of bin/lading"
          mono
          placeholder={cluster.host ? 'lading, on the PATH' : 'This Lading'}
          {...fieldOf(props, 'lading')}
        />
        <FieldRow>
          <TextField
            label="Folder for the jobs' clones"
            mono
            placeholder="$TMPDIR of the node"
            {...fieldOf(props, 'scratch')}
          />
          <TextField
            label="Folder for logs"
            mono
            placeholder="~/lading-batches"
            disabled={!cluster.via}
            {...fieldOf(props, 'folder')}
          />
        </FieldRow>
      </Disclosure>
      <div>
        <Button onClick={() => setChecked({ cluster, at: Date.now() })}>Check the cluster</Button>
      </div>
      {checked?.cluster === cluster && <Needs key={checked.at} dataset={dataset} cluster={cluster} />}
    </>
  );
}
