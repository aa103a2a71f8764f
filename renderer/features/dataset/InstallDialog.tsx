import { plural } from '@shared/format';
import type { ReactNode } from 'react';
import { scopeOf } from '../../domain/items';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { Item } from '../../shell/feature';
import { FormDialog } from '../../ui/Dialog';
import { useForm } from '../../ui/fields';
import { IfFailed } from '../../ui/status';
import { depthOf, SubdatasetFields } from './SubdatasetFields';

/** Installs the subdatasets at or under `items`, or all of the dataset's. */
export function InstallDialog({ dataset, items }: { dataset: string; items: Item[] }): ReactNode {
  const paths = scopeOf(items);
  const { values, set } = useForm({ recursive: false, depth: '', withContent: false });
  const plan = useQuery('content.plan', { dataset, paths, recursive: true });
  const missing = plan.data?.notInstalled;
  const install = async (): Promise<void> => {
    const selection = { dataset, paths, recursive: values.recursive, depth: depthOf(values) };
    if (!(await runJob('dataset.install', selection)) || !values.withContent) return;
    // A folder stands for the subdatasets in it, one level down.
    const named = items.length > 0 && items.every(({ kind }) => kind === 'subdataset');
    await runJob(
      'content.get',
      values.recursive || named ? selection : { ...selection, recursive: true, depth: 1 },
    );
  };
  return (
    <FormDialog title="Install subdatasets" submit="Install" onSubmit={() => void install()}>
      <IfFailed query={plan} heading="The subdatasets cannot be counted" />
      <p hidden={plan.state === 'failed'}>
        {missing === undefined
          ? 'Counting…'
          : missing === 0
            ? 'There is no subdataset left to install here.'
            : `${plural(missing, 'subdataset is', 'subdatasets are')} not installed here.`}
      </p>
      <SubdatasetFields label="Install the subdatasets inside them too" values={values} set={set} />
    </FormDialog>
  );
}
