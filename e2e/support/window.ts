import { copyFileSync, existsSync, linkSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  _electron,
  test as base,
  chromium,
  type ElectronApplication,
  expect,
  type Page,
} from '@playwright/test';
import { reasonToSkip, tier } from '../../scripts/test-tags.mjs';
import { checkout, removeSandbox, scratch } from './sandbox';
import { serve } from './serve';
import { exec, writeFiles } from './tools';

export { expect };
export const inElectron = Boolean(process.env.LADING_TEST_ELECTRON);
/** The second tier runs every window test, so a quick one may have DataLad check its work there. */
export const withDatalad = tier() !== 'quick' && !reasonToSkip('datalad');
const SIZE = { width: 1320, height: 820 };
export const QUIET = ['background-networking', 'component-update', 'sync', 'quic'].map(
  (what) => `--disable-${what}`,
);

export interface Window {
  page: Page;
  /** Missing when the UI is served. */
  app?: ElectronApplication;
  close(): Promise<void>;
}

const runtimes = new Map();

/** The program and arguments that start a checkout. A bare Electron has no default app, and runs `resources/app`. */
export function electronCommand(root) {
  const binary = process.env.LADING_TEST_ELECTRON;
  const source = dirname(binary);
  if (process.platform !== 'linux' || existsSync(join(source, 'resources', 'default_app.asar')))
    return [binary, root];
  if (!runtimes.has(root)) {
    const runtime = scratch();
    runtimes.set(root, runtime);
    for (const name of readdirSync(source)) {
      if (name !== 'electron' && name !== 'resources') symlinkSync(join(source, name), join(runtime, name));
    }
    try {
      linkSync(binary, join(runtime, 'electron'));
    } catch {
      copyFileSync(binary, join(runtime, 'electron'));
    }
    writeFiles(join(runtime, 'resources', 'app'), {
      'package.json': JSON.stringify({ name: 'lading', productName: 'Lading', main: 'main.js' }),
      // Playwright reaches Electron through `process.getBuiltinModule`, which Node 18 lacks.
      'main.js': `process.getBuiltinModule ??= require;\nrequire(${JSON.stringify(join(root, 'dist', 'main.cjs'))});\n`,
    });
  }
  return [join(runtimes.get(root), 'electron')];
}

export async function openElectron(dataset, env, ownSize = false, root = checkout): Promise<Window> {
  const [executablePath, ...args] = electronCommand(root);
  const flags = [...QUIET, '--disable-gpu', ...(process.getuid?.() === 0 ? ['--no-sandbox'] : [])];
  const app = await _electron.launch({
    executablePath,
    args: [...flags, ...args, ...(dataset ? [dataset] : [])],
    env,
    timeout: 180_000,
  });
  const page = await app.firstWindow({ timeout: 180_000 });
  if (!ownSize)
    await app.evaluate(
      ({ BrowserWindow }, { width, height }) =>
        BrowserWindow.getAllWindows()[0].setContentSize(width, height),
      SIZE,
    );
  const close = async () => {
    // Quitting with a job running asks first.
    await app
      .evaluate(
        ({ dialog }) => Object.assign(dialog, { showMessageBox: async () => ({ response: 1 }) }) && null,
      )
      .catch(() => {});
    await app.close();
  };
  return { page, app, close };
}

export async function openBrowser(url): Promise<Window> {
  const executablePath =
    process.env.LADING_TEST_CHROMIUM ??
    (await exec('/', 'sh', ['-c', 'command -v chromium || command -v google-chrome']));
  const browser = await chromium.launch({ executablePath, args: [...QUIET, '--no-first-run'] });
  const page = await (await browser.newContext({ viewport: SIZE })).newPage();
  await page.goto(url);
  return { page, close: () => browser.close() };
}

export async function openServed(dataset, env): Promise<Window> {
  const { url, stop } = await serve(dataset, env);
  const { page, close } = await openBrowser(url);
  return { page, close: async () => void (await Promise.all([close(), stop()])) };
}

/** From now on the window goes on to Files whenever a dataset opens on its Overview, as a user who came for the files would. */
export async function passOverview(page: Page) {
  const watch = () => {
    // Each dataset that opens has a rail of its own.
    const seen = new WeakSet();
    const look = () => {
      const rail = document.querySelector('nav.rail');
      if (!rail || seen.has(rail)) return;
      seen.add(rail);
      if (rail.querySelector('[title=Overview][aria-current]'))
        rail.querySelector<HTMLElement>('[title=Files]').click();
    };
    new MutationObserver(look).observe(document, { childList: true, subtree: true });
    look();
  };
  await page.addInitScript(watch);
  await page.waitForSelector('.app', { timeout: 180_000 });
  await page.evaluate(watch);
}

/**
 * `launch(dataset?, { env?, served?, overview? })` opens a window with settings of its own. Only with `overview` does it
 * stay on a dataset's first view. An uncaught error in the page fails the test.
 */
export const test = base.extend<
  { launch: (dataset?: string, options?) => Promise<Window>; tools: undefined },
  { sandbox: undefined }
>({
  sandbox: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      await use(undefined);
      removeSandbox();
    },
    { scope: 'worker', auto: true },
  ],
  tools: [
    async ({ sandbox: _ }, use, info) => {
      for (const reason of info.tags.map((tag) => reasonToSkip(tag.slice(1))))
        info.skip(Boolean(reason), reason);
      await use(undefined);
    },
    { auto: true },
  ],
  launch: async ({ sandbox: _ }, use, info) => {
    const settings = scratch();
    const windows: Window[] = [];
    const errors = [];
    await use(async (dataset, { env = {}, served = !inElectron, ownSize = false, overview = false } = {}) => {
      const window = await (served ? openServed : openElectron)(
        dataset,
        {
          ...process.env,
          XDG_CONFIG_HOME: settings,
          ...env,
        },
        ownSize,
      );
      window.page.setDefaultTimeout(60_000);
      window.page.on('pageerror', (error) => errors.push(error.stack));
      const { close } = window;
      windows.push(window);
      window.close = () => {
        windows.splice(windows.indexOf(window), 1);
        return close();
      };
      if (!overview) await passOverview(window.page);
      return window;
    });
    for (const window of [...windows]) {
      if (info.status !== info.expectedStatus)
        await window.page.screenshot({ path: info.outputPath('failure.png') }).catch(() => {});
      await window.close();
    }
    expect(errors).toEqual([]);
  },
});
