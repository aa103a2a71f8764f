import type { Setup } from '@shared/contract/dataset';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { machinePath, openDataset, showView, useHome, useOpened } from '../../shell/session';
import { Segmented } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Choices, Disclosure, TextField, useForm } from '../../ui/fields';

const SETUPS: Record<Setup, [string, string]> = {
  plain: ['Data', 'Every file goes to the annex, and is locked against accidents.'],
  text2git: [
    'Data and text (text2git)',
    'Text files go to git and stay editable. The rest goes to the annex.',
  ],
  yoda: ['Analysis (YODA)', 'Starts with a README, a change log and a code folder, all in git.'],
  'no-annex': ['No annex', 'Everything goes to git. For code and small files only.'],
};

/** `into` starts it as a subdataset in that folder of the open dataset, and `from` with a folder that exists. */
export function CreateDialog({ into, from }: { into?: string; from?: string }): ReactNode {
  const dataset = useOpened()?.dataset;
  const home = useHome();
  const { values, field, set } = useForm({
    start: (from ? 'existing' : 'empty') as 'empty' | 'existing',
    name: '',
    folder: dataset && into !== undefined ? machinePath(dataset.root, into) : home,
    existing: from ?? '',
    setup: 'plain' as Setup,
    register: into !== undefined,
    description: '',
  });
  const isEmpty = values.start === 'empty';
  const path = isEmpty ? machinePath(values.folder, values.name.trim()) : values.existing;
  const create = async (): Promise<void> => {
    await call('dataset.create', {
      path,
      into: values.register ? dataset?.root : undefined,
      setup: values.setup,
      existing: !isEmpty,
      description: values.description.trim() || undefined,
    });
    if (!values.register) await openDataset(path);
    if (!isEmpty) showView('changes');
  };
  return (
    <FormDialog
      title={values.register ? 'Create a subdataset' : 'Create a dataset'}
      submit="Create"
      canSubmit={isEmpty ? values.name.trim() !== '' && values.folder !== '' : path !== ''}
      onSubmit={create}
    >
      <div className="row">
        <Segmented
          label="Start"
          options={{ empty: 'Empty', existing: 'From a folder' }}
          {...field('start')}
        />
      </div>
      {isEmpty ? (
        <>
          <TextField label="Name" autoFocus {...field('name')} />
          <PathField kind="folder" label="In folder" {...field('folder')} />
        </>
      ) : (
        <PathField
          kind="folder"
          label="Folder"
          autoFocus
          hint="Its files stay as they are until you save them in Changes."
          {...field('existing')}
        />
      )}
      <Choices label="What it is for" options={SETUPS} {...field('setup')} />
      {dataset && (
        <Checkbox
          label={`Register as a subdataset of ${dataset.name}`}
          value={values.register}
          onChange={(register) => set({ register, folder: register ? dataset.root : home })}
        />
      )}
      <Disclosure label="More options">
        <TextField
          label="Description of this copy"
          placeholder="Such as: my laptop"
          {...field('description')}
        />
      </Disclosure>
    </FormDialog>
  );
}
