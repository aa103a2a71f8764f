import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FMRIPREP_NAMES } from './support/long-names';
import { button, inspector, row, screen, showView } from './support/page';
import { makePlain } from './support/ria';
import { scratch } from './support/sandbox';
import { git, writeFiles } from './support/tools';
import { expect, inElectron, test } from './support/window';

const FUNC = 'derivatives/func';
const outputs = () =>
  makePlain(
    Object.fromEntries(
      ['README', ...FMRIPREP_NAMES.map((name) => `${FUNC}/${name}`)].map((path) => [path, 'x']),
    ),
  );
const selected = (page) => page.locator('[role=row][aria-selected=true]');
const expectSelected = (page, path) => expect(selected(page)).toHaveAttribute('data-path', path);
const expectView = (page, name) => expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
const widthOf = async (locator) => Math.round((await locator.boundingBox()).width);

async function drag(page, line, by) {
  const { x, y, width, height } = await line.boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + by, y + height / 2, { steps: 2 });
  await page.mouse.up();
}

test('long names stay apart; widths and the place outlast the window, and a place that is gone gives way', {
  tag: ['@slow', '@browser'],
}, async ({ launch }) => {
  const [dataset, settings] = [await outputs(), scratch()];
  const env = { LADING_SETTINGS: settings };
  const first = await launch(dataset, { env });
  let { page } = first;
  const [name, path] = [FMRIPREP_NAMES[8], `${FUNC}/${FMRIPREP_NAMES[8]}`];
  for (const folder of ['derivatives', FUNC]) await row(page, folder).dblclick();
  await row(page, path).click();
  const forms = () =>
    page.locator('[role=row] [data-short]').evaluateAll((all) => all.map(({ dataset }) => dataset.short));
  await expect.poll(async () => (await forms()).length).toBeGreaterThanOrEqual(18);
  const shown = await forms();
  expect(new Set(shown).size).toBe(shown.length);
  await expect(row(page, path).getByRole('gridcell').first()).toHaveAccessibleName(name);
  await screen(page, 'long-names');
  await page.evaluate(() =>
    Object.assign(navigator.clipboard, {
      writeText: async (text) => Object.assign(window, { copied: text }),
    }),
  );
  await page.keyboard.press('ControlOrMeta+c');
  await expect.poll(() => page.evaluate('window.copied')).toBe(name);

  const line = (label) => page.getByRole('separator', { name: `Resize ${label}` });
  const widths = async () => [
    await widthOf(inspector(page)),
    await widthOf(page.getByRole('columnheader', { name: 'Content' })),
  ];
  await expect.poll(widths).toEqual([380, 190]);
  await drag(page, line('Content'), 60);
  await line('Content').press('ArrowLeft');
  await drag(page, line('the inspector'), 100);
  await expect.poll(widths).toEqual([280, 142]);
  await line('the inspector').press('ArrowLeft');
  await expect.poll(() => widthOf(inspector(page))).toBeGreaterThan(300);
  const dragged = await widths();
  await showView(page, 'History');
  const file = join(settings, 'window-state.json');
  const stored = () => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {});
  await expect.poll(stored).toMatchObject({
    sizes: { files: dragged[0], 'files.content': 142 },
    places: [{ place: expect.stringContaining('view=history') }],
  });
  await first.close();

  // A served window has a new port each time, and so none of a page's own storage.
  rmSync(join(dataset, path));
  ({ page } = await launch(dataset, { env, served: true }));
  await expectView(page, 'History');
  await showView(page, 'Files');
  await expectSelected(page, FUNC);
  await expect(page.getByRole('status').filter({ hasText: name })).toContainText('is no longer here');
  await expect.poll(widths).toEqual(dragged);
  await screen(page, 'place-gone');
  await line('the inspector').dblclick();
  await line('Content').dblclick();
  await expect.poll(widths).toEqual([380, 190]);
});

