import type { StorageSibling } from '@shared/contract/ria';
import { Warehouse } from 'lucide-react';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Dialog, FormDialog } from '../../ui/Dialog';
import { useCloseDialog } from '../../ui/dialogs';
import { Checkbox, Select, useForm } from '../../ui/fields';
import { Empty, Loaded } from '../../ui/status';

const TITLE = 'Pack content in a RIA store';

function PackForm({ dataset, siblings }: DatasetProps & { siblings: StorageSibling[] }): ReactNode {
  const { values, field } = useForm({
    sibling: siblings[0]?.name ?? '',
    removeLoose: true,
    recursive: false,
  });
  const url = siblings.find(({ name }) => name === values.sibling)?.url ?? '';
  const isWeb = url.startsWith('ria+http');
  const removeLoose = values.removeLoose && !isWeb;
  return (
    <FormDialog
      title={TITLE}
      submit="Pack"
      onSubmit={() => void runJob('ria.pack', { ...values, dataset: dataset.root, removeLoose })}
    >
      <p>
        Sends the content that is here, then gathers all of this dataset's files in the store into one 7z
        archive. It helps where the number of files is limited. Files can still be got one by one, but not
        removed.
      </p>
      <Select
        label="Storage sibling"
        options={Object.fromEntries(siblings.map(({ name }) => [name, name]))}
        hint={url}
        {...field('sibling')}
      />
      <Checkbox
        label="Remove the single files afterwards"
        hint={
          isWeb
            ? 'This store is read over HTTP, which needs them.'
            : 'Only once the archive has passed its test. Readers over HTTP and throwaway clones need them.'
        }
        disabled={isWeb}
        {...field('removeLoose')}
        value={removeLoose}
      />
      <Checkbox label="Include subdatasets" {...field('recursive')} />
    </FormDialog>
  );
}

export function PackDialog({ dataset }: DatasetProps): ReactNode {
  const close = useCloseDialog();
  const query = useQuery('ria.siblings', { dataset: dataset.root });
  const siblings = query.data?.siblings ?? [];
  if (siblings.length > 0) return <PackForm dataset={dataset} siblings={siblings} />;
  const add = (): void => {
    close();
    runCommand('sibling.add.ria');
  };
  return (
    <Dialog title={TITLE}>
      <Loaded query={query}>
        {() => (
          <Empty
            icon={Warehouse}
            title="No RIA store yet"
            action={
              <Button kind="primary" onClick={add}>
                Add a RIA store sibling…
              </Button>
            }
          >
            This dataset has no sibling that keeps its content in a RIA store.
          </Empty>
        )}
      </Loaded>
    </Dialog>
  );
}
