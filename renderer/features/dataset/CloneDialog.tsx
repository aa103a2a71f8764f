import { folderNameFor } from '@shared/address';
import type { Params } from '@shared/contract';
import { LadingError } from '@shared/errors';
import { publicDataset, type Resolved } from '@shared/pasted';
import { Telescope } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../../engine/client';
import { useQuery } from '../../engine/use-query';
import { useSettled } from '../../engine/use-steady';
import { services } from '../../shell/feature';
import { machinePath, openDataset, useHome, useOpened } from '../../shell/session';
import { Button } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, Choices, Disclosure, FieldRow, TextField, useForm } from '../../ui/fields';
import { cloneAndRemember } from './IncompleteClone';
import { depthOf, SubdatasetFields } from './SubdatasetFields';

const RECKLESS = {
  '': ['Independent', 'Its own copy of whatever you get.'],
  auto: ['Hard links (auto)', 'Takes no more room on the same disk. Does not count as a copy.'],
  ephemeral: ['Throwaway (ephemeral)', "Uses a local source's content in place. Nothing can be dropped."],
  'shared-group': ['Shared with your group', 'Its members may change it. Does not count as a copy.'],
  'shared-all': ['Shared with everyone', 'As for a group, and all users of this machine may read it.'],
} satisfies Record<string, [label: string, hint: string]>;

async function cloneAll(orders: Params<'dataset.clone'>[], open: boolean): Promise<void> {
  const outcomes = await Promise.allSettled(orders.map(cloneAndRemember));
  const failed = outcomes.find((outcome) => outcome.status === 'rejected');
  if (failed) throw failed.reason;
  if (open && orders[0]) await openDataset(orders[0].destination);
}

/** What will be cloned, where that is not plain from what was typed. */
function meaningOf(typed: string, resolved: Resolved | undefined, branch: string): string | undefined {
  const version = branch || resolved?.version;
  if (!resolved) return undefined;
  if (resolved.source === typed && !typed.includes('/') && publicDataset(typed))
    return `${typed} is a folder or a name of yours on this machine. For the public dataset, paste its page.`;
  if (resolved.source === typed && !version) return undefined;
  return `Clones ${resolved.source}${version ? `, version ${version}` : ''}.`;
}

/** `into` starts it as "add a subdataset" in that folder of the open dataset. */
export function CloneDialog({
  source = '',
  folder,
  into,
  version = '',
}: {
  source?: string;
  folder?: string;
  into?: string;
  version?: string;
}): ReactNode {
  const dataset = useOpened()?.dataset;
  const home = useHome();
  const { values, field, set } = useForm({
    source,
    folder: dataset && into !== undefined ? machinePath(dataset.root, into) : (folder ?? home),
    name: '',
    register: into !== undefined,
    description: '',
    branch: version,
    reckless: '' as keyof typeof RECKLESS,
    recursive: false,
    depth: '',
    withContent: false,
  });
  const sources = values.source
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  const [only = ''] = sources.length === 1 ? sources : [];
  const settled = useSettled(only);
  const resolving = useQuery('source.resolve', settled ? { text: settled } : null);
  const resolved = settled === only ? resolving.data : undefined;
  const submit = async (): Promise<void> => {
    const suggested = await Promise.all(sources.map((text) => call('source.resolve', { text })));
    const names = suggested.map(({ name }) => (only && values.name.trim()) || name);
    if (names.includes('') || new Set(names).size < names.length) {
      throw new LadingError(
        'bad-params',
        'Each source needs a folder name of its own. Clone them one by one, and name each.',
      );
    }
    const orders = suggested.map((one, index) => ({
      source: one.source,
      destination: machinePath(values.folder, names[index] ?? ''),
      into: values.register ? dataset?.root : undefined,
      description: values.description.trim() || undefined,
      branch: values.branch.trim() || (one.source !== sources[index] && one.version) || undefined,
      reckless: values.reckless || undefined,
      recursive: values.recursive,
      depth: depthOf(values),
      withContent: values.withContent,
    }));
    return cloneAll(orders, !values.register);
  };
  return (
    <FormDialog
      title="Clone a dataset"
      submit="Clone"
      canSubmit={sources.length > 0 && values.folder !== ''}
      onSubmit={submit}
      aside={
        <Button
          icon={Telescope}
          disabled={!only}
          onClick={() =>
            services['source.look'](only, {
              version: values.branch.trim() || undefined,
              onClone: (branch = '') => set({ branch }),
            })
          }
        >
          Look inside
        </Button>
      }
    >
      <TextField
        label="Source"
        rows={Math.max(2, Math.min(5, sources.length))}
        autoFocus
        placeholder="ds000030, DANDI:000003, a DOI, a web page, user@host:path, ria+ssh://…#~alias, ///name, or a folder"
        hint={
          meaningOf(only, resolved, values.branch.trim()) ?? 'For several datasets, put one on each line.'
        }
        {...field('source')}
      />
      <PathField kind="folder" label="Into folder" {...field('folder')} />
      {sources.length <= 1 && (
        <TextField label="Name" placeholder={resolved?.name ?? folderNameFor(only)} {...field('name')} />
      )}
      {dataset && (
        <Checkbox
          label={`Register as a subdataset of ${dataset.name}`}
          value={values.register}
          onChange={(register) => set({ register, folder: register ? dataset.root : home })}
        />
      )}
      <SubdatasetFields label="Install its subdatasets too" values={values} set={set} />
      <Disclosure label="More options">
        <FieldRow>
          <TextField
            label="Branch, tag or commit"
            placeholder={resolved?.version ?? "The source's own"}
            {...field('branch')}
          />
          <TextField
            label="Description of this copy"
            placeholder="Such as: my laptop"
            {...field('description')}
          />
        </FieldRow>
        <Choices label="Kind of clone" options={RECKLESS} {...field('reckless')} />
      </Disclosure>
    </FormDialog>
  );
}
