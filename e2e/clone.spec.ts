import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { addSubdataset, makeDataset } from './support/datasets';
import { button, inspector, row, screen } from './support/page';
import { scratch } from './support/sandbox';
import { exec } from './support/tools';
import { expect, test } from './support/window';

test('a clone with all content includes its subdatasets, and one that was lost stays in view until it arrives', async ({
  launch,
}) => {
  const source = await makeDataset({ 'inputs/list.dat': 'list' });
  await addSubdataset(source, 'inputs/calls', { 'a.dat': 'calls' });
  const lost = await addSubdataset(source, 'inputs/scans', { 'b.dat': 'scans' });
  const away = join(scratch(), 'away');
  renameSync(lost, away);
  const folder = scratch();
  const { page } = await launch();
  await button(page, /^Clone…/).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Source').fill(source);
  await dialog.getByLabel('Into folder').fill(folder);
  await dialog.getByLabel('Get all content now').check();
  await expect(dialog.getByLabel('Install its subdatasets too')).toBeChecked();
  await screen(page, 'clone-with-content');
  await button(dialog, 'Clone').click();

  const notices = page.getByRole('region', { name: 'Notices' });
  await expect(notices).toContainText('This clone is not complete: inputs/scans did not arrive.');
  expect(readFileSync(join(folder, 'dataset/inputs/calls/a.dat'), 'utf8')).toBe('calls');
  await expect(row(page, 'inputs')).toContainText('1 of 2 installed');
  await expect(inspector(page)).toContainText('Without 1 subdataset that is not installed.');
  await screen(page, 'clone-incomplete');
  await button(notices, 'Show why').click();
  await expect(page.getByRole('region', { name: 'Activity' })).toContainText(lost);
  await screen(page, 'clone-incomplete-why');

  renameSync(away, lost);
  await button(notices, 'Retry').click();
  await expect(row(page, 'inputs')).toContainText('14 of 14 B here');
  await expect(page.getByText('This clone is not complete')).toBeHidden();
  expect(readFileSync(join(folder, 'dataset/inputs/scans/b.dat'), 'utf8')).toBe('scans');
});

test('an old git-annex is named at the start, in the window and on the command line', async ({ launch }) => {
  const bin = scratch();
  writeFileSync(join(bin, 'git-annex'), '#!/bin/sh\nprintf 8.20210223\n', { mode: 0o755 });
  const env = { PATH: bin + delimiter + process.env.PATH };
  const { page } = await launch(undefined, { env });
  await expect(page.getByRole('region', { name: 'Notices' })).toContainText(
    'git-annex 8.20210223 is too old: Lading needs 10.20220822 or later',
  );
  await screen(page, 'old-git-annex');
  const script = 'node bin/lading call dataset.install \'{"dataset": "/none"}\' 2>&1 || true';
  const said = await exec(process.cwd(), 'sh', ['-c', script], { env: { ...process.env, ...env } });
  expect(said).toContain('git-annex 8.20210223 is too old');
});
