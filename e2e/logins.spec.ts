import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { makeDataset } from './support/datasets';
import { button, expectJob, runCommand, screen } from './support/page';
import { S3_KEYS, startS3 } from './support/s3';
import { scratch } from './support/sandbox';
import { startSshd } from './support/sshd';
import { git } from './support/tools';
import { expect, test } from './support/window';

const dialogNamed = (page, name) => page.getByRole('dialog', { name });

async function answer(dialog, values, confirm) {
  for (const [label, value] of Object.entries(values))
    await dialog.getByLabel(label, { exact: true }).fill(value);
  const remember = dialog.getByLabel('Remember in the system keyring');
  if (await remember.isVisible()) await remember.uncheck();
  await button(dialog, confirm).click();
}

test('a user clones over SSH, adds and enables storage, and changes and forgets the logins', {
  tag: ['@sshd'],
}, async ({ launch }) => {
  const [sshd, s3] = await Promise.all([
    startSshd({ passphrase: 'open sesame', knownHost: false }),
    startS3(),
  ]);
  try {
    const source = await makeDataset({ 'scan.dat': 'scan' });
    const [disk, folder] = [scratch(), scratch()];
    await git(
      source,
      'annex',
      'initremote',
      'usb-disk',
      'type=directory',
      `directory=${disk}`,
      'encryption=none',
    );
    const { page } = await launch();
    const logins = dialogNamed(page, 'Logins');

    await button(page, /^Clone/).click();
    await answer(
      dialogNamed(page, 'Clone a dataset'),
      { Source: sshd.url(source), 'Into folder': folder },
      'Clone',
    );
    await expect(dialogNamed(page, 'Trust this server?')).toContainText('ED25519 SHA256:');
    await screen(page, 'ssh-host-key');
    await button(page, 'Trust and connect').click();
    const unlock = dialogNamed(page, 'Unlock your SSH key');
    await answer(unlock, { Passphrase: 'open barley' }, 'Unlock');
    await expect(unlock).toContainText('That passphrase is wrong.');
    await screen(page, 'ssh-passphrase');
    await answer(unlock, { Passphrase: 'open sesame' }, 'Unlock');
    await expectJob(page, 'Clone');
    const dataset = join(folder, 'dataset');

    await runCommand(page, 'Enable a special remote');
    await expect(page.getByRole('radio', { name: 'usb-disk' })).toBeChecked();
    await screen(page, 'remote-enable');
    await answer(dialogNamed(page, 'Enable a special remote'), { Folder: disk }, 'Enable');
    await expectJob(page, 'Enable usb-disk');
    expect(await git(dataset, 'config', 'remote.usb-disk.annex-directory')).toBe(disk);

    await runCommand(page, 'Add storage');
    const add = dialogNamed(page, 'Add storage');
    await button(add, 'S3').click();
    await add.getByText('More options').click();
    await screen(page, 'remote-add');
    await answer(add, { Name: 'archive', Bucket: 'lab/study', Server: s3.url }, 'Add');
    const keys = { 'Access key ID': S3_KEYS.keyId, 'Secret access key': S3_KEYS.secret };
    await answer(dialogNamed(page, 'Log in to archive'), keys, 'Log in');
    await expectJob(page, 'Add archive');
    expect([...s3.buckets.get('lab').keys()]).toEqual(['study/annex-uuid']);

    await runCommand(page, 'Logins…');
    await expect(logins).toContainText('SSH key passphrase');
    await logins.getByText('Use another S3 server').click();
    await answer(logins, { 'S3 endpoint': s3.url }, 'Save');
    await expect(logins).toContainText(`S3 server: ${s3.url}`);
    await screen(page, 'logins');
    await button(logins, `Change ${sshd.keyFile}`).click();
    await answer(dialogNamed(page, 'Change a login'), { Passphrase: 'another' }, 'Save');
    await button(logins, `Forget ${sshd.keyFile}`).click();
    const kept = join(dataset, '.git/annex/creds', await git(dataset, 'config', 'remote.archive.annex-uuid'));
    expect(existsSync(kept)).toBe(true);
    await button(logins, 'Forget archive').click();
    await expect(logins).toContainText('No logins yet');
    expect(existsSync(kept)).toBe(false);
    await screen(page, 'logins-empty');
    await answer(logins, { 'S3 endpoint': '' }, 'Save');
    await expect(logins).toContainText('Use another S3 server');
  } finally {
    await Promise.all([sshd.stop(), s3.stop()]);
  }
});
