import { Plug } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../engine/client';
import { useQuery } from '../engine/use-query';
import { PathField } from '../ui/choose';
import { FormDialog } from '../ui/Dialog';
import { Choices } from '../ui/fields';
import { Empty, Loaded } from '../ui/status';

export function EnableRemoteDialog({ dataset }: { dataset: string }): ReactNode {
  const known = useQuery('remote.list', { dataset }, { once: true });
  const [picked, setPicked] = useState('');
  const [folder, setFolder] = useState('');
  const dormant = known.data?.remotes.filter(({ enabled }) => !enabled) ?? [];
  const chosen = dormant.find(({ name }) => name === picked) ?? dormant[0];
  const isFolder = chosen?.type === 'directory';
  const options = Object.fromEntries(
    dormant.map(({ name, type, location }): [string, [string, string]] => [
      name,
      [name, location ? `${type} · ${location}` : type],
    ]),
  );
  return (
    <FormDialog
      title="Enable a special remote"
      submit="Enable"
      canSubmit={chosen !== undefined && (!isFolder || folder !== '')}
      onSubmit={() =>
        chosen &&
        call('remote.enable', { dataset, name: chosen.name, directory: isFolder ? folder : undefined })
      }
    >
      <Loaded query={known}>
        {({ remotes }) =>
          chosen ? (
            <Choices
              label="Known to the dataset"
              options={options}
              value={chosen.name}
              onChange={setPicked}
            />
          ) : (
            <Empty icon={Plug} title="Nothing to enable">
              {remotes.length > 0
                ? 'Every special remote of this dataset is enabled here.'
                : 'This dataset knows no special remote.'}
            </Empty>
          )
        }
      </Loaded>
      {isFolder && (
        <PathField
          kind="folder"
          label="Folder"
          hint="Where it lies on this machine."
          value={folder}
          onChange={setFolder}
        />
      )}
    </FormDialog>
  );
}
