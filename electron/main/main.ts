import { join, resolve } from 'node:path';
import type { DesktopRequests } from '@shared/contract/desktop';
import type { ToEngine } from '@shared/contract/messages';
import { plural } from '@shared/format';
import {
  app,
  type BrowserWindow,
  type IpcMainEvent,
  type IpcMainInvokeEvent,
  ipcMain,
  protocol,
  session,
} from 'electron';
import { settingsFolder } from '../engine/system/folders';
import { pageFile } from '../headless/page-files';
import { EngineProcess } from './engine-process';
import { adoptLoginPath } from './login-path';
import { setMenu } from './menu';
import { offerReloads } from './recovery';
import { confirm, desktopRequests, tell } from './requests';
import { createWindow, PAGE, rememberPlacement } from './window';

/** The dataset named on the command line. Unpackaged, the first plain argument is the app itself. */
function folderIn(argv: string[], cwd: string): string | null {
  const folder = argv.slice(1).filter((word) => !word.startsWith('-'))[process.defaultApp ? 1 : 0];
  return folder ? resolve(cwd, folder) : null;
}

function servePage(): void {
  protocol.handle('app', async ({ url }) => {
    const file =
      url.startsWith(PAGE) && (await pageFile(join(__dirname, 'renderer'), new URL(url).pathname.slice(1)));
    return file
      ? new Response(new Uint8Array(file.body), { headers: file.headers })
      : new Response(null, { status: 404 });
  });
  const allowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  session.defaultSession.setPermissionRequestHandler((_page, permission, decide) =>
    decide(allowed(permission)),
  );
  session.defaultSession.setPermissionCheckHandler((_page, permission) => allowed(permission));
}

function listenToPage(engine: EngineProcess, requests: DesktopRequests): void {
  const isOurs = (event: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    event.senderFrame?.url.startsWith(PAGE) ?? false;
  ipcMain.on('engine', (event, message: ToEngine) => {
    if (isOurs(event) && (message.type === 'call' || message.type === 'abandon')) engine.send(message);
  });
  ipcMain.handle('request', (event, name: keyof DesktopRequests, args: unknown[]) => {
    if (isOurs(event) && Object.hasOwn(requests, name)) return Reflect.apply(requests[name], requests, args);
  });
}

function quitWithWindow(window: BrowserWindow, engine: EngineProcess): void {
  window.on('close', async (event) => {
    event.preventDefault();
    const titles = [...engine.running.values()];
    const detail = `${titles.join('\n')}\n\nNothing is lost, and you can start them again later.`;
    if (
      titles.length > 0 &&
      !(await confirm(window, `Cancel ${plural(titles.length, 'running job')} and quit?`, detail, 'Quit'))
    )
      return;
    await Promise.all([rememberPlacement(window), engine.stop()]);
    app.exit(0);
  });
}

async function main(): Promise<void> {
  let startFolder = folderIn(process.argv, process.cwd());
  let window: BrowserWindow | undefined;
  const open = (folder: string | null): void => {
    startFolder = folder ?? startFolder;
    if (window && folder) tell(window, 'open', folder);
    if (window?.isMinimized()) window.restore();
    window?.show();
  };
  app.on('open-file', (event, folder) => {
    event.preventDefault();
    open(folder);
  });
  app.on('second-instance', (_event, _argv, _cwd, data) => open((data as { folder: string | null }).folder));
  if (!app.requestSingleInstanceLock({ folder: startFolder })) return app.quit();
  await Promise.all([app.whenReady(), adoptLoginPath()]);
  const engine = new EngineProcess((message) => window && tell(window, 'engine', message));
  servePage();
  setMenu([], () => {});
  window = await createWindow();
  listenToPage(
    engine,
    desktopRequests(window, engine, () => startFolder),
  );
  quitWithWindow(window, engine);
  // Something in that dataset may be what stopped the page, most likely where it was left.
  offerReloads(window, async () => {
    startFolder = null;
    const [last] = (await engine.call('app.windowState', {})).places;
    if (last) await engine.call('app.keepWindowState', { left: { ...last, place: '' } });
  });
  await window.loadURL(`${PAGE}index.html`);
}

app.setPath('userData', join(settingsFolder(), 'electron'));
protocol.registerSchemesAsPrivileged([
  { scheme: 'app', privileges: { standard: true, secure: true, supportFetchAPI: true } },
]);
main();
