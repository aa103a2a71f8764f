import type { Params } from '@shared/contract';
import { LadingError } from '@shared/errors';
import type { ReactNode } from 'react';
import { lastStore, rememberStore } from '../../domain/last-ria-store';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import type { DatasetProps } from '../../shell/feature';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Disclosure, FieldRow, Select, TextField, useForm } from '../../ui/fields';

type Create = Params<'sibling.createRia'>;

const STORAGE = { on: 'History and content', off: 'History only', only: 'Content only' };
const EXISTING = { error: 'Stop', skip: 'Skip that dataset', reconfigure: 'Reconfigure it' };
const TRUST = {
  '': 'Leave as it is',
  semitrust: 'Check its copies',
  trust: 'Trust without checking',
  untrust: 'Do not count its copies',
};
const SHARED = {
  '': 'By my umask',
  group: 'The group may write',
  all: 'And everyone may read',
  mode: 'An exact mode…',
};
const FAILURES_LISTED = 5;

const given = (text: string): string | undefined => text.trim() || undefined;

async function create(params: Create, push: boolean): Promise<void> {
  const { failures, done } = await call('sibling.createRia', params);
  const [first] = failures;
  if (first && done === 0) {
    const lines = failures
      .slice(0, FAILURES_LISTED)
      .map(({ path, message }) => (path === '.' ? message : `${path}: ${message}`));
    throw new LadingError(first.code, lines.join('\n'), { detail: first.detail });
  }
  rememberStore(params.pushUrl ?? params.url);
  const { dataset, name: to, recursive, depth } = params;
  if (push && !first) void runJob('sibling.push', { dataset, to, recursive, depth });
}

export function CreateRiaDialog({ dataset }: DatasetProps): ReactNode {
  const { values, field } = useForm({
    url: lastStore(),
    name: dataset.siblings.includes('store') ? '' : 'store',
    alias: '',
    newStoreOk: false,
    recursive: true,
    push: true,
    storageSibling: 'on' as keyof typeof STORAGE,
    storageName: '',
    existing: 'error' as keyof typeof EXISTING,
    trustLevel: '' as keyof typeof TRUST,
    shared: '' as keyof typeof SHARED,
    mode: '0660',
    group: '',
    pushUrl: '',
    depth: '',
    postUpdateHook: false,
  });
  const { url, name, newStoreOk, recursive, storageSibling, existing } = values;
  const isWeb = /^(ria\+)?https?:/.test(url.trim());
  const params: Create = {
    ...{
      dataset: dataset.root,
      url: url.trim(),
      name: name.trim(),
      newStoreOk,
      recursive,
      storageSibling,
      existing,
    },
    alias: given(values.alias),
    pushUrl: given(values.pushUrl),
    storageName: storageSibling === 'on' ? given(values.storageName) : undefined,
    trustLevel: values.trustLevel || undefined,
    shared: values.shared === 'mode' ? values.mode.trim() : values.shared || undefined,
    group: given(values.group),
    depth: /^\d+$/.test(values.depth) ? Number(values.depth) : undefined,
    postUpdateHook: values.postUpdateHook || isWeb,
  };
  const pushField = (
    <TextField
      label="Push address"
      placeholder="ria+ssh://host/path"
      hint={
        isWeb
          ? 'A web address can only be read. Give the same store as a folder or over SSH.'
          : 'If the store is written by another way than it is read.'
      }
      {...field('pushUrl')}
    />
  );
  return (
    <FormDialog
      title="Add a RIA store sibling"
      submit="Create"
      canSubmit={params.url !== '' && params.name !== '' && (!isWeb || !!params.pushUrl)}
      aside={<Checkbox label="Then push" {...field('push')} />}
      onSubmit={() => create(params, values.push)}
    >
      <PathField
        kind="folder"
        label="Store"
        autoFocus
        placeholder="A folder, or ria+ssh://host/path"
        hint="One folder that keeps many datasets. A server needs only git."
        {...field('url')}
      />
      {isWeb && pushField}
      <Checkbox label="Make a new store if there is none" {...field('newStoreOk')} />
      <FieldRow>
        <TextField label="Sibling name" {...field('name')} />
        <TextField label="Alias" placeholder="Optional" hint="A name to clone it by." {...field('alias')} />
      </FieldRow>
      <Checkbox label="Include subdatasets" {...field('recursive')} />
      <Disclosure label="More options">
        <FieldRow>
          <Select label="What it keeps" options={STORAGE} {...field('storageSibling')} />
          <TextField
            label="Storage sibling name"
            placeholder={`${params.name}-storage`}
            disabled={storageSibling !== 'on'}
            {...field('storageName')}
          />
        </FieldRow>
        <FieldRow>
          <Select label="If it exists already" options={EXISTING} {...field('existing')} />
          <Select
            label="Trust"
            options={TRUST}
            disabled={storageSibling === 'off'}
            {...field('trustLevel')}
          />
        </FieldRow>
        <FieldRow>
          <Select label="Permissions" options={SHARED} {...field('shared')} />
          {values.shared === 'mode' && <TextField label="Mode" mono {...field('mode')} />}
          <TextField label="Unix group" placeholder="My default" {...field('group')} />
        </FieldRow>
        {!isWeb && pushField}
        {recursive && (
          <TextField label="Levels of subdatasets" type="number" placeholder="All" {...field('depth')} />
        )}
        <Checkbox
          label="Let it be cloned over HTTP"
          hint="Enables git's post-update hook in the store."
          disabled={isWeb || storageSibling === 'only'}
          {...field('postUpdateHook')}
          value={params.postUpdateHook ?? false}
        />
      </Disclosure>
    </FormDialog>
  );
}
