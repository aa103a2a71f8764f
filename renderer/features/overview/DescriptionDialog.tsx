import type { Description, DescriptionChange, DescriptionFile } from '@shared/contract/description';
import { LadingError } from '@shared/errors';
import { LICENCES, licenceNamed } from '@shared/licences';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { FormDialog, showProblem } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox, FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { AuthorFields, type AuthorRow } from './AuthorFields';

const PURPOSES: Record<DescriptionFile, string> = {
  'CITATION.cff': 'For GitHub, Zenodo and reference managers.',
  'dataset_description.json': 'For BIDS and OpenNeuro.',
  'datacite.yml': 'For a DOI from GIN.',
  'dandiset.yaml': 'DANDI replaces it with what its site has.',
};

const OTHER = 'other';
const LICENCE_OPTIONS: Record<string, string> = {
  '': 'None stated',
  ...Object.fromEntries(LICENCES.map(({ id, name }) => [id, `${id}: ${name}`])),
  [OTHER]: 'Another licence…',
};

interface Values {
  title: string;
  authors: AuthorRow[];
  licence: string;
  otherLicence: string;
  doi: string;
  description: string;
  keywords: string;
}

function valuesOf({ title, authors, license, doi, description, keywords }: Description): Values {
  const known = licenceNamed(license ?? '')?.id;
  return {
    title: title ?? '',
    authors:
      authors.length > 0 ? authors.map((name, id) => ({ id, name, was: name })) : [{ id: 0, name: '' }],
    licence: known ?? (license ? OTHER : ''),
    otherLicence: known ? '' : (license ?? ''),
    doi: doi ?? '',
    description: description ?? '',
    keywords: keywords.join('; '),
  };
}

function fieldsOf(values: Values): Required<DescriptionChange> {
  const { title, doi, description, keywords } = values;
  return {
    title,
    authors: values.authors.filter(({ name }) => name.trim()).map(({ name, was }) => ({ name, was })),
    license: values.licence === OTHER ? values.otherLicence : values.licence,
    doi,
    description,
    keywords: keywords.split(';').filter((word) => word.trim()),
  };
}

/** A field that was not touched is not written, so it stays exactly as each file has it. */
function changeBetween(before: Values, after: Values): DescriptionChange {
  const old: Record<string, unknown> = fieldsOf(before);
  return Object.fromEntries(
    Object.entries(fieldsOf(after)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(old[name]),
    ),
  );
}

function DescriptionDialog({
  dataset,
  known,
  title,
}: {
  dataset: string;
  known: Description;
  title: string;
}): ReactNode {
  const before = valuesOf(known);
  const readable = known.files.filter(({ problem }) => !problem).map(({ name }) => name);
  const { values, field, set } = useForm({
    ...before,
    title: before.title || title,
    files: known.files.length > 0 ? readable : (['CITATION.cff'] as DescriptionFile[]),
  });
  const { files } = values;
  const write = async (): Promise<void> => {
    const { failures } = await call('dataset.setDescription', {
      dataset,
      files,
      ...changeBetween(before, values),
    });
    if (failures[0]) throw LadingError.from(failures[0]);
  };
  return (
    <FormDialog
      title="Describe this dataset"
      size="wide"
      submit="Write"
      canSubmit={files.length > 0 && values.title.trim() !== ''}
      aside={<span className="muted small">All else in these files is kept. Save them in Changes.</span>}
      onSubmit={write}
    >
      <TextField label="Title" autoFocus {...field('title')} />
      <AuthorFields {...field('authors')} />
      <FieldRow>
        <Select
          label="Licence"
          options={LICENCE_OPTIONS}
          hint={licenceNamed(values.licence)?.gist}
          {...field('licence')}
        />
        <TextField label="DOI" placeholder="10.12345/abc" {...field('doi')} />
      </FieldRow>
      {values.licence === OTHER && (
        <TextField
          label="Name of the licence"
          hint="CITATION.cff wants an SPDX identifier, or the web address of the terms."
          {...field('otherLicence')}
        />
      )}
      <TextField label="Summary" rows={3} {...field('description')} />
      <TextField label="Keywords" placeholder="With semicolons between them" {...field('keywords')} />
      <fieldset className="field">
        <legend>Write to</legend>
        <div className="overview-file-fields">
          {(Object.keys(PURPOSES) as DescriptionFile[]).map((name) => {
            const found = known.files.find((file) => file.name === name);
            return (
              <Checkbox
                key={name}
                label={found ? name : `${name} (new)`}
                hint={found?.problem ? `${found.problem.message} It is left as it is.` : PURPOSES[name]}
                disabled={!!found?.problem}
                value={files.includes(name)}
                onChange={(on) =>
                  set({ files: on ? [...files, name] : files.filter((other) => other !== name) })
                }
              />
            );
          })}
        </div>
      </fieldset>
    </FormDialog>
  );
}

/** `title` is suggested where no file states one. */
export async function openDescriptionForm(dataset: string, title = ''): Promise<void> {
  try {
    const known = await call('dataset.describe', { dataset });
    await openDialog(<DescriptionDialog dataset={dataset} known={known} title={title} />);
  } catch (error) {
    await showProblem('The description cannot be read', error);
  }
}
