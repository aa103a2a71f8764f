import type { Sibling } from '@shared/contract/sibling';
import { formatBytes, plural } from '@shared/format';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import type { DatasetProps } from '../../shell/feature';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, TextField, useForm } from '../../ui/fields';
import { Notice } from '../../ui/status';
import { changedRules, draftOf, RuleFields } from './RuleFields';

export interface SiblingProps extends DatasetProps {
  sibling: Sibling;
}

export function EditSiblingDialog({ dataset, sibling }: SiblingProps): ReactNode {
  const before = { newName: sibling.name, url: sibling.url, pushUrl: sibling.pushUrl ?? '' };
  const { values, field } = useForm({
    ...before,
    annexIgnore: sibling.annexIgnore,
    recursive: true,
    rules: draftOf(sibling),
  });
  const isGit = sibling.kind !== 'special';
  // An address is shown with its password hidden, so it is sent only if it was changed.
  const changed = (name: keyof typeof before): string | undefined =>
    values[name].trim() === before[name] ? undefined : values[name].trim();
  const save = (): Promise<unknown> =>
    call('sibling.edit', {
      dataset: dataset.root,
      name: sibling.name,
      newName: changed('newName'),
      url: changed('url'),
      pushUrl: changed('pushUrl'),
      annexIgnore: values.annexIgnore === sibling.annexIgnore ? undefined : values.annexIgnore,
      recursive: values.recursive,
      moveSubdatasets: true,
      ...changedRules(values.rules, draftOf(sibling)),
    });
  return (
    <FormDialog
      title={`Edit ${sibling.name}`}
      submit="Save"
      canSubmit={values.newName.trim() !== '' && (!isGit || values.url.trim() !== '')}
      onSubmit={save}
    >
      <TextField label="Name" autoFocus {...field('newName')} />
      {isGit && (
        <>
          <TextField label="Address" mono {...field('url')} />
          <TextField label="Push address" mono placeholder="The same" {...field('pushUrl')} />
        </>
      )}
      <RuleFields
        holdsHistory={isGit}
        others={dataset.siblings.filter((name) => name !== sibling.name)}
        {...field('rules')}
      />
      {isGit && sibling.kind !== 'ria' && (
        <Checkbox label="Send it no content (annex-ignore)" {...field('annexIgnore')} />
      )}
      {sibling.datasets > 1 && (
        <Checkbox label="Change the name, address and rules in subdatasets too" {...field('recursive')} />
      )}
    </FormDialog>
  );
}

export function RemoveSiblingDialog({ dataset, sibling }: SiblingProps): ReactNode {
  const { values, field } = useForm({ recursive: true });
  const { name, holds } = sibling;
  return (
    <FormDialog
      title={`Remove ${name}`}
      submit="Remove"
      danger
      onSubmit={() => call('sibling.remove', { dataset: dataset.root, name, ...values })}
    >
      <p>This clone forgets the sibling. Nothing on it is deleted, and you can add it again.</p>
      {holds.files > 0 && (
        <Notice tone="warn">
          It holds {plural(holds.files, 'file')} ({formatBytes(holds.bytes)}). You cannot get content from it
          until you add it again.
        </Notice>
      )}
      {sibling.datasets > 1 && <Checkbox label="Remove it from subdatasets too" {...field('recursive')} />}
    </FormDialog>
  );
}
