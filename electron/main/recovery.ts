import type { BrowserWindow } from 'electron';
import { confirm } from './requests';

/** Offers a new page when the page hangs or dies. The jobs go on, since they are the engine's. */
export function offerReloads(window: BrowserWindow, beforeReload: () => Promise<void>): void {
  const page = window.webContents;
  let asking = false;
  const offer = async (message: string): Promise<void> => {
    if (asking) return;
    asking = true;
    if (await confirm(window, message, 'Running jobs go on, and your datasets are as they were.', 'Reload')) {
      if (!page.isCrashed()) {
        const gone = new Promise((resolve) => page.once('render-process-gone', resolve));
        page.forcefullyCrashRenderer();
        await gone;
      }
      await beforeReload().catch(() => {});
      page.reload();
    }
    asking = false;
  };
  page.on('unresponsive', () => offer('The window is not responding.'));
  page.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit')
      offer(reason === 'oom' ? 'The window ran out of memory.' : 'The window has stopped.');
  });
}
