import { importHistory } from './support/histories';
import { button, expectJob, row, runCommand, screen, showView } from './support/page';
import { attempt, git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

test('a merge that git left unfinished is settled, a branch is made, and the empty views say what they are for', async ({
  launch,
}) => {
  const dataset = await importHistory([
    { files: { 'count.txt': 'three\n' } },
    { files: { 'count.txt': 'five\n' } },
  ]);
  await git(dataset, 'checkout', '-qb', 'recount', 'main^');
  writeFiles(dataset, { 'count.txt': 'four\n' });
  await git(dataset, 'commit', '-qam', 'Count again');
  expect((await attempt(dataset, 'git', ['merge', 'main'])).stdout).toContain('CONFLICT');
  const { page, app } = await launch(dataset);
  const dialog = page.getByRole('dialog');

  await showView(page, 'Changes');
  await expect(page.getByRole('region', { name: 'The change' })).toContainText('is not finished');
  await screen(page, 'merge-unfinished');
  await button(page, 'Keep theirs').click();
  await expect(button(page, 'Keep theirs')).toHaveCount(0);
  await button(page, /^Save/).click();
  await expect(page.getByRole('heading', { name: 'Everything is saved' })).toBeVisible();
  expect(await git(dataset, 'show', 'HEAD:count.txt')).toBe('five');
  expect(await git(dataset, 'rev-parse', 'HEAD^2')).toBe(await git(dataset, 'rev-parse', 'main'));

  await runCommand(page, 'Create a branch…');
  await dialog.getByLabel('Name').fill('paper');
  await screen(page, 'branch');
  await button(dialog, 'Create').click();
  await expectJob(page, 'paper');
  expect(await git(dataset, 'branch', '--show-current')).toBe('paper');

  await showView(page, 'Siblings');
  await expect(page.getByRole('heading', { name: 'No siblings yet' })).toBeVisible();
  await screen(page, 'siblings-empty');
  await showView(page, 'Provenance');
  await expect(page.getByRole('heading', { name: 'No results of recorded runs yet' })).toBeVisible();
  await screen(page, 'lineage-empty');

  await showView(page, 'Files');
  await expect(row(page, 'count.txt')).toBeVisible();
  await runCommand(page, 'Install subdatasets…');
  await expect(dialog).toContainText('There is no subdataset left to install here.');
  await screen(page, 'install');
  await button(dialog, 'Cancel').click();

  await page.keyboard.press('Control+k');
  await expect(page.getByRole('option').first()).toContainText('Save changes…');
  await screen(page, 'palette');
  await page.keyboard.press('Escape');
  if (app) {
    const fileMenu = await app.evaluate(({ Menu }) =>
      Menu.getApplicationMenu()
        .items.find(({ label }) => label === '&File')
        .submenu.items.map(({ label }) => label || '|'),
    );
    expect(fileMenu.join(' ')).toContain(
      'Open… Clone… Discover public datasets… Create… Browse a store… | Logins… | Close dataset |',
    );
  }

  await button(page, /^Switch dataset/).click();
  await expect(page.getByRole('menuitem', { name: 'Close dataset' })).toBeVisible();
  await screen(page, 'switcher');
  await page.getByRole('menuitem', { name: 'Close dataset' }).click();
  await expect(page.getByRole('heading', { name: 'Recent' })).toBeVisible();
  await screen(page, 'welcome-recent');
});
