import type { Result } from '@shared/contract';
import type { Sibling } from '@shared/contract/sibling';
import { storeAround } from '@shared/ria';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { runJob } from '../../engine/jobs';
import { Button } from '../../ui/Button';
import { PathField } from '../../ui/choose';
import { confirm, FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { Notice } from '../../ui/status';
import type { SiblingProps } from './EditDialogs';
import { EnableDialog } from './EnableDialog';

/** What a card stands for. The two siblings of a RIA store are moved and made together. */
interface Place {
  name: string;
  url: string;
  store?: { storageName?: string; storageSibling: 'on' | 'off' | 'only' };
}

/** `null` where Lading can neither make the place nor change its address. */
function placeOf(sibling: Sibling, all: Sibling[]): Place | null {
  const { name, kind, type, url, dependsOn } = sibling;
  if (type === 'ora') {
    const isPaired = all.some((other) => other.kind === 'ria' && other.dependsOn.includes(name));
    return isPaired ? null : { name, url, store: { storageName: name, storageSibling: 'only' } };
  }
  const storage = all.find((other) => other.type === 'ora' && dependsOn.includes(other.name));
  if (storage) return { name, url: storage.url, store: { storageName: storage.name, storageSibling: 'on' } };
  if (kind === 'special') return null;
  const store = storeAround(url);
  return store ? { name, url: store, store: { storageSibling: 'off' } } : { name, url };
}

function MovedDialog({ dataset, place }: { dataset: string; place: Place }): ReactNode {
  const { name, store } = place;
  const [typed, setTyped] = useState(place.url);
  const params = { dataset, name, url: typed.trim(), recursive: true };
  return (
    <FormDialog
      title={`Where is ${name} now?`}
      submit="Use this address"
      canSubmit={params.url !== '' && params.url !== place.url}
      onSubmit={() =>
        store
          ? call('sibling.createRia', { ...params, ...store, existing: 'reconfigure' })
          : call('sibling.edit', { ...params, moveSubdatasets: true })
      }
    >
      <PathField
        kind="folder"
        label={store ? 'Address of the store' : 'Address'}
        hint="The copies of subdatasets are looked for there too."
        mono
        autoFocus
        value={typed}
        onChange={setTyped}
      />
    </FormDialog>
  );
}

async function createAgain(dataset: string, { name, url, store }: Place, isGone: boolean): Promise<void> {
  const body = (
    <>
      <p className="breaks">
        Whatever is missing of it is made anew at {url}, empty. What it held does not come back: back up to it
        afterwards.
      </p>
      {!isGone && (
        <Notice tone="warn">
          If its disk is only unplugged, connect it instead. Otherwise the new folder is made on another disk,
          and takes the place of a backup that still exists.
        </Notice>
      )}
    </>
  );
  if (!(await confirm({ title: `Create ${name} again`, body, submit: 'Create', danger: !isGone }))) return;
  const again = { dataset, name, url, recursive: true, existing: 'reconfigure' } as const;
  await (store
    ? runJob('sibling.createRia', { ...again, ...store, newStoreOk: true })
    : runJob('sibling.create', again));
}

/** The ways on from a sibling whose folder is not where it was. */
export function Recovery({
  listing,
  dataset: { root },
  sibling,
}: SiblingProps & { listing: Result<'sibling.list'> }): ReactNode {
  const { name, kind, type, url, standing } = sibling;
  const place = placeOf(sibling, listing.siblings);
  const isGone = standing.state === 'gone';
  const isLocal = kind === 'path' || type === 'directory' || place?.url.startsWith('ria+file:');
  if (!isGone && !(standing.state === 'unchecked' && isLocal)) return null;
  if (type === 'directory')
    return (
      <Button
        small
        onClick={() => openDialog(<EnableDialog dataset={root} remote={{ name, type, location: url }} />)}
      >
        Choose its folder…
      </Button>
    );
  return (
    place && (
      <>
        <Button small onClick={() => openDialog(<MovedDialog dataset={root} place={place} />)}>
          Correct its address…
        </Button>
        {(place.store || kind === 'path' || kind === 'ssh') && (
          <Button small onClick={() => createAgain(root, place, isGone)}>
            Create it again…
          </Button>
        )}
      </>
    )
  );
}
