import { existsSync, realpathSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { removeTree } from '../electron/engine/system/files';
import { addSubdataset, makeDataset } from './support/datasets';
import { serveFiles } from './support/http';
import { button, expectJob, inspector, row, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { damage, makeDirectoryRemote } from './support/siblings';
import { git, ladingCli, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const scans = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [
      `sub-0${at + 1}/anat/sub-0${at + 1}_T1w.nii.gz`,
      `scan ${at} `.repeat(9000),
    ]),
  );
const verdict = (page) => page.locator('.verdict h2');

test('a damaged backup keeps its file here, and a deleted one raises the alarm and can be made again', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const dataset = await makeDataset(scans(6));
  const backup = join(scratch(), 'backup');
  await ladingCli('sibling.create', { dataset, name: 'backup', url: backup });
  await ladingCli('sibling.backUp', { dataset, to: 'backup' });
  const first = 'sub-01/anat/sub-01_T1w.nii.gz';
  damage(realpathSync(join(backup, first)), 'corrupt');
  const { page } = await launch(dataset);
  const dialog = page.getByRole('dialog');
  await showView(page, 'Storage');
  await expect(page.getByRole('list', { name: 'Other copies' })).toContainText('backupChecked just now');
  await button(page, 'Free up space…').click();
  await expect(dialog.getByLabel('Checksum each copy that is relied on')).toBeChecked();
  await screen(page, 'free-with-checksum');
  await button(dialog, 'Free up space').click();
  await expectJob(page, 'Free up space', 'partly-failed');
  await expect(page.getByText('Not dropped: the copy in backup is damaged.', { exact: true })).toBeVisible();
  await expect(page.getByRole('list', { name: 'Other copies' })).toContainText('1 damaged');
  await screen(page, 'safety-damaged');
  expect(existsSync(join(dataset, first))).toBe(true);

  await removeTree(backup);
  await button(page, 'Check now').click();
  await expectJob(page, 'Check siblings', 'failed');
  await expect(verdict(page)).toHaveText('5 files have no copy left');
  await expect(page.getByRole('list', { name: 'At risk' })).toContainText('sub-02/anat/sub-02_T1w.nii.gz');
  await screen(page, 'safety-lost');

  await button(page.locator('.view-actions'), 'Back up…').click();
  await expect(dialog).toContainText('backup is gone, so these figures may be wrong.');
  await button(dialog, 'Cancel').click();

  await button(page, 'Show siblings').click();
  const card = page.getByRole('listitem', { name: 'backup', exact: true });
  await expect(card).toContainText(/0 of 6 files.*Gone.*has been deleted or moved/);
  await screen(page, 'sibling-gone');
  await button(card, 'Create it again…').click();
  await button(dialog, 'Create').click();
  await expectJob(page, 'Create sibling backup');
  await showView(page, 'Storage');
  await expect(verdict(page)).toHaveText('5 files have no copy left');
  await button(page, 'Accept the loss…').click();
  await button(dialog, 'Accept the loss').click();
  await expectJob(page, 'Accept the loss');
  await button(page.locator('.view-actions'), 'Back up…').click();
  await button(dialog, 'Back up').click();
  await expectJob(page, 'Back up to backup');
  await expect(verdict(page)).toHaveText('Everything has a second copy, but on this same disk');
});

test('the window tells a checked copy from one that is only recorded, a URL, or out of reach', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const served = scratch();
  writeFiles(served, { 'atlas.nii': 'an atlas' });
  const server = await serveFiles(served);
  const dataset = await makeDataset({ ...scans(2), '.gitignore': 'work/\n' });
  await git(dataset, 'annex', 'addurl', '--file', 'atlas.nii', `${server.url}/atlas.nii`);
  await git(dataset, 'commit', '-qm', 'Add the atlas');
  writeFiles(dataset, { 'work/fit.log': 'a log' });
  const usb = await makeDirectoryRemote(dataset, 'usb');
  await git(dataset, 'annex', 'copy', '--to', 'usb', 'sub-01', 'sub-02');
  await git(dataset, 'annex', 'drop', 'sub-02');
  renameSync(usb, `${usb}-elsewhere`);
  const { page } = await launch(dataset);
  await row(page, 'atlas.nii').click();
  await expect(inspector(page)).toContainText(/web.*Only recorded/);
  await screen(page, 'copies-recorded');
  await showView(page, 'Storage');
  const [risks, copies] = ['At risk', 'Other copies'].map((name) => page.getByRole('list', { name }));
  await expect(copies).toContainText(/usbCould not be checked.*webOnly recorded/);
  await expect(risks).toContainText(/1 file with no copy within reach.*sub-02_T1w.nii.gz/);
  await expect(risks).toContainText(/1 file whose only other copy is a URL.*checked by its size alone/);
  await expect(risks).toContainText(/1 ignored file is not backed up.*work\/fit.log/);
  await screen(page, 'safety-in-doubt');

  await showView(page, 'Siblings');
  await button(page, 'Choose its folder…').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Folder', { exact: true }).fill(served);
  await button(dialog, 'Enable').click();
  await expect(dialog).toContainText('is not the folder of usb');
  await screen(page, 'wrong-folder');
  await dialog.getByLabel('Folder', { exact: true }).fill(`${usb}-elsewhere`);
  await button(dialog, 'Enable').click();
  await expect(dialog).toBeHidden();
  await showView(page, 'Storage');
  await button(page, 'Check now').click();
  await expectJob(page, 'Check siblings');
  await expect(copies).toContainText(/usbChecked just nowwebChecked just now/);
  await server.stop();
});

for (const [kind, method] of [
  ['repository', 'sibling.create'],
  ['RIA store', 'sibling.createRia'],
])
  test(`a ${kind} that was moved is found again, for subdatasets too`, { tag: ['@slow'] }, async ({
    launch,
  }) => {
    const dataset = await makeDataset(scans(1));
    await addSubdataset(dataset, 'raw', { 'events.dat': 'onsets' });
    const url = join(scratch(), 'backup');
    const store = kind === 'RIA store' && { newStoreOk: true };
    await ladingCli(method, { dataset, name: 'backup', url, recursive: true, ...store });
    await ladingCli('sibling.backUp', { dataset, to: 'backup' });
    await ladingCli('storage.free', { dataset });
    renameSync(url, `${url}-moved`);
    const { page } = await launch(dataset);
    await showView(page, 'Storage');
    await expect(verdict(page)).toHaveText('2 files have no copy left');
    await button(page, 'Show siblings').click();
    await button(page, 'Correct its address…').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel(/^Address/).fill(`${url}-moved`);
    await screen(page, 'sibling-moved');
    await button(dialog, 'Use this address').click();
    await expect(dialog).toBeHidden();
    await expect(page.getByRole('listitem', { name: 'backup', exact: true })).toContainText(
      /2 of 2 files.*Checked just now/,
    );
  });
