import type { Commit } from '@shared/contract/history';
import { formatAge } from '@shared/format';
import { baseName } from '@shared/paths';
import { titleOf } from '@shared/run-message';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { confirm, FormDialog } from '../../ui/Dialog';
import { Checkbox, TextField, useForm } from '../../ui/fields';

interface Props {
  dataset: string;
  /** By default, the last saved state. */
  at?: Commit;
}

const where = (at?: Commit): string => (at ? `the commit "${titleOf(at.subject)}"` : 'the last saved state');

export function BranchDialog({ dataset, at }: Props): ReactNode {
  const { values, field } = useForm({ name: '', switch: true });
  const name = values.name.trim();
  return (
    <FormDialog
      title="Create a branch"
      submit="Create"
      canSubmit={name !== ''}
      onSubmit={() =>
        call('history.createBranch', { dataset, name, revision: at?.id, switch: values.switch })
      }
    >
      <TextField label="Name" autoFocus hint={`It starts from ${where(at)}.`} {...field('name')} />
      <Checkbox label="Switch to it" {...field('switch')} />
    </FormDialog>
  );
}

export function TagDialog({ dataset, at }: Props): ReactNode {
  const { values, field } = useForm({ name: '', message: '' });
  const name = values.name.trim();
  return (
    <FormDialog
      title="Create a tag"
      submit="Create"
      canSubmit={name !== ''}
      onSubmit={() => call('history.createTag', { dataset, name, revision: at?.id, message: values.message })}
    >
      <TextField
        label="Name"
        autoFocus
        placeholder="Such as: v1.0"
        hint={`It names ${where(at)}.`}
        {...field('name')}
      />
      <TextField label="Note" placeholder="Such as: as submitted" {...field('message')} />
    </FormDialog>
  );
}

/** `from` is the file's path in that commit, in the dataset that holds it. */
export async function restore(
  dataset: string,
  path: string,
  revision: string,
  from: string,
  version: string,
): Promise<void> {
  const body = `The file goes back to ${version}, as an unsaved change. Later versions stay in the history, and unsaved edits are kept under Discarded.`;
  if (await confirm({ title: `Restore ${baseName(path)}?`, body, submit: 'Restore' }))
    await runJob('history.restore', { dataset, path, revision, from });
}

export const versionOf = ({ subject, time }: Commit): string =>
  `how "${titleOf(subject)}" left it ${formatAge(time)}`;

export const formatDate = (time: number): string =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
