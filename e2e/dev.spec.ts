import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Page } from '@playwright/test';
import { copyOfCheckout } from './support/checkout';
import { processesIn } from './support/disk';
import { row } from './support/page';
import { checkout, scratch } from './support/sandbox';
import {
  electronCommand,
  expect,
  inElectron,
  openBrowser,
  passOverview,
  QUIET,
  test,
} from './support/window';

/** Runs `npm run dev` in a copy of the checkout while `work` does, and then stops it as Ctrl+C would. */
async function withDev(environmentFor, args, work) {
  const copy = await copyOfCheckout();
  symlinkSync(join(checkout, 'node_modules'), join(copy, 'node_modules'));
  const settings = scratch();
  const env = { ...process.env, XDG_CONFIG_HOME: settings, ...environmentFor(copy) };
  const npm = spawn('npm', ['run', 'dev', '--', ...args], { cwd: copy, env, detached: true });
  const ended = once(npm, 'exit');
  let output = '';
  for (const stream of [npm.stdout, npm.stderr]) stream.on('data', (text) => (output += text));
  /** Waits for this many matches in the output, and gives the last. */
  const printed = async (pattern, count = 1) => {
    await expect
      .poll(() => output.match(pattern)?.[count - 1] ?? output, { timeout: 240_000 })
      .toMatch(new RegExp(`^${pattern.source}$`));
    return output.match(pattern)[count - 1];
  };
  try {
    await work(copy, printed);
    expect(readdirSync(join(copy, '.dev/settings'))).toContain('recent.json');
    expect([existsSync(join(settings, 'lading')), existsSync(join(copy, 'dist'))]).toEqual([false, false]);
  } finally {
    process.kill(-npm.pid, 'SIGINT');
    await ended;
  }
  await expect.poll(() => processesIn(copy)).toEqual([]);
}

async function followsTheSource(page: Page, copy, printed) {
  await passOverview(page);
  await expect(row(page, 'recordings')).toBeVisible();

  await test.step('a mistake is shown, and the page reloads once it is mended', async () => {
    const entry = join(copy, 'renderer/main.tsx');
    const source = readFileSync(entry, 'utf8');
    writeFileSync(entry, `${source}\nconst = ;\n`);
    await printed(/renderer\/main\.tsx:\d+/g);
    writeFileSync(entry, `${source}\ndocument.body.dataset.edited = 'yes';\n`);
    await expect(page.locator('body')).toHaveAttribute('data-edited', 'yes');
    await expect(row(page, 'recordings')).toBeVisible();
    const script = await page.evaluate(async () => (await fetch('main.js')).text());
    const { sources } = JSON.parse(atob(script.slice(script.lastIndexOf('base64,') + 7)));
    expect(sources).toContainEqual(expect.stringMatching(/renderer\/main\.tsx$/));
  });

  await test.step("the engine restarts, names its source's lines, and answers the page", async () => {
    appendFileSync(join(copy, 'electron/engine/engine.ts'), "\nconsole.error(new Error('edited').stack);\n");
    await printed(/electron\/engine\/engine\.ts:\d+/g);
    writeFileSync(join(copy, '.dev/demo/bat-calls/new.txt'), 'new');
    await expect(row(page, 'new.txt')).toBeVisible();
  });
}

test(
  'npm run dev with no display serves the demo, and follows the source',
  { tag: ['@slow', '@linux', '@browser'] },
  () =>
    withDev(
      () => ({ DISPLAY: '', WAYLAND_DISPLAY: '' }),
      [],
      async (copy, printed) => {
        const { page, close } = await openBrowser(await printed(/http:\S+token=\S+/g));
        await followsTheSource(page, copy, printed).finally(close);
      },
    ),
);

/** An Electron without a default app is not told its app by an argument, so a script stands before it. */
function electronFor(copy) {
  const [binary, app] = electronCommand(join(copy, '.dev'));
  const script = join(scratch(), 'electron');
  writeFileSync(script, `#!/bin/sh\n${app ? '' : 'shift\n'}exec '${binary}' "$@"\n`, { mode: 0o755 });
  return { LADING_DEV_ELECTRON: script };
}

test('npm run dev opens the demo in Electron, and follows the source', {
  tag: ['@slow', '@linux'],
}, async () => {
  test.skip(!inElectron, 'There is no Electron, or no display.');
  await withDev(
    electronFor,
    [...QUIET, '--disable-gpu', '--remote-debugging-port=0'],
    async (copy, printed) => {
      /** The window of the first start of Electron, or of a later one. */
      const windowOf = async (start) => {
        const address = new URL(await printed(/ws:\S+\/devtools\/\S+/g, start));
        const targets = async () => (await fetch(`http://${address.host}/json`)).text();
        await expect.poll(targets).toMatch(/"title": "bat-calls/);
        // Attaching to a page that is still starting can hang, so it is tried again.
        let context;
        await expect(async () => {
          [context] = (
            await chromium.connectOverCDP(address.href, { noDefaults: true, timeout: 15_000 })
          ).contexts();
        }).toPass({ timeout: 120_000 });
        return context.pages()[0] ?? context.waitForEvent('page');
      };
      await followsTheSource(await windowOf(1), copy, printed);

      appendFileSync(
        join(copy, 'electron/main/main.ts'),
        "\nconsole.error('The main process was edited');\n",
      );
      await printed(/The main process was edited/g);
      await expect(row(await windowOf(2), 'recordings')).toBeVisible();
    },
  );
});
