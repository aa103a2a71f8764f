import { formatBytes, formatNumber, plural } from '@shared/format';
import { type ReactNode, useState } from 'react';
import { ChecksumField, UrlWarning } from '../../domain/standing';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox } from '../../ui/fields';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';
import { amountIn, total } from './totals';

function FreeDialog({ dataset, path }: { dataset: string; path?: string }): ReactNode {
  const [onlyOld, setOnlyOld] = useState(false);
  const [checksum, setChecksum] = useState(true);
  const safety = useQuery('storage.safety', { dataset });
  const datasets = safety.data?.datasets.filter((one) => one.path === (path ?? one.path)) ?? [];
  const spare = onlyOld ? amountIn(datasets, 'oldFreeable') : amountIn(datasets, 'freeable', 'oldFreeable');
  const kept = amountIn(datasets, 'here').files - amountIn(datasets, 'freeable', 'oldFreeable').files;
  const atUrls = total(datasets, ({ urlOnly }) => (onlyOld ? urlOnly.old : urlOnly.files));
  const free = (): void =>
    void runJob('storage.free', {
      dataset,
      paths: path === undefined ? undefined : [path],
      only: onlyOld ? 'old-versions' : undefined,
      checksum,
    });
  return (
    <FormDialog
      title={path ? `Free up space in ${path}` : 'Free up space'}
      submit="Free up space"
      canSubmit={spare.files > 0}
      onSubmit={free}
    >
      <p>
        Each file is dropped only after another copy has been verified. It stays listed, and you can get it
        again.
      </p>
      <Loaded query={safety}>
        {({ freeBytes }) => (
          <>
            <Figures
              figures={{
                Files: formatNumber(spare.files),
                Frees: formatBytes(spare.bytes),
                ...(freeBytes !== null && { 'Free afterwards': formatBytes(freeBytes + spare.bytes) }),
              }}
            />
            {spare.files + kept === 0 && <Notice>There is no content here to drop.</Notice>}
            {kept > 0 && (
              <Notice tone="warn">
                {plural(kept, 'file has', 'files have')} no other copy within reach and will be kept.
              </Notice>
            )}
            {atUrls > 0 && <UrlWarning files={atUrls} />}
            {spare.files > 0 && (
              <ChecksumField
                label="Checksum each copy that is relied on"
                value={checksum}
                onChange={setChecksum}
              />
            )}
            {amountIn(datasets, 'oldFreeable').files > 0 && (
              <Checkbox label="Only old versions" value={onlyOld} onChange={setOnlyOld} />
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}

/** `path` names one dataset of the hierarchy; without it, all. */
export function openFreeSpace(dataset: string, path?: string): Promise<void> {
  return openDialog(<FreeDialog dataset={dataset} path={path} />);
}
