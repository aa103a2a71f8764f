import { joinPath, lastName } from '@shared/paths';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, TextField, useForm } from '../../ui/fields';

function nameIn(url: string): string {
  try {
    return lastName(decodeURIComponent(new URL(url).pathname)).replace('/', '');
  } catch {
    return '';
  }
}

export function AddUrlDialog({ dataset, folder }: { dataset: string; folder: string }): ReactNode {
  const { values, field, set } = useForm({
    url: '',
    typed: null as string | null,
    fast: false,
    withLogins: false,
  });
  const { url, fast, withLogins } = values;
  const path = values.typed ?? (nameIn(url) && joinPath(folder, nameIn(url)));
  return (
    <FormDialog
      title="Add a file from a URL"
      submit="Add"
      canSubmit={url.trim() !== '' && path !== ''}
      onSubmit={() => void runJob('import.addUrl', { dataset, url, path, fast, withLogins })}
    >
      <TextField
        label="URL"
        mono
        autoFocus
        placeholder="https://"
        hint="The dataset remembers it, so every clone can get the file from there."
        {...field('url')}
      />
      <TextField label="Save as" mono value={path} onChange={(typed) => set({ typed })} />
      <Checkbox
        label="Do not download it now"
        hint="Without a download there is no checksum, so a later change at the URL can go unseen."
        {...field('fast')}
      />
      <Checkbox label="The server needs a login" {...field('withLogins')} />
    </FormDialog>
  );
}
