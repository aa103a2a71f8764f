import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { makeDataset, saveFiles } from './support/datasets';
import { button, expectJob, runCommand, screen, showView } from './support/page';
import { expect, test } from './support/window';

test('a user drops an old version only by allowing its loss, checks the dataset, squashes and reads the diagnostics', async ({
  launch,
}) => {
  const dataset = await makeDataset({
    'scan.nii.gz': 'a'.repeat(50_000),
    'call.wav': 'c'.repeat(30_000),
    'weights.csv': 'w'.repeat(4000),
  });
  rmSync(join(dataset, 'scan.nii.gz'));
  await saveFiles(dataset, { 'scan.nii.gz': 'b'.repeat(60_000) }, 'Correct for motion');
  const { page } = await launch(dataset);
  const dialog = page.getByRole('dialog');
  await showView(page, 'Storage');
  await button(page, 'Housekeeping').click();
  await expect(page.getByText('Current files').locator('..')).toContainText('94.0 kB');
  await page
    .getByRole('checkbox', { name: /scan.nii.gz replaced .* “Correct for motion” last copy/ })
    .check();
  await screen(page, 'housekeeping');

  await button(page, 'Drop 50.0 kB…').click();
  await expect(button(dialog, 'Drop')).toBeDisabled();
  await dialog.getByLabel('Drop even the last copy').check();
  await screen(page, 'drop-unused');
  await button(dialog, 'Drop for good').click();
  await expectJob(page, 'Drop 1 unused version');
  await expect(page.getByText('Nothing is unused')).toBeVisible();

  await button(page, 'Check…').click();
  await screen(page, 'check');
  await button(dialog, 'Check').click();
  await expect(await expectJob(page, 'Check dataset')).toContainText('3 files have the right content');

  await button(page, 'Squash…').click();
  await expect(dialog).toContainText('cannot be undone');
  await screen(page, 'squash');
  await button(dialog, 'Squash').click();
  await expectJob(page, 'Squash the git-annex history');

  await runCommand(page, 'Diagnostics');
  await expect(dialog).toContainText('git-annex, DataLad dataset');
  await screen(page, 'diagnostics');
});
