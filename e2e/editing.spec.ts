import { lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeDataset } from './support/datasets';
import { button, inspector, row, rowAction, runCommand, screen, showView } from './support/page';
import { makePlain } from './support/ria';
import { scratch } from './support/sandbox';
import { standIns } from './support/stand-ins';
import { git, ladingCli, writeFiles } from './support/tools';
import { expect, inElectron, test } from './support/window';

test('typed text outlasts the editor and the page, and replaces a change made meanwhile only when told to', async ({
  launch,
}) => {
  const [dataset, settings] = [await makePlain({ README: 'One\r\n' }), scratch()];
  const read = (path) => readFileSync(join(dataset, path), 'utf8');
  const { page } = await launch(dataset, { env: { LADING_SETTINGS: settings } });
  const dialog = page.getByRole('dialog');
  await row(page, 'README').click();
  await button(inspector(page), 'Edit').click();
  await dialog.getByLabel('Text of README').fill('One\nMine\n');
  await screen(page, 'editor');
  await page.keyboard.press('Escape');
  await showView(page, 'History');
  await expect(() => expect(readFileSync(join(settings, 'drafts.json'), 'utf8')).toContain('Mine')).toPass();
  writeFiles(dataset, { README: 'One\r\nTheirs\r\n' });
  await page.reload();
  await button(page, 'Go on editing').click();
  await expect(dialog.getByRole('textbox')).toHaveValue('One\nMine\n');
  await expect(dialog).toContainText('changed after you began');
  await screen(page, 'editor-changed');
  expect(read('README')).toBe('One\r\nTheirs\r\n');
  await button(dialog, 'Replace the file').click();
  await expect(dialog).toBeHidden();
  expect(read('README')).toBe('One\r\nMine\r\n');
  await expect(button(page, 'Go on editing')).toBeHidden();

  await showView(page, 'Files');
  await runCommand(page, 'New text file…');
  await dialog.getByLabel('File name').fill('README');
  await page.keyboard.press('Enter');
  await expect(dialog).toContainText('There is already a file README');
  await dialog.getByLabel('File name').fill('docs/ages.tsv');
  await page.keyboard.press('Enter');
  await dialog.getByLabel('Text of ages.tsv').fill('id');
  await page.keyboard.press('Tab');
  await page.keyboard.type('age');
  await page.keyboard.press('ControlOrMeta+s');
  await expect(row(page, 'docs/ages.tsv')).toHaveAttribute('aria-selected', 'true');
  expect(read('docs/ages.tsv')).toBe('id\tage');
});

test("another window's text is not lost, and text that cannot be kept says so", { tag: ['@slow'] }, async ({
  launch,
}) => {
  const [dataset, settings] = [await makePlain({ README: 'One\n' }), scratch()];
  const env = { LADING_SETTINGS: settings };
  const { page } = await launch(dataset, { env });
  const dialog = page.getByRole('dialog');
  await row(page, 'README').click();
  await button(inspector(page), 'Edit').click();
  await expect(dialog.getByRole('textbox')).toHaveValue('One\n');
  await ladingCli('app.keepDraft', { root: dataset, file: 'README', version: null, text: 'Other\n' }, env);
  await dialog.getByRole('textbox').fill('Mine\n');
  await button(dialog, 'Write to file').click();
  await button(page, 'Go on editing').click();
  await expect(dialog.getByRole('textbox')).toHaveValue('Other\n');

  writeFiles(dataset, { README: Buffer.from('Möller\n', 'latin1') });
  await expect(dialog).toContainText('Möller');
  writeFiles(settings, { 'drafts.json': '{"version": 2}' });
  await dialog.getByRole('textbox').fill('α\n');
  await expect(dialog).toContainText('cannot keep a copy');
  await screen(page, 'editor-unkept');
  await button(dialog, 'Finish later').click();
  await expect(page.getByText('are only in this window')).toBeVisible();
  await button(page, 'Go on editing').click();
  await button(dialog, 'Replace the file').click();
  await button(dialog, 'Write as UTF-8').click();
  await expect(dialog).toBeHidden();
  expect(readFileSync(join(dataset, 'README'), 'utf8')).toBe('α\n');
});

test('a locked file is unlocked on its way to an editor, and a terminal opens in its folder', {
  tag: ['@slow'],
}, async ({ launch }) => {
  const dataset = await makeDataset({ 'my data/a.txt': 'a' });
  const [programs, bin] = [standIns(), scratch()];
  programs.put(bin, 'editor', 'terminal');
  const env = { LADING_EDITOR: join(bin, 'editor'), LADING_TERMINAL: join(bin, 'terminal') };
  const { page, app } = await launch(dataset, { env });
  await row(page, 'my data').dblclick();
  await rowAction(page, 'my data/a.txt', 'Open in a terminal');
  if (!inElectron) {
    await expect(page.getByRole('dialog')).toContainText(`cd '${dataset}/my data'`);
    return screen(page, 'terminal-served');
  }
  await expect.poll(programs.last).toMatchObject({ name: 'terminal', cwd: join(dataset, 'my data') });
  await rowAction(page, 'my data/a.txt', 'Open in an editor');
  await expect(button(page, 'Open read-only')).toBeFocused();
  await screen(page, 'unlock');
  await button(page, 'Unlock and open').click();
  const file = join(dataset, 'my data/a.txt');
  await expect.poll(programs.last).toMatchObject({ name: 'editor', args: [file] });
  expect(lstatSync(file).isFile()).toBe(true);

  programs.forget();
  await git(dataset, 'config', 'core.fsmonitor', 'a-program');
  const asked = await app.evaluateHandle(({ dialog }) => {
    const details = [];
    dialog.showMessageBox = async (_window, { detail }) => details.push(detail) && { response: 0 };
    return details;
  });
  await page.evaluate((root) => window.desktop.request('openIn', 'terminal', root, ''), dataset);
  expect(await asked.jsonValue()).toEqual([expect.stringContaining('a-program')]);
  expect(programs.last()).toBeUndefined();
});
