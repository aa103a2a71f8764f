import type { Result } from '@shared/contract';
import type { Sibling } from '@shared/contract/sibling';
import type { ReactNode } from 'react';
import { runJob } from '../../engine/jobs';
import { Button } from '../../ui/Button';
import { confirm } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { EditSiblingDialog, type SiblingProps } from './EditDialogs';
import { EnableDialog } from './EnableDialog';

async function createAgain(
  dataset: string,
  { name, url }: Sibling,
  storage: Sibling | undefined,
): Promise<void> {
  const message = `A new, empty sibling is made at ${storage?.url ?? url}. What the old one held does not come back: back up to it afterwards.`;
  if (!(await confirm({ title: `Create ${name} again`, body: message, submit: 'Create' }))) return;
  const again = { dataset, name, recursive: true, existing: 'reconfigure' } as const;
  await (storage
    ? runJob('sibling.createRia', { ...again, url: storage.url, storageName: storage.name, newStoreOk: true })
    : runJob('sibling.create', { ...again, url }));
}

/** The ways on from a sibling whose folder is not where it was. */
export function Recovery({
  listing,
  ...props
}: SiblingProps & { listing: Result<'sibling.list'> }): ReactNode {
  const { dataset, sibling } = props;
  const { name, kind, type, url, standing, dependsOn } = sibling;
  const isLocal = kind === 'path' || type === 'directory';
  if (standing.state !== 'gone' && !(standing.state === 'unchecked' && isLocal)) return null;
  if (type === 'directory')
    return (
      <Button
        small
        onClick={() =>
          openDialog(<EnableDialog dataset={dataset.root} remote={{ name, type, location: url }} />)
        }
      >
        Choose its folder…
      </Button>
    );
  if (kind === 'special') return null;
  const storage = listing.siblings.find((other) => other.type === 'ora' && dependsOn.includes(other.name));
  return (
    <>
      <Button small onClick={() => openDialog(<EditSiblingDialog {...props} />)}>
        Correct its address…
      </Button>
      {['path', 'ssh', 'ria'].includes(kind) && (
        <Button
          small
          onClick={() => createAgain(dataset.root, sibling, kind === 'ria' ? storage : undefined)}
        >
          Create it again…
        </Button>
      )}
    </>
  );
}
