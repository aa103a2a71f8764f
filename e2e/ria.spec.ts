import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, makeDataset } from './support/datasets';
import { button, expectJob, row, rowAction, runCommand, screen } from './support/page';
import { filesUnder, folderIn } from './support/ria';
import { scratch } from './support/sandbox';
import { startSshd } from './support/sshd';
import { git } from './support/tools';
import { expect, test } from './support/window';

test('a dataset goes into a new store, is packed, and is found and cloned there over SSH', {
  tag: ['@sshd', '@archivers'],
}, async ({ launch }) => {
  const sshd = await startSshd();
  try {
    const study = await makeDataset({ 'calls.wav': 'calls' }, join(scratch(), 'study'));
    await addSubdataset(study, 'raw', { 'a.dat': 'aaaa' });
    const store = join(scratch(), 'store');
    const { page } = await launch(study);
    const dialog = page.getByRole('dialog');
    const field = (name) => dialog.getByLabel(name, { exact: true });

    await expect(row(page, 'calls.wav')).toBeVisible();
    await runCommand(page, 'Pack content in a RIA store');
    await button(dialog, 'Add a RIA store sibling…').click();
    await field('Store').fill(store);
    await field('Alias').fill('bat-calls');
    await button(dialog, 'Create').click();
    await expect(dialog.getByRole('alert')).toContainText('There is no RIA store at');
    await screen(page, 'ria-create');
    expect(existsSync(store)).toBe(false);
    await field('Make a new store if there is none').check();
    await dialog.getByText('More options').click();
    await field('Permissions').selectOption('group');
    await field('Let it be cloned over HTTP').check();
    await screen(page, 'ria-create-options');
    await button(dialog, 'Create').click();
    await expectJob(page, 'Push to store');
    const folder = await folderIn(store, study);
    expect(await git(folder, 'config', 'core.sharedRepository')).toBe('1');
    expect(readFileSync(join(folder, 'info/refs'), 'utf8')).toContain('refs/heads/main');
    await git(folder, 'tag', 'v1', 'main');

    await runCommand(page, 'Pack content in a RIA store');
    await expect(field('Storage sibling')).toHaveValue('store-storage');
    await screen(page, 'ria-pack');
    await button(dialog, 'Pack').click();
    await expectJob(page, 'Pack study');
    expect(filesUnder(join(folder, 'annex'))).toEqual([]);

    await runCommand(page, 'Browse a store');
    await expect(field('Store')).toHaveValue(store);
    await screen(page, 'ria-browse-empty');
    await field('Store').fill(`${sshd.host}:${store}`);
    await field('Store').press('Enter');
    const datasets = dialog.getByRole('list', { name: 'Datasets' }).getByRole('listitem');
    await expect(datasets).toHaveCount(2);
    await expect(datasets.first()).toContainText(/bat-calls.*packed.*Recorded changes/);
    await screen(page, 'ria-browse');
    await field('Filter').fill('BAT');
    await expect(datasets).toHaveCount(1);
    const into = scratch();
    await field('Clone into').fill(into);
    await button(dialog, 'Clone bat-calls').click();
    await expectJob(page, 'Clone bat-calls');
    await expect(row(page, 'raw')).toContainText('not installed');
    await rowAction(page, 'calls.wav', 'Get');
    await expectJob(page, 'Get calls.wav');
    expect(readFileSync(join(into, 'bat-calls/calls.wav'), 'utf8')).toBe('calls');

    await runCommand(page, 'Clone…');
    await field('Source').fill(`ria+file://${store}#~bat-calls@v1`);
    await expect(field('Name')).toHaveAttribute('placeholder', 'bat-calls');
    await field('Into folder').fill(into);
    await field('Name').fill('linked');
    await dialog.getByText('More options').click();
    await field('Hard links (auto)').check();
    await screen(page, 'clone-options');
    await button(dialog, 'Clone').click();
    await expectJob(page, 'Clone linked');
    expect(await git(join(into, 'linked'), 'config', 'annex.hardlink')).toBe('true');
  } finally {
    await sshd.stop();
  }
});
