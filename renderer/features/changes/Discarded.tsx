import type { Discarded } from '@shared/contract/changes';
import { formatAge, formatBytes, plural } from '@shared/format';
import { Archive, Trash2, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { useQuery } from '../../engine/use-query';
import { Button, IconButton } from '../../ui/Button';
import { confirm, Dialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Empty, Loaded } from '../../ui/status';
import './changes.css';

async function forget(dataset: string, { id, count, bytes }: Discarded): Promise<void> {
  const body = `${plural(count, 'item')} (${formatBytes(bytes)}) will be deleted. What was never saved cannot be brought back afterwards.`;
  if (await confirm({ title: 'Delete for good?', body, submit: 'Delete', danger: true }))
    await runJob('changes.forget', { dataset, id });
}

function DiscardedDialog({ dataset }: { dataset: string }): ReactNode {
  return (
    <Dialog title="Discarded and deleted">
      <Loaded query={useQuery('changes.discarded', { dataset })}>
        {({ discarded }) => (
          <>
            {discarded.length > 0 ? (
              <p className="muted">These are kept on this disk until you delete them for good.</p>
            ) : (
              <Empty icon={Archive} title="Nothing is kept here now">
                What you discard or delete waits here, so that you can bring it back.
              </Empty>
            )}
            <ul className="plain-list ruled-list">
              {discarded.map((one) => (
                <li key={one.id} className="row">
                  <div className="grow">
                    <div className="clip">
                      {one.paths.join(', ')}
                      {one.count > one.paths.length && ', …'}
                    </div>
                    <div className="muted small">
                      {one.title} {formatAge(one.time)} · {plural(one.count, 'item')} ·{' '}
                      {formatBytes(one.bytes)}
                    </div>
                  </div>
                  <Button small icon={Undo2} onClick={() => runJob('changes.undo', { dataset, id: one.id })}>
                    Bring back
                  </Button>
                  <IconButton
                    small
                    icon={Trash2}
                    label="Delete for good"
                    onClick={() => forget(dataset, one)}
                  />
                </li>
              ))}
            </ul>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

export function showDiscarded(dataset: string): Promise<void> {
  return openDialog(<DiscardedDialog dataset={dataset} />);
}

/** `what` names them. Without `paths`, everything is discarded. */
export async function discard(
  dataset: string,
  what: string,
  paths?: string[],
  recursive = true,
): Promise<void> {
  const body = `Saved files go back to their saved state, and new ones are taken out. You can bring it all back from Changes, under Discarded.`;
  if (await confirm({ title: `Discard ${what}?`, body, submit: 'Discard', danger: true }))
    await runJob('changes.discard', { dataset, paths, recursive });
}
