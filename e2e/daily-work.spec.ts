import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeHierarchy } from './support/datasets';
import { button, expectJob, row, rowAction, runCommand, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { startSshd } from './support/sshd';
import { datalad, git, ladingCli, writeFiles } from './support/tools';
import { expect, test, withDatalad } from './support/window';

const LEVELS = ['', 'raw', 'raw/deep'];

async function expectSound(root) {
  const [status, unsaved] = await Promise.all([
    withDatalad && datalad(root, 'status', '-r'),
    git(root, 'status', '--porcelain', '--ignore-submodules=none'),
    ...LEVELS.map((level) => git(join(root, level), 'annex', 'fsck', '--quiet')),
  ]);
  expect(unsaved).toBe('');
  if (withDatalad) expect(status).toContain('nothing to save, working tree clean');
}

async function addFile({ page, app }, file) {
  await app?.evaluate(({ dialog }, path) => {
    dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path] });
  }, file);
  await runCommand(page, 'Add files…');
  if (app) return;
  await page.getByLabel('Path').fill(file);
  await button(page, 'Choose').click();
}

async function submitDialog(page, name) {
  const dialog = page.getByRole('dialog');
  await button(dialog, name).click();
  await expect(dialog).toHaveCount(0, { timeout: 240_000 });
}

/** `look` marks a screen; the two stories share their screens, so only one of them does. */
async function dailyWork(window, addressOf, look) {
  const { page } = window;
  const dialog = page.getByRole('dialog');
  const submit = (name) => submitDialog(page, name);
  const folder = scratch();
  const [root, backup] = [join(folder, 'study'), join(scratch(), 'backup')];

  await button(page, /^Create/).click();
  for (const [name, parent] of [
    ['study', folder],
    ['raw', root],
    ['deep', join(root, 'raw')],
  ]) {
    if (parent !== folder) await runCommand(page, 'Create a subdataset…');
    await dialog.getByLabel('Name', { exact: true }).fill(name);
    await dialog.getByLabel('In folder').fill(parent);
    await submit('Create');
  }
  await expectSound(root);

  writeFiles(folder, { 'top.dat': 't'.repeat(2000) });
  await addFile(window, join(folder, 'top.dat'));
  await expectJob(page, 'Add top.dat');
  writeFiles(root, { 'raw/a.dat': 'a'.repeat(30_000), 'raw/deep/c.dat': 'c'.repeat(400_000) });
  await showView(page, 'Changes');
  await page.getByLabel('Message').fill('Add the data');
  await button(page, 'Save 3 changes').click();
  await expectJob(page, 'Save study');
  await expectSound(root);

  await showView(page, 'Storage');
  await expect(page.getByRole('list', { name: 'At risk' })).toContainText(
    '3 files with no other copy (432 kB)',
  );
  await look('storage-at-risk');
  await button(page, 'More for raw').click();
  await page.getByRole('menuitem', { name: 'Uninstall…' }).click();
  await expect(dialog).toContainText('with no verified copy elsewhere: c.dat');
  await expect(button(dialog, 'Uninstall')).toBeDisabled();
  await dialog.getByLabel('type raw').fill('raw');
  await expect(button(dialog, 'Uninstall')).toBeEnabled();
  await look('uninstall-refused');
  await submit('Cancel');

  await button(page, 'Add a sibling…').first().click();
  await dialog.getByLabel('Location').fill(addressOf(backup));
  await dialog.getByText('Rules and sharing').click();
  await look('create-sibling');
  await submit('Create');
  await expectSound(root);

  await showView(page, 'Siblings');
  const card = page.getByRole('listitem', { name: 'backup' });
  await button(card, 'Push…').click();
  await expect(dialog).toContainText('432 kB');
  await look('push');
  await submit('Push');
  await expect(await expectJob(page, 'Push to backup')).toContainText('Sent 3 files (432 kB) to backup.');
  await expect(card).toContainText(/Up to date.*3 of 3 files/);
  await expectSound(root);

  writeFiles(backup, { 'raw/deep/d.dat': 'from a colleague' });
  if (withDatalad) await datalad(backup, 'save', '-r', '-m', 'Add d');
  else await ladingCli('dataset.save', { dataset: backup, message: 'Add d', recursive: true });
  await button(page, 'Check now').click();
  await expect(card).toContainText('3 commits to get', { timeout: 240_000 });
  await look('siblings');
  await button(page, 'Update…').click();
  await submit('Update');
  await expectJob(page, 'Update study');
  await expect(card).toContainText(/Up to date.*4 of 4 files/);
  await expectSound(root);

  await showView(page, 'Storage');
  await expect(
    page.getByRole('heading', { level: 2, name: /you would lose nothing|second copy/ }),
  ).toBeVisible();
  await look('storage-backed-up');
  await button(page, 'Free up space…').click();
  await expect(dialog).toContainText('432 kB');
  await look('free-space');
  await submit('Free up space');
  await expect(await expectJob(page, 'Free up space')).toContainText('Dropped 3 files and freed 432 kB.');
  expect(existsSync(join(root, 'raw/deep/c.dat'))).toBe(false);
  expect(readFileSync(join(backup, 'raw/deep/c.dat'), 'utf8')).toHaveLength(400_000);
  await expectSound(root);
}

test('a three-level dataset is created, saved, pushed to a folder, updated and freed', async ({ launch }) => {
  test.slow();
  const window = await launch();
  const { page } = window;
  await dailyWork(
    window,
    (path) => path,
    (name) => screen(page, name),
  );
});

test('a hierarchy is backed up, its sibling renamed, and a subdataset then uninstalled', async ({
  launch,
}) => {
  const dataset = await makeHierarchy();
  await ladingCli('sibling.create', {
    dataset,
    name: 'backup',
    url: join(scratch(), 'backup'),
    recursive: true,
  });
  const { page } = await launch(dataset);
  const dialog = page.getByRole('dialog');
  const submit = (name) => submitDialog(page, name);
  await showView(page, 'Storage');
  await button(page, 'Back up…').first().click();
  await expect(dialog).toContainText('Commits');
  await screen(page, 'back-up');
  await submit('Back up');
  await expectJob(page, 'Back up to backup');
  await showView(page, 'Siblings');
  await button(page, 'More for backup').click();
  await page.getByRole('menuitem', { name: 'Edit…' }).click();
  await dialog.getByLabel('Name', { exact: true }).fill('shelf');
  await screen(page, 'edit-sibling');
  await submit('Save');
  await expect(page.getByRole('listitem', { name: 'shelf' })).toContainText('Up to date');

  await showView(page, 'Files');
  await rowAction(page, 'raw', 'Uninstall…');
  await expect(dialog).toContainText('Everything in it is on a sibling');
  await submit('Uninstall');
  await expect(row(page, 'raw')).toContainText('not installed');
});

test('the same day of work goes over SSH', { tag: ['@slow', '@sshd'] }, async ({ launch }) => {
  test.slow();
  const sshd = await startSshd();
  try {
    await dailyWork(await launch(), sshd.url, async () => {});
    expect(sshd.connections()).toBeGreaterThan(0);
  } finally {
    await sshd.stop();
  }
});
