import type { Result } from '@shared/contract';
import { Plug } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Choices } from '../../ui/fields';
import { Empty, Loaded } from '../../ui/status';

type Remote = Omit<Result<'remote.list'>['remotes'][number], 'enabled'>;

const optionOf = ({ name, type, location }: Remote): [string, [string, string]] => [
  name,
  [name, location ? `${type} · ${location}` : type],
];

/** Enables `remote`, or one that the user picks, in the dataset and in each subdataset that knows it. */
export function EnableDialog({ dataset, remote }: { dataset: string; remote?: Remote }): ReactNode {
  const known = useQuery('remote.list', remote ? null : { dataset });
  const [picked, setPicked] = useState('');
  const [folder, setFolder] = useState(remote?.type === 'directory' ? remote.location : '');
  const notEnabled = known.data?.remotes.filter(({ enabled }) => !enabled) ?? [];
  const chosen = remote ?? notEnabled.find(({ name }) => name === picked) ?? notEnabled[0];
  const directory = chosen?.type === 'directory' ? folder.trim() : undefined;
  return (
    <FormDialog
      title={`Enable ${remote?.name ?? 'a special remote'}`}
      submit="Enable"
      canSubmit={chosen !== undefined && directory !== ''}
      onSubmit={() =>
        chosen && call('sibling.enable', { dataset, name: chosen.name, recursive: true, directory })
      }
    >
      {!remote && (
        <Loaded query={known}>
          {({ remotes }) =>
            chosen ? (
              <Choices
                label="Known to the dataset"
                options={Object.fromEntries(notEnabled.map(optionOf))}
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
      )}
      {directory !== undefined && (
        <PathField
          kind="folder"
          label="Folder"
          hint="Where it lies on this machine."
          mono
          autoFocus={remote !== undefined}
          value={folder}
          onChange={setFolder}
        />
      )}
      {remote && directory === undefined && (
        <p className="breaks">
          This clone will get content from {remote.location || remote.name}, with the {remote.type} settings
          that the dataset records.
        </p>
      )}
    </FormDialog>
  );
}
