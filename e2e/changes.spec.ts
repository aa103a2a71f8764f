import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset, saveFiles } from './support/datasets';
import { button, expectJob, inspector, row, rowAction, runCommand, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { attempt, git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

test('a folder becomes a dataset, whose changes are saved, discarded, updated through a conflict and restored', async ({
  launch,
}) => {
  const root = join(scratch(), 'study');
  writeFiles(root, {
    'README.md': '# Study\n\nThree pups.\n',
    'raw/day-10.wav': '\0'.repeat(40_000),
    'draft.txt': 'An idea\n',
  });
  const { page } = await launch();
  const dialog = page.getByRole('dialog');
  const option = (name) => page.getByRole('option', { name });
  await button(page, /^Create/).click();
  await button(dialog, 'From a folder').click();
  await dialog.getByLabel('Folder', { exact: true }).fill(root);
  await dialog.getByLabel('Analysis (YODA)').check();
  await screen(page, 'create');
  await button(dialog, 'Create').click();

  await expect(option(/day-10.wav/)).toContainText('to annex', { timeout: 120_000 });
  await expect(option(/README.md/)).toContainText('to git');
  await option(/draft.txt/).click();
  await page.keyboard.press('Space');
  await option(/README.md/).click();
  await expect(page.getByRole('region', { name: 'The change' })).toContainText('Three pups.');
  await page.getByLabel('Message').fill('Add the first day');
  await screen(page, 'changes');
  await button(page, 'Save 2 changes').click();
  await expectJob(page, 'Save 2 items');
  expect(await git(root, 'status', '--porcelain')).toBe('?? draft.txt');

  await expect(page.getByRole('option')).toHaveCount(1);
  await button(page, 'Discard…').click();
  await expect(button(dialog, 'Discard')).toBeVisible();
  await screen(page, 'discard');
  await button(dialog, 'Discard').click();
  await button(page, 'Discarded (1)').click();
  await expect(dialog).toContainText('draft.txt');
  await screen(page, 'discarded');
  await button(dialog, 'Bring back').click();
  await expect(dialog).toContainText('Nothing is kept here now');
  await button(dialog, 'Close').click();
  expect(readFileSync(join(root, 'draft.txt'), 'utf8')).toBe('An idea\n');

  const lab = await gitClone(root);
  writeFiles(lab, { 'README.md': '# Study\n\nFive pups.\n' });
  await git(lab, 'commit', '-qam', 'Count five pups');
  await git(root, 'remote', 'add', 'lab', lab);
  await saveFiles(root, { 'README.md': '# Study\n\nFour pups.\n' }, 'Count four pups');
  await runCommand(page, 'Update…');
  await screen(page, 'update');
  await button(dialog, 'Update').click();
  await expect(dialog).toContainText('Five pups.', { timeout: 120_000 });
  await button(dialog, 'Keep theirs').click();
  await screen(page, 'conflict');
  await button(dialog, 'Finish the update').click();

  await showView(page, 'History');
  await expect(page.getByRole('region', { name: 'The commit' })).toContainText('Merge lab/main', {
    timeout: 120_000,
  });
  await expect(page.getByRole('region', { name: 'The commit' })).toContainText('Five pups.');
  await expect(page.locator('[data-job]')).toHaveText([/^Update study/]);
  await button(page, 'Activity').click();
  await expect(page.locator('[data-job][data-state=failed]')).toHaveCount(0);
  await button(page, 'Activity').click();
  await screen(page, 'history');
  await button(page, 'Tag…').click();
  await dialog.getByLabel('Name').fill('v1');
  await screen(page, 'tag');
  await button(dialog, 'Create').click();
  await expect(option(/Merge lab/)).toContainText('v1');
  await button(page, 'Branches').click();
  await expect(button(page, 'Switch to main')).toBeDisabled();
  await screen(page, 'branches');

  await showView(page, 'Files');
  await rowAction(page, 'draft.txt', 'Rename…');
  await dialog.getByLabel('New name').fill('idea.txt');
  await screen(page, 'rename');
  await page.keyboard.press('Enter');
  await expectJob(page, 'Rename draft.txt to idea.txt');
  await expect(row(page, 'idea.txt').getByRole('img', { name: 'Unsaved' })).toBeVisible();
  await row(page, 'README.md').click();
  await button(inspector(page), 'Restore the version of "Add the first day"').click();
  await expect(dialog).toContainText('Restore README.md?');
  await screen(page, 'restore');
  await button(dialog, 'Restore').click();
  await expectJob(page, 'Restore README.md');
  expect(readFileSync(join(root, 'README.md'), 'utf8')).toContain('Three pups.');
  await screen(page, 'file-history');
});

test('a rebase that git left is settled and continued, and a bisection is ended', { tag: ['@slow'] }, async ({
  launch,
}) => {
  const root = await makeDataset({ 'notes.md': 'Three pups.\n' });
  await git(root, 'checkout', '-qb', 'side');
  await saveFiles(root, { 'notes.md': 'Four pups.\n' });
  await git(root, 'checkout', '-q', 'main');
  await saveFiles(root, { 'notes.md': 'Five pups.\n' });
  await attempt(root, 'git', ['rebase', 'side']);
  const { page } = await launch(root);
  await showView(page, 'Changes');
  await expect(button(page, 'Continue')).toBeDisabled();
  await screen(page, 'unfinished-rebase');
  await button(page, 'Keep mine').click();
  await button(page, 'Continue').click();
  await expect(page.getByText('Everything is saved')).toBeVisible();
  expect(await git(root, 'show', 'main^:notes.md', 'main:notes.md')).toBe('Four pups.\nFive pups.');

  await git(root, 'bisect', 'start', 'HEAD', 'HEAD~2');
  await expect(button(page, 'End the bisection')).toBeVisible();
  await screen(page, 'unfinished-bisection');
  await button(page, 'End the bisection').click();
  await expect(page.getByText('Everything is saved')).toBeVisible();
  expect(await git(root, 'branch', '--show-current')).toBe('main');
});
