import type { ContainerInfo } from '@shared/contract/container';
import { SINGULARITY_FORMAT } from '@shared/run-text';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Segmented } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Select, TextField, useForm } from '../../ui/fields';
import { Loaded, Notice } from '../../ui/status';

const SOURCES = { address: 'Address', file: 'File', engine: 'Podman or Docker' };
const ADDRESS_HINT =
  'dhub:// pulls a Docker image. docker:// builds a Singularity image from one. shub:// and https:// download one.';

function EngineImage({ value, onChange }: { value: string; onChange(name: string): void }): ReactNode {
  return (
    <Loaded query={useQuery('container.engineImages', {})}>
      {({ images }) =>
        images.length === 0 ? (
          <Notice>No Podman or Docker on this machine has an image.</Notice>
        ) : (
          <Select
            label="Image"
            value={value}
            options={Object.fromEntries([['', 'Choose an image'], ...images.map((name) => [name, name])])}
            onChange={onChange}
          />
        )
      }
    </Loaded>
  );
}

/** Adds a container, or with `existing` replaces its image or its call format. */
export function ContainerDialog({
  dataset,
  existing,
}: {
  dataset: string;
  existing?: ContainerInfo;
}): ReactNode {
  const { values, field } = useForm({
    name: existing?.name ?? '',
    source: 'address' as keyof typeof SOURCES,
    address: existing?.updateUrl ?? '',
    file: '',
    engine: '',
    callFormat: existing?.callFormat ?? '',
  });
  const { name, source } = values;
  const url = values[source].trim();
  const nameFits = /^[0-9a-zA-Z-]*$/.test(name);
  const reformatted = values.callFormat !== (existing?.callFormat ?? '');
  const usual = /\.(sif|simg|sing)$/i.test(url) ? SINGULARITY_FORMAT : undefined;
  const submit = (): void => {
    const callFormat = reformatted ? values.callFormat : undefined;
    if (existing) runJob('container.update', { dataset, name, url: url || undefined, callFormat });
    else runJob('container.add', { dataset, name, url, callFormat: callFormat ?? usual });
  };
  return (
    <FormDialog
      title={existing ? `Update ${name}` : 'Add a container'}
      submit={existing ? 'Update' : 'Add'}
      canSubmit={existing ? url !== '' || reformatted : url !== '' && name !== '' && nameFits}
      onSubmit={submit}
    >
      {existing ? (
        <p>Give an image to replace the present one, or leave it empty to change only the call format.</p>
      ) : (
        <TextField
          label="Name"
          autoFocus
          placeholder="analysis"
          hint={<span className={nameFits ? '' : 'tone-bad'}>Letters, digits and “-”.</span>}
          {...field('name')}
        />
      )}
      <div className="row">
        <Segmented label="Where the image is" options={SOURCES} {...field('source')} />
      </div>
      {source === 'address' && (
        <TextField
          label="Image address"
          mono
          placeholder="dhub://python:3.12"
          hint={ADDRESS_HINT}
          {...field('address')}
        />
      )}
      {source === 'file' && (
        <PathField
          kind="file"
          label="Image file"
          mono
          hint="A Singularity image, or the .tar of a saved Docker image."
          {...field('file')}
        />
      )}
      {source === 'engine' && <EngineImage {...field('engine')} />}
      <TextField
        label="Call format"
        mono
        placeholder={usual ?? 'Chosen to suit the image'}
        hint="{img} is the image, {cmd} the command and {{pwd}} its folder."
        {...field('callFormat')}
      />
    </FormDialog>
  );
}
