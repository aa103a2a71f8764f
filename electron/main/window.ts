import { join } from 'node:path';
import { BrowserWindow, nativeTheme, type Rectangle, screen } from 'electron';
import * as z from 'zod';
import { storedFile } from '../engine/system/stored-file';

export const PAGE = 'app://lading/';

const bounds = z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() });
const placement = storedFile(
  'window.json',
  1,
  z.object({ bounds: bounds.optional(), maximized: z.boolean() }),
  { maximized: false },
);

/** A window last seen on a monitor that has been unplugged would open out of reach. */
function isOnScreen({ x, y, width, height }: Rectangle): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: a }) => x < a.x + a.width && x + width > a.x && y < a.y + a.height && y + height > a.y,
    );
}

export async function rememberPlacement(window: BrowserWindow): Promise<void> {
  const now = { bounds: window.getNormalBounds(), maximized: window.isMaximized() };
  await placement.update(() => now).catch(() => {});
}

export async function createWindow(): Promise<BrowserWindow> {
  const last = await placement.read().catch(() => undefined);
  const window = new BrowserWindow({
    ...(last?.bounds && isOnScreen(last.bounds) ? last.bounds : { width: 1320, height: 840 }),
    minWidth: 720,
    minHeight: 480,
    title: 'Lading',
    icon: join(__dirname, 'renderer', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#16191d' : '#ffffff',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // It would download dictionaries.
      spellcheck: false,
    },
  });
  if (last?.maximized) window.maximize();
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => event.preventDefault());
  window.webContents.on('will-attach-webview', (event) => event.preventDefault());
  return window;
}
