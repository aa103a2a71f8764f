import { LadingError } from '@shared/errors';
import { formatBytes } from '@shared/format';
import { parentPath } from '@shared/paths';
import { commandLine } from '@shared/shell';
import type { ReactNode } from 'react';
import { isContainer } from '../../domain/items';
import { call } from '../../engine/client';
import type { Item } from '../../shell/feature';
import { machinePath } from '../../shell/session';
import { Button } from '../../ui/Button';
import { Dialog, FormDialog, showProblem } from '../../ui/Dialog';
import { openDialog, useCloseDialog } from '../../ui/dialogs';
import { Verbatim } from '../../ui/Verbatim';

function UnlockDialog({ dataset, item, open }: { dataset: string; item: Item; open(): unknown }): ReactNode {
  const close = useCloseDialog();
  const unlock = async (): Promise<void> => {
    const [failure] = (await call('content.unlock', { dataset, paths: [item.path] })).failures;
    if (failure) throw LadingError.from(failure);
    open();
  };
  const asItIs = (): void => {
    close();
    open();
  };
  return (
    <FormDialog
      title="This file is locked"
      submit="Unlock and open"
      aside={
        <Button autoFocus onClick={asItIs}>
          Open read-only
        </Button>
      }
      onSubmit={unlock}
    >
      <p className="breaks">
        Other programs can read {item.name}, but cannot change it. Unlocking puts a copy
        {typeof item.size === 'number' && ` of ${formatBytes(item.size)}`} in its place, which you can edit
        and then save.
      </p>
    </FormDialog>
  );
}

function offeringToUnlock(dataset: string, item: Item | undefined, open: () => Promise<void>): Promise<void> {
  const isLocked = item?.key !== undefined && item.content === 'here' && !item.unlocked;
  return isLocked ? openDialog(<UnlockDialog dataset={dataset} item={item} open={open} />) : open();
}

/** Opens a file in its own program; a served window downloads it. */
export function openFile(dataset: string, item: Item): Promise<void> {
  const { path, name } = item;
  const open = async (): Promise<void> => {
    try {
      await call('tree.file', { dataset, path, needContent: true });
      if (window.desktop) return await window.desktop.request('openFile', dataset, path);
      const link = document.createElement('a');
      link.href = `download?${new URLSearchParams({ dataset, path })}`;
      link.download = name;
      link.click();
    } catch (error) {
      showProblem(`${name} cannot be opened`, error);
    }
  };
  return window.desktop ? offeringToUnlock(dataset, item, open) : open();
}

type Purpose = 'terminal' | 'editor';

const PROGRAMS: Record<Purpose, string> = { terminal: 'a terminal', editor: 'an editor' };

function InBrowser({ purpose, location }: { purpose: Purpose; location: string }): ReactNode {
  const close = useCloseDialog();
  const done = (
    <Button kind="primary" autoFocus onClick={close}>
      OK
    </Button>
  );
  return (
    <Dialog title={`Open in ${PROGRAMS[purpose]}`} footer={done}>
      <p>
        A page in a browser cannot start {PROGRAMS[purpose]}. Open one yourself on the machine where Lading
        runs, over SSH if that is another, and {purpose === 'terminal' ? 'run this:' : 'give it this path:'}
      </p>
      {purpose === 'terminal' ? (
        <Verbatim label="command" text={commandLine('cd', location)} />
      ) : (
        <Verbatim label="path" text={location} />
      )}
      {purpose === 'editor' && (
        <p className="muted">A small text file can be changed here too, with Edit in its menu.</p>
      )}
    </Dialog>
  );
}

/** With no item, it is the dataset that opens. For a file, a terminal opens in its folder. */
export function openIn(purpose: Purpose, dataset: string, item?: Item): Promise<void> {
  const isFile = item !== undefined && !isContainer(item);
  const path = isFile && purpose === 'terminal' ? parentPath(item.path) : (item?.path ?? '');
  const { desktop } = window;
  if (!desktop) return openDialog(<InBrowser purpose={purpose} location={machinePath(dataset, path)} />);
  return offeringToUnlock(dataset, purpose === 'editor' ? item : undefined, async () => {
    const problem = await desktop.request('openIn', purpose, dataset, path);
    if (problem) showProblem(`This cannot be opened in ${PROGRAMS[purpose]}`, LadingError.from(problem));
  });
}
