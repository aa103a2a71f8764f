import { EDITABLE_BYTES } from '@shared/contract/files';
import { LadingError } from '@shared/errors';
import { cleanPath, joinPath } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { cached, queryOf } from '../../engine/query-cache';
import type { Item } from '../../shell/feature';
import { useSession } from '../../shell/session';
import { Button } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { TextField } from '../../ui/fields';
import { Notice } from '../../ui/status';
import { confirmDiscard, keyOf, loadDrafts, useDrafts } from './drafts';

/** Anything else may be text, which only reading it can tell. */
const BINARY =
  /\.(gz|bz2|xz|zst|zip|7z|tar|tgz|nii|mgz|mgh|dcm|mat|h5|hdf5|nwb|npy|npz|pkl|rds|parquet|edf|bdf|fif|eeg|png|jpe?g|gif|tiff?|webp|bmp|pdf|docx?|xlsx?|pptx?|od[tsp]|wav|flac|mp[34]|ogg|avi|mov|mkv|sif|bin|so|exe)$/i;

export function mayBeEditable({ kind, name, path, size, content }: Item, dataset: string): boolean {
  if (kind !== 'file' || content === 'absent' || (size ?? 0) > EDITABLE_BYTES || BINARY.test(name))
    return false;
  const facts = cached(queryOf('preview.facts', { dataset, path }))?.data;
  // An empty file is of no kind.
  return !facts?.size || !(facts.format || facts.kind === 'other');
}

export async function editFile(path: string, start?: string): Promise<void> {
  const { root } = useSession.getState();
  const [{ Editor }] = await Promise.all([import('./Editor'), loadDrafts()]);
  if (root === null || useDrafts.getState().editing !== null) return;
  useDrafts.setState({ editing: path });
  await openDialog(<Editor root={root} path={path} start={start} />);
  useDrafts.setState({ editing: null });
  await loadDrafts();
}

export function NewFileDialog({ dataset, folder }: { dataset: string; folder: string }): ReactNode {
  const [name, setName] = useState('');
  const begin = async (): Promise<void> => {
    const path = cleanPath(joinPath(folder, name.trim()));
    const { version } = await call('files.readText', { dataset, path });
    if (version !== null)
      throw new LadingError('path-taken', `There is already a file ${path}. Choose another name.`);
    editFile(path);
  };
  return (
    <FormDialog title="New text file" submit="Continue" canSubmit={name.trim() !== ''} onSubmit={begin}>
      <TextField
        label="File name"
        autoFocus
        placeholder="README.md"
        hint={`It is made in ${folder || 'the top of the dataset'}. A folder that does not exist is made too.`}
        value={name}
        onChange={setName}
      />
    </FormDialog>
  );
}

/** The way back to text that was typed and left. */
export function UnfinishedEdits(): ReactNode {
  const root = useSession((session) => session.root);
  const drafts = useDrafts((all) => all.drafts);
  const editing = useDrafts((all) => all.editing);
  const unkept = useDrafts((all) => all.unkept);
  return drafts
    .filter((draft) => draft.root === root && draft.file !== editing)
    .map((draft) => (
      <Notice
        key={draft.file}
        tone={unkept[keyOf(draft)] ? 'warn' : 'accent'}
        action={
          <div className="row">
            <Button small onClick={() => editFile(draft.file)}>
              Go on editing
            </Button>
            <Button small kind="quiet" onClick={() => confirmDiscard(draft)}>
              Discard…
            </Button>
          </div>
        }
      >
        <p className="breaks">
          {unkept[keyOf(draft)]
            ? `Your edits to ${draft.file} are only in this window, and are lost if it closes.`
            : `Your edits to ${draft.file} are kept, but not written to the file yet.`}
        </p>
      </Notice>
    ));
}
