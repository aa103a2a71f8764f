import { mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeHierarchy } from './support/datasets';
import { button, expectJob, inspector, row, runCommand, screen, showView } from './support/page';
import { git } from './support/tools';
import { expect, test } from './support/window';

test('files that were moved by hand show their copies, are saved with their content, and are mended if saved broken', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const source = await makeHierarchy();
  const dataset = await gitClone(source);
  await gitClone(join(source, 'raw'), join(dataset, 'raw'));
  await git(dataset, 'annex', 'get', 'top.dat');
  mkdirSync(join(dataset, 'old'));
  await git(dataset, 'mv', 'top.dat', 'old');
  await git(dataset, 'commit', '--no-verify', '-m', 'Tidy up');
  renameSync(join(dataset, 'raw/a.dat'), join(dataset, 'a.dat'));
  const { page } = await launch(dataset);
  await showView(page, 'Files');
  await row(page, 'a.dat').click();
  await expect(inspector(page).getByText('origin', { exact: true })).toBeVisible();
  await screen(page, 'moved-file');

  await showView(page, 'Changes');
  await button(page, /^Save \d/).click();
  const save = await expectJob(page, 'Save', 'partly-failed');
  await expect(save).toContainText('it came from the dataset raw');
  await screen(page, 'moved-file-refused');
  await button(save, 'Get it').click();
  await expect(page.getByText('Everything is saved')).toBeVisible();
  expect(readFileSync(join(dataset, 'a.dat'), 'utf8')).toBe('aaaa');

  await runCommand(page, 'Check integrity');
  await button(page.getByRole('dialog'), 'Check').click();
  const check = await expectJob(page, 'Check clone', 'partly-failed');
  await expect(check).toContainText('old/top.dat');
  await screen(page, 'broken-link');
  await button(check, 'Mend and save').click();
  await expect(await expectJob(page, 'Mend the links')).toContainText('Mended 1 file');
  expect(await git(dataset, 'show', 'HEAD:old/top.dat')).toMatch(/^\.\.\/\.git/);
});
