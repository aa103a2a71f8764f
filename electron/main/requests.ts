import type { DesktopEvents, DesktopRequests } from '@shared/contract/desktop';
import { baseName } from '@shared/paths';
import { type BrowserWindow, dialog, shell } from 'electron';
import type { EngineProcess } from './engine-process';
import { setMenu } from './menu';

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
