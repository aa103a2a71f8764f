import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, gitClone, makeDataset } from './support/datasets';
import { button, expectJob, inspector, row, runCommand, screen } from './support/page';
import { git } from './support/tools';
import { expect, test } from './support/window';

test('a user gets files by pattern, finds one from the palette, describes it, and drops what a filter finds', async ({
  launch,
}) => {
  const source = await makeDataset({ 'README.md': '# Scans\n' });
  for (const id of ['100206', '100307'])
    await addSubdataset(source, `HCP/${id}`, {
      'T1w/ribbon.nii.gz': `ribbon ${id}`,
      'T1w/ribbon-old.nii.gz': id.repeat(900),
    });
  const dataset = await gitClone(source);
  const { page } = await launch(dataset);
  const dialog = page.getByRole('dialog');

  await runCommand(page, 'Get by pattern');
  await dialog
    .getByLabel('Patterns or paths')
    .fill(`HCP/*/T1w/ribbon.nii.gz\n${join(dataset, 'README.md')}\nHCP/*/T1W/*`);
  await expect(dialog).toContainText('2 subdatasets could hold matches');
  await screen(page, 'pattern-install');
  await button(dialog, 'Install and count').click();
  await expect(dialog).toContainText('3 matches');
  await expect(dialog).toContainText('26 B');
  await expect(dialog).toContainText('Nothing matches HCP/*/T1W/*');
  await screen(page, 'pattern');
  await dialog.getByLabel('Patterns or paths').fill('HCP/*/T1w/ribbon.nii.gz');
  await button(dialog, 'Get').click();
  await expectJob(page, 'Get HCP');
  expect(readFileSync(join(dataset, 'HCP/100307/T1w/ribbon.nii.gz'), 'utf8')).toBe('ribbon 100307');

  const path = 'HCP/100206/T1w/ribbon.nii.gz';
  await button(page, /Search/)
    .first()
    .click();
  await dialog.getByRole('combobox').fill('ribbon');
  await expect(dialog.getByRole('option')).toHaveCount(5);
  await expect(dialog.getByRole('option').first()).toHaveAttribute('aria-selected', 'true');
  await screen(page, 'palette-files');
  await page.keyboard.press('Enter');
  await expect(row(page, path)).toHaveAttribute('aria-selected', 'true');

  await button(inspector(page), 'Edit metadata').click();
  await dialog.getByLabel('Field', { exact: true }).fill('quality');
  await dialog.getByLabel('Value').fill('too noisy');
  await screen(page, 'metadata');
  await button(dialog, 'Save').click();
  await expect(inspector(page)).toContainText('qualitytoo noisy');
  expect(
    await git(join(dataset, 'HCP/100206'), 'annex', 'metadata', '-g', 'quality', 'T1w/ribbon.nii.gz'),
  ).toBe('too noisy');

  await runCommand(page, 'Find files');
  await dialog.getByLabel('Name or pattern').fill('*.nii.gz');
  await expect(dialog).toContainText('4 files');
  await screen(page, 'find');
  await dialog.getByLabel('At least').fill('1 kB');
  await expect(dialog).toContainText('2 files · 10.8 kB');
  await dialog.getByLabel('At least').fill('');
  await dialog.getByLabel('Content').selectOption('here');
  await dialog.getByLabel('Metadata').fill('quality = too noisy');
  await expect(dialog).toContainText('1 file · 13 B');
  await button(dialog, 'Drop…').click();
  await button(dialog, 'Cancel').click();
  await expect(dialog.getByLabel('Metadata')).toHaveValue('quality = too noisy');
  await button(dialog, 'Drop…').click();
  await button(dialog, 'Drop').click();
  await expectJob(page, 'Drop ribbon.nii.gz');
  await expect(dialog).toHaveCount(0);
  expect([path, 'HCP/100307/T1w/ribbon.nii.gz'].map((one) => existsSync(join(dataset, one)))).toEqual([
    false,
    true,
  ]);
});
