import type { Report } from '@shared/contract/common';
import { LadingError } from '@shared/errors';
import { baseName, cleanPath, joinPath, parentPath } from '@shared/paths';
import { ArrowUp, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { nameOf, pathsOf } from '../../domain/items';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { Item } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { choose } from '../../ui/choose';
import { confirm, FormDialog } from '../../ui/Dialog';
import { TextField } from '../../ui/fields';

const FOLDERS_OFFERED = 24;

/** For a dialog that stays open to show a job's first failure. */
export async function orThrow(job: Promise<Report>): Promise<void> {
  const [failure] = (await job).failures;
  if (failure) throw LadingError.from(failure);
}

export async function addFiles(dataset: string, sources: string[], folder: string): Promise<void> {
  if (sources.length === 0) return;
  await runJob('files.add', { dataset, sources, folder });
  if (folder !== '') services.expandFolder(folder);
}

export async function chooseFiles(
  dataset: string,
  folder: string,
  kind: 'files' | 'folder' = 'files',
): Promise<void> {
  await addFiles(
    dataset,
    await choose({ kind, title: kind === 'files' ? 'Add files' : 'Add a folder' }),
    folder,
  );
}

export async function deleteItems(dataset: string, items: Item[]): Promise<void> {
  const body = 'Saved versions stay in the history. You can bring it back from Changes, under Discarded.';
  if (await confirm({ title: `Delete ${nameOf(items)}?`, body, submit: 'Delete', danger: true }))
    await runJob('files.delete', { dataset, paths: pathsOf(items) });
}

export function RenameDialog({ dataset, item }: { dataset: string; item: Item }): ReactNode {
  const [name, setName] = useState(item.name);
  const rename = async (): Promise<void> => {
    const to = cleanPath(joinPath(parentPath(item.path), name));
    await orThrow(call('files.move', { dataset, moves: [{ from: item.path, to }] }));
    services.revealFile(to);
  };
  return (
    <FormDialog
      title={`Rename ${item.name}`}
      submit="Rename"
      canSubmit={name !== '' && name !== item.name}
      onSubmit={rename}
    >
      <TextField label="New name" autoFocus value={name} onChange={setName} />
    </FormDialog>
  );
}

export function MoveDialog({ dataset, items }: { dataset: string; items: Item[] }): ReactNode {
  const [folder, setFolder] = useState(parentPath(items[0]?.path ?? ''));
  const inside = useQuery('tree.list', { dataset, path: folder }).data?.entries ?? [];
  const folders = inside
    .filter(({ kind, installed, name }) => (kind === 'folder' || installed) && !name.startsWith('.'))
    .map(({ name }) => joinPath(folder.replace(/\/$/, ''), name))
    .filter((path) => !items.some((item) => item.path === path));
  const move = async (): Promise<void> => {
    const moves = items.map(({ path, name }) => ({ from: path, to: cleanPath(joinPath(folder, name)) }));
    await orThrow(call('files.move', { dataset, moves }));
    services.revealFile(moves[0]?.to ?? '');
  };
  return (
    <FormDialog
      title={`Move ${nameOf(items)}`}
      submit="Move"
      canSubmit={items.some(({ path }) => parentPath(path) !== folder)}
      onSubmit={move}
    >
      <TextField
        label="To folder"
        autoFocus
        placeholder="The top of the dataset"
        hint="A folder that does not exist is made."
        value={folder}
        onChange={setFolder}
      />
      <div className="row wrap">
        {folder !== '' && (
          <Button small icon={ArrowUp} onClick={() => setFolder(parentPath(folder))}>
            Up
          </Button>
        )}
        {folders.slice(0, FOLDERS_OFFERED).map((path) => (
          <Button small key={path} icon={Folder} onClick={() => setFolder(path)}>
            {baseName(path)}
          </Button>
        ))}
      </div>
    </FormDialog>
  );
}
