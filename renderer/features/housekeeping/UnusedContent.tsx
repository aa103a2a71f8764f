import type { Unused } from '@shared/contract/housekeeping';
import { formatAge, formatBytes, formatNumber, plural } from '@shared/format';
import { CircleMinus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Checkbox } from '../../ui/fields';
import { LongList } from '../../ui/LongList';
import { Figures, Section } from '../../ui/layout';
import { Badge, Loaded, Notice } from '../../ui/status';

const idOf = ({ subdataset, key }: Unused): string => `${subdataset}\0${key}`;
const sizeOf = (list: Unused[]): string => formatBytes(list.reduce((sum, { size }) => sum + size, 0));

function DropUnusedDialog({ dataset, chosen }: { dataset: string; chosen: Unused[] }): ReactNode {
  const [allowLoss, setAllowLoss] = useState(false);
  const last = chosen.filter(({ copies }) => copies === 0);
  const saved = last.filter(({ was }) => was).length;
  const dropped = allowLoss ? chosen : chosen.filter(({ copies }) => copies > 0);
  const content = dropped.map(({ subdataset, key }) => ({ subdataset, key }));
  return (
    <FormDialog
      title="Drop unused content"
      submit={allowLoss ? 'Drop for good' : 'Drop'}
      danger={allowLoss}
      canSubmit={dropped.length > 0}
      onSubmit={() => void runJob('housekeeping.dropUnused', { dataset, content, allowLoss })}
    >
      <Figures figures={{ Versions: formatNumber(dropped.length), Frees: sizeOf(dropped) }} />
      {last.length > 0 && (
        <Notice tone={allowLoss ? 'bad' : 'warn'}>
          <p>
            {plural(last.length, 'version has', 'versions have')} no other known copy, and will be{' '}
            {allowLoss ? 'lost for good' : 'kept'}.
            {saved > 0 &&
              ` Earlier saved states use ${saved === last.length ? (saved === 1 ? 'it' : 'them') : `${formatNumber(saved)} of them`}, and cannot be restored or rerun otherwise.`}
          </p>
        </Notice>
      )}
      <Checkbox
        label="Drop even the last copy"
        hint="Other copies are then not verified. This cannot be undone."
        value={allowLoss}
        onChange={setAllowLoss}
      />
    </FormDialog>
  );
}

function UnusedList({ dataset, unused }: { dataset: string; unused: Unused[] }): ReactNode {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  const chosen = unused.filter((one) => ids.has(idOf(one)));
  const choose = (list: Unused[]): void => setIds(new Set(list.map(idOf)));
  return (
    <>
      <div className="row unused-all">
        <Checkbox
          label={`Select all (${plural(unused.length, 'version')}, ${sizeOf(unused)})`}
          value={chosen.length === unused.length}
          onChange={(all) => choose(all ? unused : [])}
        />
        <span className="grow" />
        <Button
          small
          icon={CircleMinus}
          disabled={chosen.length === 0}
          onClick={() => openDialog(<DropUnusedDialog dataset={dataset} chosen={chosen} />)}
        >
          {chosen.length > 0 ? `Drop ${sizeOf(chosen)}…` : 'Drop…'}
        </Button>
      </div>
      <LongList label="Unused versions" items={unused} rows={9} rowHeight={30}>
        {(one) => (
          <label className="row grow" title={one.key}>
            <input
              type="checkbox"
              checked={ids.has(idOf(one))}
              onChange={({ target }) =>
                choose(target.checked ? [...chosen, one] : chosen.filter((other) => other !== one))
              }
            />
            <span className="unused-path clip">{one.was?.path ?? one.key}</span>
            <span className="muted small grow clip">
              {one.was
                ? `${one.was.how} ${formatAge(one.was.time)} by “${one.was.subject}”`
                : 'in no saved state'}
            </span>
            {one.copies === 0 ? (
              <Badge tone="warn">last copy</Badge>
            ) : (
              <Badge>{plural(one.copies, 'other copy', 'other copies')}</Badge>
            )}
            <span className="housekeeping-size muted small numeric">{formatBytes(one.size)}</span>
          </label>
        )}
      </LongList>
    </>
  );
}

export function UnusedContent({ dataset }: DatasetProps): ReactNode {
  const query = useQuery('housekeeping.unused', { dataset: dataset.root });
  return (
    <Section title="Unused content">
      <Loaded query={query}>
        {({ unused }) =>
          unused.length === 0 ? (
            <Notice tone="good">
              Nothing is unused: a file, a branch or a tag needs all the content that is here.
            </Notice>
          ) : (
            <UnusedList dataset={dataset.root} unused={unused} />
          )
        }
      </Loaded>
    </Section>
  );
}
