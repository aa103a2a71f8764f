import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset, publicDatasets, saveFiles, skipPublicDatasets } from './support/datasets';
import { snapshot } from './support/disk';
import { importHistory } from './support/histories';
import { button, expectJob, row, runCommand, screen, showView } from './support/page';
import { attempt, git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const changedFiles = (page) => page.getByRole('listbox', { name: 'Changed files' }).getByRole('option');
const folders = (page) => page.getByRole('tree', { name: 'Changes by folder' }).getByRole('treeitem');
const changedCells = (page) =>
  page.getByRole('region', { name: 'Cells that differ' }).locator('td[data-change=changed]');

async function chooseVersion(page, label, text) {
  await button(page, new RegExp(`^${label} `)).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('searchbox').fill(text);
  await expect(dialog.getByRole('option', { selected: true })).toContainText(text);
  await page.keyboard.press('Enter');
  await expect(button(page, `${label} ${text}`)).toBeVisible();
}

test('versions of ds000030 are compared as git counts them, and one is browsed', { tag: ['@slow'] }, async ({
  launch,
}) => {
  test.skip(skipPublicDatasets, 'The public datasets are not beside this checkout.');
  const dataset = await gitClone(join(publicDatasets, 'openneuro-ds000030.bundle'));
  const byGit = async (filter, ...rest) =>
    (await git(dataset, 'diff', '--name-only', `--diff-filter=${filter}`, ...rest)).split('\n');
  const before = await snapshot(dataset);
  const { page } = await launch(dataset);
  const comparison = page.getByRole('region', { name: 'The comparison' });

  await runCommand(page, 'Compare versions');
  await chooseVersion(page, 'From', '00016');
  await chooseVersion(page, 'To', '1.0.0');
  const differing = await byGit('ADMR', '00016', '1.0.0');
  await expect(changedFiles(page)).toHaveText(differing);
  await expect(folders(page).getByRole('img')).toHaveAccessibleName(`${differing.length} modified`);
  const [gained] = (await git(dataset, 'diff', '--numstat', '00016', '1.0.0', '--', 'CHANGES')).split('\t');
  await expect(comparison.locator('[data-line=added]')).toHaveCount(Number(gained));
  await changedFiles(page).last().click();
  await expect(button(page, 'Fields')).toHaveAttribute('aria-pressed', 'true');
  await expect(comparison.locator('[data-line=added]').last()).toContainText('ds000030.v1.0.0');
  await screen(page, 'compare-versions');

  await chooseVersion(page, 'From', '00002');
  const added = await byGit('A', '00002', '1.0.0');
  await expect(folders(page).first().getByRole('img').first()).toHaveAccessibleName(`${added.length} added`);
  await folders(page).filter({ hasText: 'phenotype' }).click();
  const inFolder = await byGit('ADMR', '00002', '1.0.0', '--', 'phenotype');
  await expect(changedFiles(page).first()).toHaveAttribute('aria-setsize', String(inFolder.length));
  await page.getByRole('searchbox', { name: 'Filter the files' }).fill('demographics tsv');
  await expect(comparison).toContainText('sub-10159');
  await screen(page, 'compare-folder');
  await button(page, /^To /).click();
  await expect(page.getByRole('dialog').getByRole('option').last()).toContainText('MD5E');
  await screen(page, 'choose-version');
  await page.keyboard.press('Escape');

  await button(page, 'Commits').click();
  await page.getByRole('listbox', { name: 'Commits' }).getByRole('option', { name: /00016/ }).click();
  await expect(page.getByRole('region', { name: 'The commit' })).toContainText(
    `${(await byGit('ADMR', '00016^', '00016')).length} changes`,
  );
  await expect(comparison.locator('.diff')).toHaveCount(1);
  await screen(page, 'commit-116');

  await button(page, 'Browse files').click();
  await expect(page.getByText(/You are looking at the past: 00016/)).toBeVisible();
  const files = page.getByRole('tree', { name: 'Files of this version' });
  await files.getByRole('treeitem', { name: /^sub-10159/ }).dblclick();
  await files.getByRole('treeitem', { name: /^func/ }).dblclick();
  await expect(files.getByRole('treeitem', { name: /^sub-10159_task-rest_bold.nii.gz/ })).toContainText(
    'not here',
  );
  await files.getByRole('treeitem', { name: /^sub-10159_task-bart_events.tsv/ }).click();
  await expect(page.getByRole('region', { name: 'The file as it was' })).toContainText('onset');
  await screen(page, 'past');
  await button(page, 'Back to the present').click();
  await expect(page.getByRole('treegrid', { name: 'Files' })).toBeVisible();
  expect(await snapshot(dataset)).toBe(before);

  const table = readFileSync(join(dataset, 'participants.tsv'), 'utf8').trimEnd().split('\n');
  const edited = table.map(
    (line, at) => `${line.replace(/^(sub-10171\tCONTROL\t)24/, '$125')}\t${at ? 'UCLA' : 'site'}\n`,
  );
  writeFiles(dataset, { 'participants.tsv': edited.join('') });
  await showView(page, 'Changes');
  await expect(changedCells(page)).toHaveText(['24 → 25']);
  await expect(page.getByText('1 column added')).toBeVisible();
  await expect(page.getByLabel('Rows matched by')).toHaveValue('participant_id');
  await screen(page, 'table-cells');
});

const figure = (colour, height) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="240"><rect x="60" y="${220 - height}" width="280" height="${height}" fill="${colour}"/></svg>\n`;

test('old versions are got without a checkout, and compared by cell, side by side and by swipe', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const source = await makeDataset({
    'counts.csv': 'pup,night,calls\na,1,3\nb,2,5\nc,3,1\n',
    'plot.svg': figure('teal', 100),
  });
  for (const name of ['counts.csv', 'plot.svg']) rmSync(join(source, name));
  await saveFiles(
    source,
    { 'counts.csv': 'pup,night,calls\nb,2,5\na,1,4\nd,4,2\n', 'plot.svg': figure('orange', 180) },
    'Recount',
  );
  const dataset = await gitClone(source);
  const { page } = await launch(dataset);
  const comparison = page.getByRole('region', { name: 'The comparison' });

  await showView(page, 'History');
  await expect(comparison).toContainText('Neither version is here');
  await screen(page, 'version-not-here');
  await button(page, /^Get both versions/).click();
  await expect(changedCells(page)).toHaveText(['3 → 4']);
  await expect(comparison.getByRole('status')).toHaveText(
    /1 cell changed1 row added1 row removedrows reordered/,
  );
  await screen(page, 'table-rows');
  await page.getByLabel('Rows matched by').selectOption('calls');
  await expect(comparison).toContainText('2 rows added');
  await button(page, 'Lines').click();
  await expect(comparison.locator('[data-line=added]').last()).toContainText('d,4,2');

  await changedFiles(page).last().click();
  await button(page, /^Get both versions/).click();
  await expect(comparison.getByRole('figure')).toHaveText(['Before · 400 × 240', 'After · 400 × 240']);
  await screen(page, 'images-side');
  await button(page, 'Swipe').click();
  await page.getByRole('slider').press('PageUp');
  await expect(comparison.getByRole('img', { name: 'After' }).locator('..')).toHaveCSS('clip-path', /60%/);
  await screen(page, 'images-swipe');
  expect([
    await git(dataset, 'status', '--porcelain'),
    await git(dataset, 'branch', '--show-current'),
  ]).toEqual(['', 'main']);

  await showView(page, 'Files');
  await row(page, 'counts.csv').click();
  await button(page, 'Look at the version of "[DATALAD] new dataset"').click();
  const past = page.getByRole('region', { name: 'The file as it was' });
  await expect(past).toContainText('calls');
  await button(page, 'Back to the present').click();
  await expect(row(page, 'counts.csv')).toBeVisible();
  await button(page, 'Go back').click();
  await expect(past).toContainText('calls');
  await button(page, 'Restore…').click();
  await button(page.getByRole('dialog'), 'Restore').click();
  await expectJob(page, 'Restore counts.csv');
  await showView(page, 'Changes');
  await expect(changedCells(page)).toHaveText(['4 → 3']);
});

test('a table is compared by cell in Verify and in a conflict', async ({ launch }) => {
  const record = { cmd: "printf 'id,n\\na,9\\n' > t.csv", outputs: ['t.csv'] };
  const dataset = await importHistory([
    { files: { other: '' } },
    { message: 'Count', record, files: { 't.csv': 'id,n\na,1\n' } },
  ]);
  const { page } = await launch(dataset);
  await showView(page, 'History');
  await button(page, 'Show the run').click();
  await button(page, 'Verify…').click();
  await button(page, 'Run and compare').click();
  const verified = page.getByRole('dialog', { name: /^Verify “Count”/ });
  await expect(changedCells(verified)).toHaveText(['1 → 9'], { timeout: 120_000 });
  await screen(page, 'verify-cells');
  await button(verified, 'Done').click();
  await button(page.getByRole('dialog'), 'Close').click();

  for (const [branch, count] of [
    ['theirs', 2],
    ['mine', 3],
  ]) {
    await git(dataset, 'checkout', '-qb', branch, 'main');
    writeFiles(dataset, { 't.csv': `id,n\na,${count}\n` });
    await git(dataset, 'commit', '-qam', 'Count again');
  }
  await attempt(dataset, 'git', ['merge', 'theirs']);
  await showView(page, 'Changes');
  await expect(changedCells(page)).toHaveText(['3 → 2']);
  await screen(page, 'conflict-cells');
  await button(page, 'Saved and on disk').click();
  await expect(page.locator('[data-line=added]').first()).toContainText('<<<<<<<');
});
