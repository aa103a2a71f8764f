import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importHistory, manyRuns } from './support/histories';
import { button, expectJob, inspector, row, rowAction, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { git, ladingCli } from './support/tools';
import { expect, test } from './support/window';

const graph = (page) => page.getByRole('group', { name: 'Lineage graph' });
const node = (page, name) => button(graph(page), name);
const details = (page) => page.getByRole('region', { name: 'Details' });

async function exported({ page, app }, entry) {
  const file = join(scratch(), 'export');
  const saved = app
    ? app.evaluate(
        ({ session }, path) =>
          new Promise((resolve) =>
            session.defaultSession.once('will-download', (_, item) => {
              item.setSavePath(path);
              item.once('done', () => resolve(null));
            }),
          ),
        file,
      )
    : page.waitForEvent('download').then((download) => download.saveAs(file));
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: entry }).click();
  await saved;
  return file;
}

test("the demo's graph shows how the figure was made and why it is stale, and brings it up to date", async ({
  launch,
}) => {
  const { dataset } = (await ladingCli('app.demo', { folder: join(scratch(), 'demo') })).result;
  const window = await launch(dataset);
  const { page } = window;
  await expect(row(page, 'figures')).toContainText('1 stale');
  await row(page, 'figures').dblclick();
  await row(page, 'figures/pitch.svg').click();
  await expect(inspector(page)).toContainText('Its input code/colours.csv has changed.');
  await screen(page, 'files-stale');

  await showView(page, 'Provenance');
  await expect(node(page, 'Runs Measure the noise, 9 runs')).toBeVisible();
  await expect(node(page, 'File code/colours.csv, changed since')).toBeVisible();
  await screen(page, 'lineage');

  const svg = await exported(window, 'Picture (SVG)');
  const titles = await page.evaluate(
    (text) => {
      const parsed = new DOMParser().parseFromString(text, 'image/svg+xml');
      return parsed.querySelector('parsererror')?.textContent ?? parsed.querySelectorAll('title').length;
    },
    readFileSync(svg, 'utf8'),
  );
  expect(titles).toBe(await graph(page).getByRole('button').count());
  expect(
    Object.keys(JSON.parse(readFileSync(await exported(window, 'W3C PROV-JSON'), 'utf8')).activity),
  ).toHaveLength(13);

  await node(page, 'File figures/pitch.svg, stale').focus();
  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('Enter');
  await expect(details(page)).toContainText('awk -f code/plot.awk code/colours.csv results/clean-calls.csv');
  await screen(page, 'lineage-run');

  await node(page, /^Subdataset recordings\/calibration/).click();
  await button(details(page), 'Install').click();
  await expect(node(page, 'File recordings/calibration/sweep-left.wav')).toBeVisible();

  await page.getByRole('searchbox', { name: 'Find in the graph' }).fill('growth.csv');
  await expect(page.getByText('1 match in this graph')).toBeVisible();
  await screen(page, 'lineage-search');
  await page.keyboard.press('Enter');
  await button(details(page), 'Show in Files').click();
  await rowAction(page, 'results/growth.csv', 'How was this made?');
  await expect(node(page, 'Run Average the pitch by age')).toBeVisible();
  await expect(node(page, /Plot pitch/)).toHaveCount(0);

  await button(page, 'Whole graph').click();
  await button(page, 'Bring up to date…').click();
  await expect(page.getByRole('dialog')).toContainText('awk -f {inputs} > {outputs}');
  await screen(page, 'lineage-update');
  await button(page, 'Run 1 step').click();
  await expectJob(page, 'up to date');
  await expect(node(page, 'File figures/pitch.svg')).toBeVisible();
  expect(readFileSync(join(dataset, 'figures/pitch.svg'), 'utf8')).toContain('#e69f00');

  const canvas = page.getByLabel('Lineage graph');
  const camera = async () => (await canvas.locator('g').first().getAttribute('transform')).split(' scale');
  const [, scale] = await camera();
  await button(page, 'Zoom in').click();
  await expect.poll(async () => (await camera())[1]).not.toBe(scale);
  const [place] = await camera();
  const { x, y } = await canvas.boundingBox();
  await page.mouse.move(x + 3, y + 3);
  await page.mouse.down();
  await page.mouse.move(x + 80, y + 60, { steps: 4 });
  await page.mouse.up();
  await expect.poll(async () => (await camera())[0]).not.toBe(place);

  await showView(page, 'History');
  const commit = page.getByRole('region', { name: 'The commit' });
  await expect(commit.getByRole('heading', { level: 2 })).toHaveText('Plot pitch against age');
  await expect(commit).toContainText('awk -f {inputs} > {outputs}');
  await expect(commit).not.toContainText('Do not change lines');
  await button(commit, 'Show the run').click();
  await expect(page.getByRole('dialog')).toContainText('Rerun of');
  await screen(page, 'run-card');
  await button(page.getByRole('dialog'), 'figures/pitch.svg').click();
  await expect(row(page, 'figures/pitch.svg')).toHaveAttribute('aria-selected', 'true');
  await expect(page.getByRole('dialog')).toHaveCount(0);

  const revision = await git(dataset, 'log', '-1', '--format=%H', '--', 'results/sweeps.csv');
  expect((await ladingCli('run.verify', { dataset, revision })).result).toMatchObject({
    identical: ['results/sweeps.csv'],
    different: [],
  });
});

test('2,000 runs open as a few groups, which unfold', async ({ launch }) => {
  const { page } = await launch(await importHistory(manyRuns(1000)));
  await row(page, 'summary.csv').waitFor();
  await showView(page, 'Provenance');
  await node(page, 'Runs Fit sub-…, 1,000 runs').waitFor();
  await node(page, 'Runs Fit sub-…, 1,000 runs').click();
  await screen(page, 'lineage-large');
  await button(details(page), 'Unfold').click();
  await expect(node(page, 'Runs Fit sub-…, 992 runs')).toBeAttached();
  await screen(page, 'lineage-unfolded');
});
