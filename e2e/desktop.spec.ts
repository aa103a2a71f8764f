import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset } from './support/datasets';
import { processesIn } from './support/disk';
import { button, expectJob, row, rowAction, screen } from './support/page';
import { makePlain } from './support/ria';
import { git, writeFiles } from './support/tools';
import { expect, inElectron, test } from './support/window';

test.skip(!inElectron, 'These tests are about Electron itself.');

/** Replaces native dialogs and the opening of files, which a test cannot click, with records. */
function standInForTheDesktop(app, response) {
  return app.evaluate(({ dialog, shell }, response) => {
    globalThis.seen ??= [];
    dialog.showMessageBox = async (_window, { message }) => globalThis.seen.push(message) && { response };
    shell.openPath = async (path) => globalThis.seen.push(`open ${path}`) && '';
    shell.openExternal = async (url) => globalThis.seen.push(`visit ${url}`);
    shell.showItemInFolder = (path) => globalThis.seen.push(`show ${path}`);
  }, response);
}
const seen = (app) => app.evaluate(() => globalThis.seen);

test('the page is sandboxed, and the window, its menus and its size are native and remembered', async ({
  launch,
}) => {
  const dataset = await makeDataset({ 'a.dat': 'a' });
  const { page, app, close } = await launch(dataset);
  await expect(row(page, 'a.dat')).toBeVisible();
  const preferences = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
    webSecurity: true,
    webviewTag: false,
    allowRunningInsecureContent: false,
    experimentalFeatures: false,
    enableBlinkFeatures: '',
  });
  const reach = await page.evaluate(async () => {
    document.head.append(
      Object.assign(document.createElement('script'), { textContent: 'window.injected = true' }),
    );
    return {
      node: typeof require + typeof process,
      bridge: Object.keys(window.desktop).sort(),
      injected: 'injected' in window,
      popup: window.open('app://lading/index.html'),
      outside: (await fetch('app://lading/..%2Fmain.cjs')).status,
      notifications: await Notification.requestPermission(),
    };
  });
  expect(reach).toEqual({
    node: 'undefinedundefined',
    bridge: ['on', 'pathOf', 'request', 'toEngine'],
    injected: false,
    popup: null,
    outside: 404,
    notifications: 'denied',
  });

  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('clone').click());
  await expect(page.getByRole('dialog', { name: 'Clone a dataset' })).toBeVisible();
  const bounds = { x: 40, y: 30, width: 1100, height: 700 };
  await app.evaluate(({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setBounds(to), bounds);
  await close();
  const again = await launch(undefined, { ownSize: true });
  expect(
    await again.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds()),
  ).toMatchObject({ width: 1100, height: 700 });
});

test('a file opens in its own program, an executable only after asking, and only web links leave the app', async ({
  launch,
}) => {
  const dataset = await makeDataset({ 'notes.txt': 'n' });
  writeFiles(dataset, { 'holiday.jpg': '#!/bin/sh\n' });
  chmodSync(join(dataset, 'holiday.jpg'), 0o755);
  const { page, app } = await launch(dataset);
  await standInForTheDesktop(app, 0);
  await row(page, 'holiday.jpg').dblclick();
  await expect.poll(() => seen(app)).toHaveLength(1);
  await row(page, 'notes.txt').dblclick();
  await button(page, 'Open read-only').click();
  await expect.poll(() => seen(app)).toHaveLength(2);
  await page.evaluate(() => window.desktop.request('openLink', 'file:///bin/sh'));
  await rowAction(page, 'notes.txt', 'Show in file manager');
  await expect
    .poll(() => seen(app))
    .toEqual(['Open holiday.jpg?', `open ${dataset}/notes.txt`, `show ${dataset}/notes.txt`]);
});

