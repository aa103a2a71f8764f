import type { Loss } from '@shared/contract/storage';
import { LadingError } from '@shared/errors';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { baseName } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { call } from '../../engine/client';
import { useCheckedQuery } from '../../engine/use-query';
import { runCommand } from '../../shell/commands';
import { Button } from '../../ui/Button';
import { FormDialog } from '../../ui/Dialog';
import { openDialog } from '../../ui/dialogs';
import { TextField } from '../../ui/fields';
import { Figures } from '../../ui/layout';
import { Loaded, Notice } from '../../ui/status';
import './dataset.css';

const ACTIONS = {
  uninstall: [
    'Uninstall',
    'Deletes the clone from this disk. It stays listed as a subdataset, and you can install it again.',
  ],
  remove: ['Remove', 'Deletes the clone from this disk, takes it out of its superdataset, and saves that.'],
} as const;

const LOSSES_SHOWN = 30;

interface Request {
  dataset: string;
  paths: string[];
  action: keyof typeof ACTIONS;
}

function Losses({ losses }: { losses: Loss[] }): ReactNode {
  return (
    <Notice
      tone="bad"
      action={
        <Button small onClick={() => runCommand('back-up')}>
          Back up…
        </Button>
      }
    >
      <strong>This would be lost for good</strong>
      <ul className="losses">
        {losses.slice(0, LOSSES_SHOWN).map(({ path, kind, text }) => (
          <li key={`${path} ${kind}`} className="breaks">
            <span className="mono">{path}</span>: {text}
          </li>
        ))}
      </ul>
      {losses.length > LOSSES_SHOWN && <p>and {formatNumber(losses.length - LOSSES_SHOWN)} more</p>}
    </Notice>
  );
}

function UninstallDialog({ dataset, paths, action }: Request): ReactNode {
  const [verb, explanation] = ACTIONS[action];
  const { query: preview, isOutdated } = useCheckedQuery('storage.losses', { dataset, paths });
  const [typed, setTyped] = useState('');
  // The siblings may turn out to lack what they were last seen to have.
  const [refused, setRefused] = useState(false);
  const name = paths.length === 1 ? baseName(paths[0] ?? '') : null;
  const losing = !!preview.data?.losses.length;
  const override = (losing || refused) && typed === name ? typed : undefined;
  const submit = async (): Promise<void> => {
    const [failure] = (await call(`dataset.${action}`, { dataset, paths, recursive: true, override }))
      .failures;
    setRefused(failure?.code === 'unsafe-uninstall');
    if (failure) throw LadingError.from(failure);
  };
  return (
    <FormDialog
      title={`${verb} ${name ?? plural(paths.length, 'subdataset')}`}
      submit={verb}
      danger={losing || refused || action === 'remove'}
      // The engine does not check an override, so it must be given to the present list of losses.
      canSubmit={!!preview.data && (override === undefined ? !losing : !isOutdated)}
      onSubmit={submit}
    >
      <p>{explanation}</p>
      <Loaded query={preview}>
        {({ losses, datasets, content }) => (
          <>
            <Figures
              figures={{
                Datasets: formatNumber(datasets),
                'Files here': formatNumber(content.files),
                Frees: formatBytes(content.bytes),
              }}
            />
            {losing && <Losses losses={losses} />}
            {!losing && !refused && datasets > 0 && (
              <Notice tone="good">
                Everything in it is on a sibling. That is checked again before anything is deleted.
              </Notice>
            )}
          </>
        )}
      </Loaded>
      {(losing || refused) &&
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
