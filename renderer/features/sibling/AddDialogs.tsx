import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import type { DatasetProps } from '../../shell/feature';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Disclosure, FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { changedRules, draftOf, RuleFields } from './RuleFields';

const SHARED = { me: 'Only me', group: 'My group', all: 'My group; all can read' };

export function CreateSiblingDialog({ dataset }: DatasetProps): ReactNode {
  const { values, field } = useForm({
    name: dataset.siblings.includes('backup') ? '' : 'backup',
    url: '',
    inherit: false,
    recursive: true,
    shared: 'me' as keyof typeof SHARED,
    unixGroup: '',
    rules: draftOf(),
  });
  const { inherit, recursive, shared } = values;
  const [name, url] = [values.name.trim(), values.url.trim()];
  const create = (): Promise<unknown> =>
    call('sibling.create', {
      dataset: dataset.root,
      name,
      recursive,
      ...(inherit ? { inherit } : { url }),
      shared: shared === 'me' ? undefined : shared,
      unixGroup: (shared !== 'me' && values.unixGroup.trim()) || undefined,
      ...changedRules(values.rules),
    });
  return (
    <FormDialog
      title="Create a sibling"
      submit="Create"
      canSubmit={name !== '' && (inherit || url !== '')}
      onSubmit={create}
    >
      <TextField label="Name" {...field('name')} />
      {!inherit && (
        <PathField
          kind="folder"
          label="Location"
          mono
          autoFocus
          placeholder="me@server:datasets/study"
          hint="A new or empty folder, on another disk or on a server that you reach with SSH."
          {...field('url')}
        />
      )}
      <Checkbox label="Include subdatasets" {...field('recursive')} />
      {dataset.superdataset && (
        <Checkbox
          label="Inherit from the superdataset"
          hint="Takes the place and the rules of its sibling of this name."
          {...field('inherit')}
        />
      )}
      <Disclosure label="Rules and sharing">
        <RuleFields others={dataset.siblings} {...field('rules')} />
        <FieldRow>
          <Select label="Who can write" options={SHARED} {...field('shared')} />
          <TextField
            label="Unix group"
            placeholder="My default"
            disabled={shared === 'me'}
            {...field('unixGroup')}
          />
        </FieldRow>
      </Disclosure>
    </FormDialog>
  );
}

export function ConnectSiblingDialog({ dataset }: DatasetProps): ReactNode {
  const { values, field } = useForm({ name: '', url: '', pushUrl: '', recursive: false, rules: draftOf() });
  const [name, url] = [values.name.trim(), values.url.trim()];
  const add = (): Promise<unknown> =>
    call('sibling.add', {
      dataset: dataset.root,
      name,
      url,
      pushUrl: values.pushUrl.trim() || undefined,
      recursive: values.recursive,
      ...changedRules(values.rules),
    });
  return (
    <FormDialog
      title="Add an existing repository"
      submit="Add"
      canSubmit={name !== '' && url !== ''}
      onSubmit={add}
    >
      <TextField label="Name" autoFocus {...field('name')} />
      <PathField
        kind="folder"
        label="Address"
        mono
        hint="A clone of this dataset or an empty repository: a folder, an SSH address or a URL."
        {...field('url')}
      />
      <Checkbox
        label="Include subdatasets"
        hint="Each is expected at this address plus its path."
        {...field('recursive')}
      />
      <Disclosure label="More options">
        <TextField label="Push address" mono placeholder="The same" {...field('pushUrl')} />
        <RuleFields others={dataset.siblings} {...field('rules')} />
      </Disclosure>
    </FormDialog>
  );
}
