import { dirname } from 'node:path';
import type { DesktopEvents, DesktopRequests } from '@shared/contract/desktop';
import { toProblem } from '@shared/errors';
import { baseName } from '@shared/paths';
import { type BrowserWindow, dialog, shell } from 'electron';
import { entryAt } from '../engine/system/files';
import type { EngineProcess } from './engine-process';
import { setMenu } from './menu';
import { launch } from './outside/launch';
import type { Purpose } from './outside/programs';

export function tell<K extends keyof DesktopEvents>(
  window: BrowserWindow,
  name: K,
  value: DesktopEvents[K],
): void {
  if (!window.isDestroyed() && !window.webContents.isCrashed())
    window.webContents.send(`event:${name}`, value);
}

export async function confirm(
  window: BrowserWindow,
  message: string,
  detail: string,
  yes: string,
): Promise<boolean> {
  const buttons = ['Cancel', yes];
  const answer = await dialog.showMessageBox(window, {
    type: 'warning',
    message,
    detail,
    buttons,
    defaultId: 0,
    cancelId: 0,
  });
  return answer.response === 1;
}

const PICKERS = {
  folder: ['openDirectory', 'createDirectory'],
  file: ['openFile'],
  files: ['openFile', 'multiSelections'],
} as const;

/** A shell's prompt and an editor's list of changes both run git, and git runs what the dataset's settings name. */
async function openOutside(
  window: BrowserWindow,
  engine: EngineProcess,
  purpose: Purpose,
  dataset: string,
  path: string,
): Promise<void> {
  const named = (await engine.call('tree.file', { dataset, path })).location;
  const isFolder = entryAt(named)?.isDirectory();
  const target = isFolder
    ? named
    : (await engine.call('tree.file', { dataset, path, needContent: true })).location;
  const holder = await engine.call('dataset.info', { dataset: isFolder ? named : dirname(named) });
  const { risks, trusted } = await engine.call('dataset.trust', { dataset: holder.root });
  const warning = `Terminals and editors often run git by themselves, which here would run:\n\n${risks.join('\n')}\n\nOpen it only if you trust this dataset.`;
  if (trusted || (await confirm(window, 'Open a dataset that names programs to run?', warning, 'Open')))
    await launch({ purpose, root: dataset, target });
}

export function desktopRequests(
  window: BrowserWindow,
  engine: EngineProcess,
  startFolder: () => string | null,
): DesktopRequests {
  return {
    async choose({ kind, title, startAt }) {
      return (
        await dialog.showOpenDialog(window, { title, defaultPath: startAt, properties: [...PICKERS[kind]] })
      ).filePaths;
    },
    async openFile(dataset, path) {
      const { location, executable } = await engine.call('tree.file', { dataset, path, needContent: true });
      const warning =
        'It may be a program, which could do anything that you can. Open it only if you trust this dataset.';
      if (executable && !(await confirm(window, `Open ${baseName(path)}?`, warning, 'Open'))) return;
      const failure = await shell.openPath(location);
      if (failure) throw new Error(failure);
    },
    openIn: (purpose, dataset, path) =>
      openOutside(window, engine, purpose, dataset, path).then(() => null, toProblem),
    async showInFolder(dataset, path) {
      shell.showItemInFolder((await engine.call('tree.file', { dataset, path })).location);
    },
    async openLink(url) {
      if (/^(https?|mailto):$/.test(new URL(url).protocol)) await shell.openExternal(url);
    },
    setMenu: async (commands) => setMenu(commands, (id) => tell(window, 'command', id)),
    startFolder: async () => startFolder(),
  };
}
