import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { gitClone, makeDataset, makeHierarchy, makeHierarchyWithDatalad } from './support/datasets';
import { button, expectJob, inspector, row, rowAction, screen } from './support/page';
import { scratch } from './support/sandbox';
import { datalad, git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

async function addSibling(dataset, folder) {
  await git('/', 'init', '-q', '--bare', folder);
  await git(folder, 'annex', 'init', '-q');
  await git(dataset, 'remote', 'add', 'lab', folder);
}

/** Clones, installs, gets, drops and pushes. It gives the clone and its sibling; the source is then gone. */
async function mainJob(launch, source, look) {
  const folder = scratch();
  const dataset = join(folder, 'study');
  const { page } = await launch();
  const dialog = page.getByRole('dialog');

  await button(page, /^Clone/).click();
  await dialog.getByLabel('Source').fill(`${source}-typo`);
  await dialog.getByLabel('Into folder').fill(folder);
  await button(dialog, 'Clone').click();
  await expect(dialog.getByRole('alert')).toContainText(`There is no dataset at ${source}-typo`);
  await expect(page.locator('.activity')).toHaveAttribute('data-open', 'false');
  await look(page, 'clone-failed');
  expect(existsSync(`${dataset}-typo`)).toBe(false);
  await dialog.getByLabel('Source').fill(source);
  await button(dialog, 'Clone').click();

  await expect(row(page, 'top.dat')).toContainText('not here');
  await row(page, 'raw').dblclick();
  await button(page.getByRole('treegrid'), 'Install').click();
  await expect(row(page, 'raw/a.dat')).toContainText('not here');
  await expect(row(page, 'raw')).toContainText('0 of 9 B here');

  await row(page, 'raw').click();
  await button(page, 'Get').click();
  await expect(dialog).toContainText('1 subdataset will be installed first');
  await look(page, 'get-plan');
  await button(dialog, 'Get').click();
  await expectJob(page, 'Get raw');
  await expect(row(page, 'raw')).toContainText('15 of 15 B here');
  await rowAction(page, 'top.dat', 'Get');
  await expectJob(page, 'Get top.dat');

  await rowAction(page, 'raw/b.dat', 'Drop…');
  await expect(dialog).toContainText('5 B');
  await look(page, 'drop-plan');
  await button(dialog, 'Drop').click();
  const drop = await expectJob(page, 'Drop b.dat');
  await drop.getByRole('button').first().click();
  await expect(drop).toContainText(`datalad -C ${dataset} drop -r -- raw/b.dat`);
  await button(page, 'Not here').click();
  await expect(page.locator('[data-path]')).toHaveText([/^raw/, /^b\.dat/]);
  await look(page, 'activity');
  await button(page, 'All').click();

  const lab = join(scratch(), 'study');
  for (const path of ['', 'raw', 'raw/deep']) await addSibling(join(dataset, path), join(lab, path));
  await page.getByRole('treegrid').press('Escape');
  await button(page, 'Push…').click();
  await dialog.getByLabel('Sibling', { exact: true }).selectOption('lab');
  await button(dialog, 'Push').click();
  await expectJob(page, 'Push to lab');
  await row(page, 'raw/a.dat').click();
  await expect(inspector(page).getByRole('listitem').filter({ hasText: /^lab/ })).toBeVisible();

  renameSync(source, `${source}-gone`);
  return { dataset, lab };
}

test('a researcher clones, installs, gets, drops and pushes a hierarchy', async ({ launch }) => {
  const { dataset, lab } = await mainJob(launch, await makeHierarchy(), screen);
  const held = ['', 'raw', 'raw/deep'].map((path) => git(join(lab, path), 'annex', 'findref', 'main'));
  expect(await Promise.all(held)).toEqual(['top.dat', 'a.dat', 'c.dat']);
  expect(await git(dataset, 'status', '--porcelain')).toBe('');
});

test("the same works on DataLad's hierarchy, and DataLad gets what was pushed", {
  tag: ['@datalad'],
}, async ({ launch }) => {
  const { dataset, lab } = await mainJob(launch, await makeHierarchyWithDatalad(), async () => {});
  const theirs = join(scratch(), 'theirs');
  await datalad('/', 'clone', lab, theirs);
  await datalad(theirs, 'get', 'top.dat', 'raw/a.dat', 'raw/deep/c.dat');
  expect(
    ['top.dat', 'raw/a.dat', 'raw/deep/c.dat'].map((path) => readFileSync(join(theirs, path), 'utf8')),
  ).toEqual(['top', 'aaaa', 'cccccc']);
  expect(await datalad(dataset, 'status', '-r')).toContain('working tree clean');
});

async function tabTo(page: Page, target) {
  await expect(target).toBeEnabled();
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab never reaches ${target}`);
}

test('the main job works by keyboard alone, served to a browser, in a small window and at 200% zoom', {
  tag: ['@browser'],
}, async ({ launch }) => {
  const source = await makeDataset({ 'scans/one.dat': '1', 'scans/two.dat': '22' });
  const home = scratch();
  writeFiles(home, { '.gitconfig': readFileSync(join(process.env.HOME, '.gitconfig')) });
  const { page } = await launch(undefined, { served: true, env: { HOME: home } });
  const { keyboard } = page;
  const dialog = page.getByRole('dialog');
  const pressOn = async (target) => {
    await tabTo(page, target);
    await keyboard.press('Enter');
  };
  await page.setViewportSize({ width: 1024, height: 640 });
  await pressOn(button(page, /^Clone/));
  await expect(dialog.getByLabel('Source')).toBeFocused();
  await keyboard.insertText(source);
  await pressOn(button(dialog, 'Clone'));

  await expect(row(page, 'scans')).toBeVisible();
  await tabTo(page, page.getByRole('treegrid'));
  await keyboard.press('ArrowDown');
  await keyboard.press('ArrowRight');
  await expect(row(page, 'scans/one.dat')).toBeVisible();
  await keyboard.press('ArrowDown');
  await keyboard.press('Shift+ArrowDown');
  await expect(inspector(page)).toContainText('2 items');
  await keyboard.press('Shift+F10');
  await expect(page.getByRole('menuitem', { name: 'Get', exact: true })).toBeFocused();
  await screen(page, 'small-menu');
  await keyboard.press('Enter');
  await expectJob(page, 'Get 2 items');

  // 200% zoom of a 1320 by 820 window.
  await page.setViewportSize({ width: 660, height: 410 });
  const lab = join(scratch(), 'lab');
  await addSibling(join(home, 'dataset'), lab);
  await expect(button(page, 'Push…')).toBeInViewport({ ratio: 1 });
  await screen(page, 'zoomed');
  await keyboard.press('Control+k');
  await expect(dialog.getByRole('combobox')).toBeFocused();
  await keyboard.insertText('push');
  await expect(page.getByRole('option').first()).toContainText('Push');
  await keyboard.press('Enter');
  const sibling = dialog.getByLabel('Sibling', { exact: true });
  await expect(sibling).toContainText('lab');
  await tabTo(page, sibling);
  await keyboard.press('l');
  await expect(button(dialog, 'Push')).toBeInViewport({ ratio: 1 });
  await pressOn(button(dialog, 'Push'));
  await expectJob(page, 'Push to lab');
  expect(await git(lab, 'annex', 'findref', 'main')).toContain('two.dat');
});

test('a failed file gives its cause, and Retry finishes the job', async ({ launch }) => {
  const source = await makeDataset({ 'a.dat': 'a' });
  const dataset = await gitClone(source);
  await git(dataset, 'annex', 'init');
  const { page } = await launch(dataset);
  renameSync(source, `${source}-unplugged`);
  await row(page, 'a.dat').dblclick();
  const job = await expectJob(page, 'Get a.dat', 'failed');
  await expect(job.getByRole('alert')).toContainText('could not be got from origin');
  await screen(page, 'get-failed');
  renameSync(`${source}-unplugged`, source);
  await button(job, 'Retry').click();
  await expect(job).toHaveAttribute('data-state', 'done');
  await expect(button(page, 'Activity')).toHaveAttribute('aria-expanded', 'false');
  await expect(row(page, 'a.dat')).not.toContainText('not here');
});
