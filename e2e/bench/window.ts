import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gitClone, publicDatasets, skipPublicDatasets } from '../support/datasets';
import { makeLargeDataset, numberedPaths } from '../support/large';
import { scratch } from '../support/sandbox';
import { inElectron, openElectron, openServed, passOverview } from '../support/window';
import { cloneOfTenThousand, manyFiles, twoThousandRuns } from './fixtures';
import { median, printHeader, printRow, repeat, settleDisk } from './measure';

const rowAt = (path) => `[data-path="${path}"]`;

export async function inWindow(dataset, work, settings = scratch(), cache = scratch()) {
  settleDisk();
  const { page, app, close } = await (inElectron ? openElectron : openServed)(dataset, {
    ...process.env,
    XDG_CACHE_HOME: cache,
    XDG_CONFIG_HOME: settings,
  });
  page.setDefaultTimeout(900_000);
  try {
    await passOverview(page);
    return await work(page, app);
  } finally {
    await close();
  }
}

/** Milliseconds from the next input event to the first frame in which `selector` matches. */
export async function timeUntil(page, selector, event, act) {
  await page.evaluate(
    ([selector, event]) => {
      globalThis.timed = new Promise((resolve) => {
        const watch = ({ timeStamp }) => {
          const look = () =>
            document.querySelector(selector)
              ? resolve(performance.now() - timeStamp)
              : requestAnimationFrame(look);
          requestAnimationFrame(look);
        };
        addEventListener(event, watch, { capture: true, once: true });
      });
    },
    [selector, event],
  );
  await act();
  return page.evaluate(() => globalThis.timed);
}

/** The longest task of the page's thread during `act`. The browser reports only those over 50 ms, so 0 means none. */
async function longestTask(page, act) {
  await page.evaluate(() => {
    globalThis.tasks = [0];
    new PerformanceObserver((list) =>
      globalThis.tasks.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: 'longtask' });
  });
  await act();
  return page.evaluate(() => Math.max(...globalThis.tasks));
}

function report(work, target, values) {
  const ms = Math.round(median(values));
  printRow(
    work,
    ms === 0 ? 'none over 50 ms' : `${ms} ms`,
    `${target} ms${ms > target ? ', **missed**' : ''}`,
  );
}

/** Opens the dataset from the recent list of a window that has just started, with an empty cache. */
async function timeOpening(dataset, firstRow, then = async () => ({})) {
  const settings = scratch();
  mkdirSync(join(settings, 'lading'));
  writeFileSync(
    join(settings, 'lading/recent.json'),
    JSON.stringify({ version: 1, datasets: [{ path: dataset, openedAt: 0 }] }),
  );
  const work = async (page) => {
    const recent = page.locator('.welcome-recent button').first();
    await recent.hover();
    await sleep(1000);
    return {
      open: await timeUntil(page, rowAt(firstRow), 'click', () => recent.click()),
      ...(await then(page)),
    };
  };
  return inWindow(undefined, work, settings);
}

async function browse(page) {
  await page.getByRole('region', { name: 'Totals' }).waitFor();
  const expandAfter = async (folder, restMs) => {
    const twisty = page.locator(`${rowAt(folder)} [data-twisty]`);
    await sleep(1000);
    if (restMs) await twisty.hover();
    await sleep(restMs);
    const took = await timeUntil(page, rowAt(`${folder}/f00000.dat`), 'click', () =>
      twisty.dispatchEvent('click'),
    );
    await twisty.dispatchEvent('click');
    return took;
  };
  const [expand, expandUnannounced] = [await expandAfter('d003', 200), await expandAfter('d007', 0)];
  await page.keyboard.press('Control+k');
  await page.getByRole('dialog').getByRole('combobox').waitFor();
  await sleep(200);
  const search = await timeUntil(page, '[cmdk-item][data-value*="d077/f00777"]', 'input', () =>
    page.keyboard.insertText('d077/f00777'),
  );
  return { expand, expandUnannounced, search };
}

async function scrolling(page) {
  await page.locator(rowAt('d000')).dblclick();
  await page.locator(rowAt('d000/f00000.dat')).hover();
  const scroll = async () => {
    const grid = document.querySelector('[role=treegrid]');
    for (let frame = 1; frame <= 300; frame++) {
      grid.scrollTop = (grid.scrollHeight * frame) / 300;
      await new Promise(requestAnimationFrame);
    }
  };
  return longestTask(page, () => page.evaluate(scroll));
}

async function getting(page) {
  await page.locator(rowAt('d000')).dblclick();
  await page.getByRole('treegrid').press('Escape');
  await page.getByRole('button', { name: 'Get all' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Get', exact: true }).click();
  // Playwright's own waiting would work on the page's thread.
  const done = () => page.evaluate(() => document.querySelector('[data-job][data-state=done]') !== null);
  return longestTask(page, async () => {
    while (!(await done())) await sleep(1000);
  });
}

async function openingGraph(page, restMs) {
  await page.locator(rowAt('raw')).waitFor();
  await sleep(restMs);
  return timeUntil(page, '.canvas .node', 'click', () =>
    page.getByRole('navigation').getByRole('button', { name: 'Provenance' }).click(),
  );
}

export async function window() {
  const large = await manyFiles(100_000);
  printHeader(inElectron ? 'In Electron' : 'In Chromium', 'Lading', 'Target');
  const rounds = await repeat(() => timeOpening(large, 'd000', browse));
  report(
    'first rows of 100,000 files',
    300,
    rounds.map(({ open }) => open),
  );
  if (!skipPublicDatasets) {
    const hcp = await gitClone(join(publicDatasets, 'hcp-openaccess.bundle'));
    report(
      'first rows of the HCP superdataset',
      300,
      await repeat(async () => (await timeOpening(hcp, 'HCP1200')).open),
    );
  }
  report(
    'expanding a folder of 1,000 files, 200 ms after pointing at it',
    100,
    rounds.map(({ expand }) => expand),
  );
  report(
    'the same, without pointing first',
    100,
    rounds.map(({ expandUnannounced }) => expandUnannounced),
  );
  report(
    'the first search among 100,000 files',
    100,
    rounds.map(({ search }) => search),
  );
  const wide = await makeLargeDataset(join(scratch(), 'wide'), numberedPaths(1, 35_000));
  report('longest task while scrolling 35,000 rows', 50, await repeat(() => inWindow(wide, scrolling)));
  const runs = await twoThousandRuns();
  for (const [work, restMs] of [
    ['opening the graph of 2,000 runs, 1 s after the first rows', 1000],
    ['the same, as soon as they show', 0],
  ])
    report(work, 1000, await repeat(() => inWindow(runs, (page) => openingGraph(page, restMs))));
  report('longest task during a get of 10,000 files (one run)', 50, [
    await inWindow(await cloneOfTenThousand(), getting),
  ]);
}
