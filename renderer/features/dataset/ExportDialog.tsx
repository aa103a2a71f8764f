import type { Result } from '@shared/contract';
import type { ExportFormat } from '@shared/contract/dataset';
import { formatBytes, formatNumber, listOf, plural } from '@shared/format';
import { baseName, lastName } from '@shared/paths';
import type { ReactNode } from 'react';
import { UnknownSizes } from '../../domain/UnknownSizes';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import type { Selection } from '../../shell/feature';
import { machinePath, useHome } from '../../shell/session';
import { PathField } from '../../ui/choose';
import { FormDialog } from '../../ui/Dialog';
import { Checkbox, FieldRow, Select, TextField, useForm } from '../../ui/fields';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';

const FORMATS: Record<ExportFormat, string> = {
  folder: 'Folder',
  zip: 'Zip archive',
  'tar.gz': 'tar.gz archive',
  bagit: 'BagIt bag, with checksums',
};
const ENDINGS: Record<ExportFormat, string> = { folder: '', zip: '.zip', 'tar.gz': '.tar.gz', bagit: '' };
const NAMED = 3;

type Plan = Result<'dataset.exportPlan'>;

function some(paths: string[]): string {
  const names = paths.slice(0, NAMED).map(baseName);
  return listOf(paths.length > NAMED ? [...names, `${formatNumber(paths.length - NAMED)} more`] : names);
}

const fits = ({ missing, freeBytes }: Plan): boolean => freeBytes === null || missing.bytes <= freeBytes;

function ExportPlan({ plan }: { plan: Plan }): ReactNode {
  const { total, missing, unknownSizes, notInstalled, leftOut, links, unknown, unsaved } = plan;
  const warnings = [
    unsaved.length > 0 &&
      `The last saved version is exported. Save first to include the changes to ${some(unsaved)}.`,
    notInstalled > 0 &&
      `${plural(notInstalled, 'subdataset')} will be installed first. What is inside is not counted.`,
    leftOut > 0 && `${plural(leftOut, 'subdataset')} will be left out.`,
    links.length > 0 && `Links that lead to no file of the dataset will be left out: ${some(links)}.`,
  ];
  return (
    <>
      <Figures
        figures={{
          Files: formatNumber(total.files),
          Size: formatBytes(total.bytes),
          'To get first': formatBytes(missing.bytes),
        }}
      />
      {unknown.length > 0 && <Notice tone="bad">This version does not have {some(unknown)}.</Notice>}
      {!fits(plan) && (
        <Notice tone="bad">
          What has to be got first will not fit: the dataset’s disk has {formatBytes(plan.freeBytes ?? 0)}{' '}
          free. Choose fewer files.
        </Notice>
      )}
      <UnknownSizes files={unknownSizes} />
      {warnings.map(
        (warning) =>
          warning && (
            <Notice key={warning} tone="warn">
              {warning}
            </Notice>
          ),
      )}
    </>
  );
}

export function ExportDialog({ dataset, paths }: Selection): ReactNode {
  const only = paths?.length === 1 && paths[0] ? baseName(paths[0]) : undefined;
  const { values, field } = useForm({
    version: '',
    format: 'folder' as ExportFormat,
    folder: useHome(),
    name: undefined as string | undefined,
    recursive: true,
  });
  const { version, format, recursive } = values;
  const tags = useQuery('history.refs', { dataset }).data?.tags ?? [];
  const versions = Object.fromEntries([
    ['', 'Last saved'],
    ...tags.map(({ name }) => [`refs/tags/${name}`, name]),
  ]);
  const selection = { dataset, paths, recursive, revision: version || undefined };
  const plan = useQuery('dataset.exportPlan', selection);
  const shown = useSteady(plan);
  const ending = version ? versions[version].replaceAll('/', '-') : 'export';
  const name = values.name ?? `${only ?? lastName(dataset)}-${ending}`;
  const file = name.trim().endsWith(ENDINGS[format]) ? name.trim() : name.trim() + ENDINGS[format];
  const destination = machinePath(values.folder.trim(), file);
  const isReady = !!plan.data && fits(plan.data) && plan.data.unknown.length === 0;
  const submit = async (): Promise<void> => {
    // A name that is taken, or a disk that is too small, is said while the form is still there.
    await call('dataset.exportPlan', { ...selection, format, destination });
    runJob('dataset.export', { ...selection, format, destination });
  };
  return (
    <FormDialog
      title={`Export ${only ?? (paths ? plural(paths.length, 'item') : lastName(dataset))}`}
      submit="Export"
      canSubmit={isReady && name.trim() !== '' && values.folder.trim() !== ''}
      onSubmit={submit}
    >
      <p>The export holds ordinary files, which open without Lading, git or DataLad. It has no history.</p>
      <FieldRow>
        <Select label="As" options={FORMATS} {...field('format')} />
        <Select label="Version" options={versions} {...field('version')} />
      </FieldRow>
      <PathField kind="folder" label="In the folder" {...field('folder')} />
      <TextField label="Name" hint={destination} autoFocus {...field('name')} value={name} />
      <Loaded query={shown}>{(data) => <ExportPlan plan={data} />}</Loaded>
      {(shown.data?.holdsSubdatasets ?? shown.state === 'failed') && (
        <Checkbox label="Include subdatasets" {...field('recursive')} />
      )}
    </FormDialog>
  );
}