test('the page cannot navigate, and another page in its place gets no answer', async ({ launch }) => {
  const dataset = await makePlain({ 'a.txt': 'a' });
  const { page, app } = await launch(dataset);
  await expect(row(page, 'a.txt')).toBeVisible();
  const seenByMain = await app.evaluate(async ({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const ask = () => webContents.executeJavaScript("window.desktop.request('startFolder')");
    const prevented = await new Promise((resolve) => {
      webContents.once('will-navigate', (event) => resolve(event.defaultPrevented));
      webContents.executeJavaScript("location.href = 'app://lading/icon.svg'");
    });
    const own = await ask();
    await webContents.loadURL('data:text/html,Another page');
    return { prevented, own, other: (await ask()) ?? null };
  });
  expect(seenByMain).toEqual({ prevented: true, own: dataset, other: null });
});

test('a dataset with hooks is shown and asked about before its first change', async ({ launch }) => {
  const dataset = await gitClone(await makeDataset({ 'a.dat': 'a' }));
  writeFileSync(join(dataset, '.git/hooks/reference-transaction'), '#!/bin/sh\ntouch .git/ran\n', {
    mode: 0o755,
  });
  const { page } = await launch(dataset);
  await row(page, 'a.dat').dblclick();
  await expect(page.getByRole('dialog')).toContainText('touch .git/ran');
  await screen(page, 'trust');
  expect(existsSync(join(dataset, '.git/ran'))).toBe(false);
  await button(page, 'Trust and continue').click();
  await expectJob(page, 'Get a.dat');
});

test('a get shows its speed and can be cancelled; the window outlives the engine; quitting asks and leaves no process', {
  tag: ['@linux'],
}, async ({ launch }) => {
  const dataset = await gitClone(await makeDataset({ 'big.dat': Buffer.alloc(100e6, 1) }));
  await git(dataset, 'config', 'annex.bwlimit', '512KiB');
  const { page, app, close } = await launch(dataset);
  const startGet = async () => {
    await row(page, 'big.dat').dblclick();
    await expect(page.locator('[data-state=running]')).toContainText(/of 100 MB · .*B\/s · .* left/);
  };
  await startGet();
  await expect(row(page, 'big.dat')).toContainText('getting');
  await expect(button(page, 'Get and preview')).toBeDisabled();
  await screen(page, 'getting');
  await button(page, 'Cancel').click();
  await expectJob(page, 'Get big.dat', 'cancelled');
  await expect(row(page, 'big.dat')).toContainText('not here');

  await startGet();
  await app.evaluate(({ app }) =>
    process.kill(
      app.getAppMetrics().find(({ serviceName }) => /node/i.test(serviceName ?? '')).pid,
      'SIGKILL',
    ),
  );
  await expect(page.getByRole('region', { name: 'Notices' })).toContainText('interrupted: Get big.dat');
  await screen(page, 'interrupted');
  await expect.poll(() => processesIn(dataset)).toEqual([]);

  await startGet();
  await standInForTheDesktop(app, 0);
  await app.evaluate(({ app }) => app.quit());
  await expect.poll(() => seen(app)).toEqual(['Cancel 1 running job and quit?']);
  await expect(page.locator('[data-state=running]')).toBeVisible();
  await close();
  await expect.poll(() => processesIn(dataset)).toEqual([]);
});

test('a page that hangs or dies is reloaded on request, and its job goes on', async ({ launch }) => {
  const dataset = await gitClone(await makeDataset({ 'big.dat': Buffer.alloc(100e6, 1) }));
  await git(dataset, 'config', 'annex.bwlimit', '128KiB');
  const { page, app } = await launch(dataset);
  await row(page, 'big.dat').dblclick();
  await expect(page.locator('[data-state=running]')).toContainText('of 100 MB');
  await standInForTheDesktop(app, 1);
  // Playwright loses a page that has died, and Chromium reports no hang to a debugger.
  for (const fault of ['hang', 'kill']) {
    await app.evaluate(async ({ BrowserWindow }, fault) => {
      const { webContents } = BrowserWindow.getAllWindows()[0];
      const loaded = new Promise((resolve) => webContents.once('did-finish-load', resolve));
      if (fault === 'hang') {
        webContents.executeJavaScript('for (;;);');
        webContents.emit('unresponsive');
      } else process.kill(webContents.getOSProcessId(), 'SIGKILL');
      await loaded;
    }, fault);
    const running = () =>
      app.evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(
          'document.querySelector("[data-state=running]")?.textContent ?? ""',
        ),
      );
    await expect.poll(running).toContain('Get big.dat');
  }
  expect(await seen(app)).toEqual(['The window is not responding.', 'The window has stopped.']);
});
