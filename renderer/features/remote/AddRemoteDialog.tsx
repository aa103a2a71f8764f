import type { Params } from '@shared/contract';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { Segmented } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Disclosure, FieldRow, TextField, useForm } from '../../ui/fields';

type RemoteType = Params<'remote.add'>['type'];

const TYPES: Record<RemoteType, string> = { directory: 'Folder', rsync: 'rsync', S3: 'S3', webdav: 'WebDAV' };

const LOCATIONS: Record<RemoteType, { label: string; placeholder: string; hint: string }> = {
  directory: { label: 'Folder', placeholder: '', hint: 'On a removable disk or a network share, say.' },
  rsync: { label: 'Target', placeholder: 'user@host:path', hint: 'The server needs rsync, and no git.' },
  S3: {
    label: 'Bucket',
    placeholder: 'bucket, or bucket/prefix',
    hint: 'It is made if it does not exist. You are asked for the keys next.',
  },
  webdav: {
    label: 'Address',
    placeholder: 'https://cloud.example.org/remote.php/dav/files/me/study',
    hint: 'A folder on Nextcloud, ownCloud or the like. You are asked for the login next.',
  },
};

export function AddRemoteDialog({ dataset }: { dataset: string }): ReactNode {
  const { values, field, set } = useForm({
    type: 'directory' as RemoteType,
    name: '',
    location: '',
    endpoint: '',
    region: '',
    encrypt: false,
    chunk: '',
    autoEnable: false,
  });
  const { type } = values;
  const [name, location] = [values.name.trim(), values.location.trim()];
  const endpoint = values.endpoint.trim().replace(/^(?!https?:\/\/)(?=.)/, 'https://');
  const submit = (): Promise<unknown> =>
    call('remote.add', {
      dataset,
      name,
      type,
      location,
      ...(type === 'S3' && { endpoint: endpoint || undefined, region: values.region.trim() || undefined }),
      encryption: values.encrypt ? 'shared' : 'none',
      chunkMiB: Math.ceil(Number(values.chunk)) || undefined,
      autoEnable: type !== 'directory' && values.autoEnable,
    });
  return (
    <FormDialog title="Add storage" submit="Add" canSubmit={name !== '' && location !== ''} onSubmit={submit}>
      <p className="muted">A special remote holds the content of files, but not the dataset's history.</p>
      <div className="row">
        <Segmented
          label="Kind"
          options={TYPES}
          value={type}
          onChange={(next) => set({ type: next, location: '' })}
        />
      </div>
      <TextField label="Name" autoFocus placeholder="backup" {...field('name')} />
      {type === 'directory' ? (
        <PathField kind="folder" {...LOCATIONS[type]} {...field('location')} />
      ) : (
        <TextField {...LOCATIONS[type]} {...field('location')} />
      )}
      {type === 'S3' && (
        <FieldRow>
          <TextField label="Server" placeholder="Amazon" {...field('endpoint')} />
          <TextField label="Region" placeholder="us-east-1" {...field('region')} />
        </FieldRow>
      )}
      <Disclosure label="More options">
        <Checkbox
          label="Encrypt the content"
          hint="Anyone with a clone of the dataset can decrypt it; the storage's owner cannot. Needs gpg."
          {...field('encrypt')}
        />
        {type !== 'directory' && <Checkbox label="Enable it in every new clone" {...field('autoEnable')} />}
        <TextField
          label="Store in pieces of (MiB)"
          type="number"
          placeholder="Whole files"
          hint="An interrupted upload then goes on from the last piece."
          {...field('chunk')}
        />
      </Disclosure>
    </FormDialog>
  );
}
