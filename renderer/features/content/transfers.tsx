import type { ContentPlan } from '@shared/contract/content';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { baseName } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { ChecksumField, UrlWarning } from '../../domain/standing';
import { UnknownSizes } from '../../domain/UnknownSizes';
import { call } from '../../engine/client';
import { oncePerDoubleClick } from '../../engine/double-click';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { Selection } from '../../shell/feature';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox } from '../../ui/fields';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';

const LARGE = { bytes: 500e6, files: 500 };

/** A dialog opened from the palette or a search hides what it is about. */
function titleOf(verb: string, { paths }: Selection): string {
  if (!paths) return `${verb} all content`;
  return `${verb} ${paths.length === 1 ? baseName(paths[0] ?? '') : plural(paths.length, 'item')}`;
}

const fits = ({ missing, freeBytes }: ContentPlan): boolean =>
  freeBytes === null || missing.bytes <= freeBytes;

/** Files, bytes and room, before a get. */
export function GetPlan({ plan }: { plan: ContentPlan }): ReactNode {
  const { missing, freeBytes, unknownSizes, notInstalled } = plan;
  const free = freeBytes === null ? 'unknown' : formatBytes(freeBytes);
  return (
    <>
      <Figures
        figures={{
          Files: formatNumber(missing.files),
          'To get': formatBytes(missing.bytes),
          'Free on this disk': free,
        }}
      />
      {!fits(plan) && (
        <Notice tone="bad">
          This will not fit: {formatBytes(missing.bytes - (freeBytes ?? 0))} more room is needed. Choose fewer
          files.
        </Notice>
      )}
      <UnknownSizes files={unknownSizes} />
      {notInstalled > 0 && (
        <Notice tone="warn">
          {plural(notInstalled, 'subdataset')} will be installed first. What is inside is not counted.
        </Notice>
      )}
    </>
  );
}

function GetDialog({ selection }: { selection: Selection }): ReactNode {
  const [recursive, setRecursive] = useState(true);
  const plan = useQuery('content.plan', { ...selection, recursive });
  return (
    <FormDialog
      title={titleOf('Get', selection)}
      submit="Get"
      canSubmit={!!plan.data && fits(plan.data)}
      onSubmit={() => void runJob('content.get', { ...selection, recursive })}
    >
      <Loaded query={plan}>{(data) => <GetPlan plan={data} />}</Loaded>
      <Checkbox label="Include subdatasets" value={recursive} onChange={setRecursive} />
    </FormDialog>
  );
}

async function getOrPlan(selection: Selection): Promise<void> {
  // If there is no plan, the dialog asks again and shows why.
  const plan = await call('content.plan', { ...selection, recursive: true }).catch(() => null);
  const small =
    plan &&
    fits(plan) &&
    plan.notInstalled === 0 &&
    plan.missing.bytes < LARGE.bytes &&
    plan.missing.files < LARGE.files;
  if (small) await runJob('content.get', { ...selection, recursive: true });
  else await openDialog(<GetDialog selection={selection} />);
}

export function getContent(selection: Selection): Promise<void> {
  return oncePerDoubleClick(['get', selection], () => getOrPlan(selection));
}

function DropDialog({ selection }: { selection: Selection }): ReactNode {
  const params = { ...selection, recursive: true };
  const [checksum, setChecksum] = useState(true);
  const plan = useQuery('content.plan', params);
  return (
    <FormDialog
      title={titleOf('Drop', selection)}
      submit="Drop"
      canSubmit={!!plan.data?.present.files}
      onSubmit={() => void runJob('content.drop', { ...params, checksum })}
    >
      <p>
        The files stay listed, and you can get them again. Each is dropped only after another copy has been
        verified.
      </p>
      <Loaded query={plan}>
        {({ present, onlyHere, urlOnly }) => (
          <>
            <Figures
              figures={{
                'Files here': formatNumber(present.files),
                'Frees up to': formatBytes(present.bytes - onlyHere.bytes),
              }}
            />
            {present.files === 0 && (
              <Notice>None of this content is here, so there is nothing to drop.</Notice>
            )}
            {onlyHere.files > 0 && (
              <Notice tone="warn">
                {plural(onlyHere.files, 'file has', 'files have')} no other copy within reach and will be
                kept.
              </Notice>
            )}
            {urlOnly.files > 0 && <UrlWarning files={urlOnly.files} />}
            {present.files > onlyHere.files && (
              <ChecksumField
                label="Checksum each copy that is relied on"
                value={checksum}
                onChange={setChecksum}
              />
            )}
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}

export function dropContent(selection: Selection): Promise<void> {
  return openDialog(<DropDialog selection={selection} />);
}
