import type { Choice } from '@shared/contract/desktop';
import { ArrowUp, Database, File, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../engine/use-query';
import { Button, IconButton } from './Button';
import { Name } from './Name';
import './choose.css';
import { FormDialog } from './Dialog';
import { openDialog } from './dialogs';
import { TextField, type TextFieldProps } from './fields';

const ICONS = { dataset: Database, folder: Folder, file: File };

/** A served window's files are on the engine's machine, where the browser's own chooser cannot look. */
function Chooser({ kind, title, startAt, onChoose }: Choice & { onChoose(path: string): void }): ReactNode {
  const [typed, setTyped] = useState<string>();
  const [folder, setFolder] = useState(startAt ?? '~');
  const listing = useQuery('app.folder', { path: folder });
  const path = typed ?? listing.data?.path ?? folder;
  const enter = (next: string): void => {
    setTyped(undefined);
    setFolder(next);
  };
  const parent = listing.data?.parent;
  const entries = listing.data?.entries.filter((entry) => kind !== 'folder' || entry.kind !== 'file');
  const names = entries?.map(({ name }) => name);
  const type = (text: string): void => {
    setTyped(text);
    if (/[\\/]$/.test(text)) setFolder(text);
  };
  return (
    <FormDialog
      title={title}
      submit="Choose"
      canSubmit={kind === 'folder' || !!typed}
      onSubmit={() => onChoose(path)}
    >
      <TextField
        label="Path"
        mono
        autoFocus
        value={path}
        onChange={type}
        after={
          <IconButton
            icon={ArrowUp}
            label="Go up"
            disabled={!parent}
            onClick={() => parent && enter(parent)}
          />
        }
      />
      <div className="chooser">
        {listing.state === 'failed' && <p className="muted breaks">{listing.problem.message}</p>}
        {entries?.length === 0 && (
          <p className="muted">
            {kind === 'folder' ? 'There is no folder in this one.' : 'This folder is empty.'}
          </p>
        )}
        {entries?.map((entry) => {
          const Icon = ICONS[entry.kind];
          return (
            <button
              type="button"
              key={entry.name}
              className="row"
              onClick={() => (entry.kind === 'file' ? setTyped : enter)(entry.path)}
            >
              <Icon className={entry.kind === 'dataset' ? 'tone-accent' : 'muted'} aria-hidden />
              <Name name={entry.name} among={names} />
            </button>
          );
        })}
      </div>
    </FormDialog>
  );
}

/** Lets the user pick a folder or files on the engine's machine. Empty if they cancel. */
export async function choose(choice: Choice): Promise<string[]> {
  if (window.desktop) return window.desktop.request('choose', choice);
  const chosen: string[] = [];
  await openDialog(<Chooser {...choice} onChoose={(path) => chosen.push(path)} />);
  return chosen;
}

/** A file system path, typed or picked. */
export function PathField({ kind, ...field }: TextFieldProps & { kind: 'folder' | 'file' }): ReactNode {
  const browse = async (): Promise<void> => {
    const [path] = await choose({ kind, title: `Choose a ${kind}` });
    if (path) field.onChange(path);
  };
  return <TextField {...field} after={<Button onClick={browse}>Browse…</Button>} />;
}
