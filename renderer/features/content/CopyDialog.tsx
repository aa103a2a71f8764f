import { formatBytes, formatNumber, plural } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';

export function CopyDialog({ dataset, paths }: { dataset: string; paths: string[] }): ReactNode {
  const [destination, setDestination] = useState('');
  const plan = useQuery('content.plan', { dataset, paths, recursive: true });
  return (
    <FormDialog
      title="Copy to another dataset"
      submit="Copy"
      canSubmit={destination.trim() !== ''}
      onSubmit={() =>
        void runJob('content.copy', { dataset, paths, destination: destination.trim(), create: true })
      }
    >
      <p>
        The files keep their paths, their metadata, their URLs and their places in RIA stores. Nothing is
        downloaded.
      </p>
      <PathField
        kind="folder"
        label="Destination"
        hint="A dataset, or a new or empty folder to make one in."
        autoFocus
        value={destination}
        onChange={setDestination}
      />
      <Loaded query={plan}>
        {({ present, missing, notInstalled }) => (
          <>
            <Figures
              figures={{
                'Annexed files': formatNumber(present.files + missing.files),
                'Copied now': formatBytes(present.bytes),
                'To get later': formatBytes(missing.bytes),
              }}
            />
            {notInstalled > 0 && (
              <Notice tone="warn">
                {plural(notInstalled, 'subdataset')} will be installed here first, without content.
              </Notice>
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}
