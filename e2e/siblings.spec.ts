import { join } from 'node:path';
import { gitClone, makeDataset } from './support/datasets';
import { button, expectJob, runCommand, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { makeDirectoryRemote } from './support/siblings';
import { git } from './support/tools';
import { expect, test } from './support/window';

test('a user removes a sibling, adds it again, and enables a special remote', { tag: ['@browser'] }, async ({
  launch,
}) => {
  const source = await makeDataset({ 'a.dat': 'a' }, join(scratch(), 'lab'));
  const disk = await makeDirectoryRemote(source, 'usb');
  const dataset = await gitClone(source);
  const { page } = await launch(dataset, { served: true });
  const dialog = page.getByRole('dialog');
  const card = (name) => page.getByRole('listitem', { name });

  await showView(page, 'Siblings');
  await button(page, 'More for origin').click();
  await page.getByRole('menuitem', { name: 'Remove…' }).click();
  await expect(dialog).toContainText('Nothing on it is deleted');
  await screen(page, 'sibling-remove');
  await button(dialog, 'Remove').click();
  await expect(card('origin')).toHaveCount(0);
  expect(await git(dataset, 'remote')).toBe('');

  await runCommand(page, 'Push…');
  await expect(dialog).toContainText('Nowhere to send it yet');
  await screen(page, 'push-nowhere');
  await button(dialog, 'Go to Siblings').click();

  await button(page, 'Add').click();
  await page.getByRole('menuitem', { name: 'Add an existing repository…' }).click();
  await dialog.getByLabel('Name').fill('lab');
  await screen(page, 'sibling-add');
  await button(dialog, 'Browse…').click();
  const chooser = page.getByRole('dialog', { name: 'Choose a folder' });
  await chooser.getByLabel('Path').fill(`${join(source, '..')}/`);
  await expect(button(chooser, 'lab')).toBeVisible();
  await screen(page, 'chooser');
  await button(chooser, 'lab').click();
  await expect(chooser).toContainText('There is no folder in this one.');
  await expect(chooser.getByLabel('Path')).toHaveValue(source);

  await button(chooser, 'Choose').click();
  await button(dialog, 'Add').click();
  await expect(card('lab')).toContainText(/Up to date.*1 of 1 file/);

  await button(card('usb'), 'Enable…').click();
  await dialog.getByLabel('Folder', { exact: true }).fill(`${disk}-unplugged`);
  await button(dialog, 'Enable').click();
  await expect(dialog.getByRole('alert')).toContainText('Is its disk plugged in?');
  await screen(page, 'sibling-enable');
  await dialog.getByLabel('Folder', { exact: true }).fill(disk);
  await button(dialog, 'Enable').click();
  await expect(button(card('usb'), 'Push…')).toBeVisible();
  await expectJob(page, 'Enable usb');
  expect(await git(dataset, 'config', 'remote.usb.annex-directory')).toBe(disk);
});