test('Back and Forward follow buttons, keys and the mouse, and a run of arrow keys is one step', async ({
  launch,
}) => {
  const { page } = await launch(await outputs());
  const deep = `${FUNC}/${FMRIPREP_NAMES[0]}`;
  for (const folder of ['derivatives', FUNC]) await row(page, folder).dblclick();
  await row(page, deep).click();
  for (let times = 0; times < 3; times++) await page.keyboard.press('ArrowDown');
  await button(page.getByRole('list', { name: 'Breadcrumb' }), 'derivatives').click();
  await expectSelected(page, 'derivatives');
  await expect(page.getByRole('treegrid')).toBeFocused();
  await showView(page, 'Changes');
  await expect(button(page, 'Go forward')).toBeDisabled();

  await button(page, 'Go back').click();
  await expectSelected(page, 'derivatives');
  await page.keyboard.press(process.platform === 'darwin' ? 'Meta+[' : 'Alt+ArrowLeft');
  await expectSelected(page, `${FUNC}/${FMRIPREP_NAMES[3]}`);
  if (inElectron) {
    const mouse = await page.context().newCDPSession(page);
    for (const type of ['mousePressed', 'mouseReleased'] as const)
      await mouse.send('Input.dispatchMouseEvent', { type, x: 100, y: 500, button: 'back', clickCount: 1 });
  } else await page.goBack();
  await expectSelected(page, deep);
  await button(page, 'Go forward').click();
  await expectSelected(page, `${FUNC}/${FMRIPREP_NAMES[3]}`);
  await row(page, FUNC).click();
  await expect(button(page, 'Go forward')).toBeDisabled();
});

test("a served window's address follows it, keeps its token, and survives a reload and a careless edit", {
  tag: ['@browser'],
}, async ({ launch }) => {
  const dataset = await outputs();
  const odd = 'a #1 & 50%+.txt';
  writeFiles(dataset, { [odd]: 'x' });
  const { page } = await launch(dataset, { served: true });
  const token = new URL(page.url()).searchParams.get('token');
  const place = () => Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
  await row(page, 'derivatives').dblclick();
  await row(page, odd).click();
  await showView(page, 'Changes');
  await page.getByLabel('Message').fill('Half a thought');
  await expect.poll(place).toMatchObject({ view: 'changes', path: odd, open: 'derivatives' });
  await page.reload();
  await expect(page.getByLabel('Message')).toHaveValue('Half a thought');
  await page.goBack();
  await expectSelected(page, odd);
  await expect(row(page, FUNC)).toBeVisible();
  await expect(button(page, 'Go forward')).toBeEnabled();

  await page.evaluate(() =>
    location.assign(`${location.href.split('#')[0]}#view=files&path=../up&sort=x&open=/etc&tab=.`),
  );
  await expect(selected(page)).toHaveCount(0);
  await expect.poll(place).toEqual({ view: 'files' });
  await expect(row(page, 'README')).toBeVisible();

  await button(page, /^Switch dataset/).click();
  await page.getByRole('menuitem', { name: 'Close dataset' }).click();
  await expect.poll(() => page.url()).toBe(`${new URL(page.url()).origin}/?token=${token}`);
  await page.goBack();
  await expect(row(page, 'README')).toBeVisible();
  expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({ token, dataset });
});

test('Enter in the palette waits for what was typed, and hands the keyboard to an absent subdataset among 1,113', async ({
  launch,
}) => {
  const dataset = await makePlain({ README: 'x' });
  const subjects = Array.from({ length: 1113 }, (_, at) => `HCP1200/${899_000 + at}`);
  const commit = await git(dataset, 'rev-parse', 'HEAD');
  await git(
    dataset,
    'update-index',
    '--add',
    ...subjects.flatMap((path) => ['--cacheinfo', `160000,${commit},${path}`]),
  );
  await git(dataset, 'commit', '-qm', 'Subjects');
  await git(dataset, 'checkout', '.');
  const { page } = await launch(dataset);
  await expect(row(page, 'HCP1200')).toBeVisible();
  await page.keyboard.press('ControlOrMeta+k');
  const box = page.getByRole('dialog').getByRole('combobox');
  await box.fill('readme');
  const option = page.getByRole('option', { selected: true });
  await expect(option).toContainText('README');
  await expect
    .poll(async () => (await box.getAttribute('aria-activedescendant')) === (await option.getAttribute('id')))
    .toBe(true);
  await box.fill('899885');
  await box.press('Enter');
  await expectSelected(page, 'HCP1200/899885');
  await expect(selected(page)).toBeInViewport();
  await expect(page.getByRole('treegrid')).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await expectSelected(page, 'HCP1200/899886');
  await showView(page, 'Storage');
  await button(page, 'Go back').click();
  await expect(row(page, 'HCP1200/899886')).toBeInViewport();
});
