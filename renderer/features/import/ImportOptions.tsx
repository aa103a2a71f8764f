import type { ReactNode } from 'react';
import { Checkbox, Disclosure, FieldRow, Select, TextField, type useForm } from '../../ui/fields';
import { type ImportForm, MODES, suggestKey } from './recipe';

const HINTS: Record<ImportForm['mode'], string | undefined> = {
  download: undefined,
  drop: 'Needs little room. Each file can be got from its URL later.',
  keys: 'Nothing is downloaded now. Each file is verified when it is got.',
  fast: 'The quickest, but without a checksum a later change at a URL can go unseen.',
};

export function ImportOptions({
  form,
  columns,
}: {
  form: ReturnType<typeof useForm<ImportForm>>;
  columns: string[];
}): ReactNode {
  const { values, field, set } = form;
  return (
    <>
      <Select
        label="Content"
        options={MODES}
        hint={HINTS[values.mode]}
        value={values.mode}
        onChange={(mode) => set({ mode, key: values.key || suggestKey(columns) })}
      />
      {values.mode === 'keys' && (
        <TextField label="Key" mono placeholder="et:MD5-s{size}--{md5}" {...field('key')} />
      )}
      <FieldRow>
        <Select
          label="If rows have the same name"
          options={{
            error: 'Stop',
            'error-if-different': 'Stop if they differ',
            'take-first': 'Take the first',
            'take-last': 'Take the last',
          }}
          {...field('onCollision')}
        />
        <Select
          label="If a file exists"
          options={{ compare: 'Add the URL if equal', skip: 'Skip it', overwrite: 'Overwrite it' }}
          {...field('ifExists')}
        />
      </FieldRow>
      <Checkbox label="Keep the other columns as metadata" {...field('columnsAsMetadata')} />
      <Disclosure label="More options">
        <Checkbox label="Pin S3 URLs to their current version" {...field('versionUrls')} />
        <Checkbox label="The server needs a login" {...field('withLogins')} />
        <TextField
          label="More metadata, one a line"
          mono
          rows={2}
          placeholder="field={column}"
          {...field('meta')}
        />
        <FieldRow>
          <Select
            label="Only rows whose column"
            options={{ '': 'All rows', ...Object.fromEntries(columns.map((name) => [name, name])) }}
            {...field('onlyColumn')}
          />
          <TextField label="Has the value" disabled={!values.onlyColumn} {...field('onlyValue')} />
        </FieldRow>
        <FieldRow>
          <TextField label="In place of an empty cell" {...field('missingValue')} />
          <Select
            label="New subdatasets"
            options={{ plain: 'Annex everything', text2git: 'Keep text in git', yoda: 'YODA layout' }}
            {...field('setup')}
          />
        </FieldRow>
      </Disclosure>
    </>
  );
}
