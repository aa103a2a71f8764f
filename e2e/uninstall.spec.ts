import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, makeDataset } from './support/datasets';
import { button, row, rowAction, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

test('an uninstall lists its losses, keeps commits as branches, and stops at a loss that was not shown', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const root = await makeDataset();
  const sub = await addSubdataset(root, 'raw', { 'notes.md': 'notes' });
  const backup = join(scratch(), 'backup');
  await git(sub, 'clone', '-q', '--bare', sub, backup);
  await git(sub, 'remote', 'add', '-f', 'backup', backup);
  await git(sub, 'remote', 'add', 'usb', join(scratch(), 'unplugged'));
  await git(sub, 'commit', '--allow-empty', '-m', 'Try another threshold');
  await git(sub, 'reset', '--hard', 'HEAD~');
  for (let n = 1; n <= 8; n++) writeFiles(sub, { [`scans/run-${n}.txt`]: 'scan' });
  writeFiles(sub, { '.git/hooks/pre-push': '#!/bin/sh\n', '.git/thesis.txt': 'draft' });
  const { page } = await launch(root);
  const dialog = page.getByRole('dialog');

  await showView(page, 'Files');
  await rowAction(page, 'raw', 'Uninstall…');
  await expect(dialog).toContainText('"Try another threshold"');
  await expect(dialog).toContainText('1 other file in its git folder: .git/thesis.txt');
  await expect(dialog).toContainText('usb could not be reached');
  await screen(page, 'uninstall-losses');
  await dialog.getByText('All 8').click();
  await expect(dialog.getByText('scans/run-8.txt')).toBeVisible();
  await button(dialog, 'Keep commits as branches').click();
  await expect(dialog).toContainText('1 unpushed commit, on kept-');
  await expect(button(dialog, 'Back up…')).toBeVisible();

  // Only the full check reads the sibling's objects.
  const id = await git(sub, 'rev-parse', 'HEAD:notes.md');
  const object = join(backup, 'objects', id.slice(0, 2), id.slice(2));
  rmSync(object);
  writeFileSync(object, 'rot');
  await dialog.getByLabel('type raw').fill('raw');
  await button(dialog, 'Uninstall').click();
  await expect(dialog).toContainText('The full check found');
  await expect(dialog).toContainText('2 unpushed commits');
  expect(existsSync(join(sub, '.git'))).toBe(true);
  await screen(page, 'uninstall-found-more');
  await dialog.getByLabel('type raw').fill('raw');
  await button(dialog, 'Uninstall').click();
  await expect(dialog).toHaveCount(0);
  expect(readdirSync(sub)).toEqual([]);
});

test('a subdataset that cannot be read is named in its row and in the lineage', async ({ launch }) => {
  const root = await makeDataset();
  rmSync(join(await addSubdataset(root, 'raw'), '.git/HEAD'));
  const { page } = await launch(root);
  await showView(page, 'Files');
  await expect(row(page, 'raw')).toContainText('cannot be read');
  await screen(page, 'files-unreadable-subdataset');
  await showView(page, 'Provenance');
  await page.getByText('Graph', { exact: true }).click();
  await expect(page.getByText('raw could not be looked into')).toBeVisible();
  await screen(page, 'lineage-unreadable-subdataset');
});
