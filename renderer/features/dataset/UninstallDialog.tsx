import type { Loss } from '@shared/contract/storage';
import { LadingError } from '@shared/errors';
import { formatBytes, formatNumber, listOf, plural } from '@shared/format';
import { baseName } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { ChecksumField } from '../../domain/standing';
import { call } from '../../engine/client';
import { useCheckedQuery } from '../../engine/use-query';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { TextField } from '../../ui/fields';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';
import { Losses } from './Losses';

const ACTIONS = {
  uninstall: [
    'Uninstall',
    'Deletes the clone from this disk. It stays listed as a subdataset, and you can install it again.',
  ],
  remove: ['Remove', 'Deletes the clone from this disk, takes it out of its superdataset, and saves that.'],
} as const;

interface Request {
  dataset: string;
  paths: string[];
  action: keyof typeof ACTIONS;
}

function UninstallDialog({ dataset, paths, action }: Request): ReactNode {
  const [verb, explanation] = ACTIONS[action];
  const { query: preview, isOutdated } = useCheckedQuery('storage.losses', { dataset, paths });
  const [checksum, setChecksum] = useState(true);
  const [typed, setTyped] = useState('');
  // The job asks the siblings and reads every byte, so it may find more than the preview.
  const [refusal, setRefusal] = useState<Loss[] | null>(null);
  const name = paths.length === 1 ? baseName(paths[0] ?? '') : null;
  const losses = refusal?.length ? refusal : (preview.data?.losses ?? []);
  const isHeldBack = losses.length > 0 || refusal !== null;
  const override = isHeldBack && typed === name ? typed : undefined;
  const submit = async (): Promise<void> => {
    const accepted = losses.map(({ path, text }) => ({ path, text }));
    const report = await call(`dataset.${action}`, {
      dataset,
      paths,
      recursive: true,
      override,
      accepted,
      checksum,
    });
    const [failure] = report.failures;
    setRefusal(report.losses ?? (failure?.code === 'unsafe-uninstall' ? [] : null));
    setTyped('');
    if (!failure) return;
    if (!report.losses) throw LadingError.from(failure);
    throw new LadingError(
      failure.code,
      `${failure.path} was kept. The full check found what is listed above.`,
      {
        detail: failure.message,
      },
    );
  };
  return (
    <FormDialog
      title={`${verb} ${name ?? plural(paths.length, 'subdataset')}`}
      submit={verb}
      danger={isHeldBack || action === 'remove'}
      // After a refusal, another attempt without the name checks again.
      canSubmit={!!preview.data && (override === undefined ? preview.data.losses.length === 0 : !isOutdated)}
      onSubmit={submit}
    >
      <p>{explanation}</p>
      <Loaded query={preview}>
        {({ notes, recordedOnly, datasets, content }) => (
          <>
            <Figures
              figures={{
                Datasets: formatNumber(datasets),
                'Files here': formatNumber(content.files),
                Frees: formatBytes(content.bytes),
              }}
            />
            {losses.length > 0 && (
              <Losses
                dataset={dataset}
                paths={paths}
                losses={losses}
                notes={notes}
                onChanged={() => setRefusal(null)}
              />
            )}
            {!isHeldBack && datasets > 0 && (
              <Notice tone={recordedOnly.length > 0 ? 'plain' : 'good'}>
                {recordedOnly.length > 0
                  ? `Going by what was last seen of ${listOf(recordedOnly)}, everything in it is on a sibling.`
                  : 'Everything in it is on a sibling.'}{' '}
                That is checked in full before anything is deleted.
              </Notice>
            )}
            {content.files > 0 && (
              <ChecksumField
                label="Checksum each copy that is relied on"
                value={checksum}
                onChange={setChecksum}
              />
            )}
          </>
        )}
      </Loaded>
      {isHeldBack &&
        (name ? (
          <TextField label={`To lose it all the same, type ${name}`} mono value={typed} onChange={setTyped} />
        ) : (
          <p className="muted">To go ahead all the same, choose one subdataset at a time.</p>
        ))}
    </FormDialog>
  );
}

export function openUninstall(request: Request): Promise<void> {
  return openDialog(<UninstallDialog {...request} />);
}
