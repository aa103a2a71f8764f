import { readFileSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeDataset, saveFiles } from './support/datasets';
import { button, expectJob, row, runCommand, screen, showView } from './support/page';
import { startPodman } from './support/podman';
import { scratch } from './support/sandbox';
import { git } from './support/tools';
import { expect, test } from './support/window';

const dialogOf = (page, name) => page.getByRole('dialog', { name });
const field = (within, label) => within.getByLabel(label, { exact: true });
const SLOW = { timeout: 240_000 };

test('a step runs in a Podman container, goes stale when its input changes, is brought up to date and verified', {
  tag: ['@podman'],
}, async ({ launch }) => {
  const dataset = await makeDataset({ 'data/species.txt': 'noctule\nbarbastelle\n' });
  const engine = await startPodman();
  const sorted = () => readFileSync(join(dataset, 'sorted.txt'), 'utf8');
  try {
    const { page } = await launch(dataset, { env: engine.env });
    await showView(page, 'Provenance');
    await button(page, 'Containers').click();
    await button(page, 'Add a container…').click();
    const adding = dialogOf(page, 'Add a container');
    await field(adding, 'Name').fill('tools');
    await screen(page, 'container-add');
    await button(adding, 'Podman or Docker').click();
    await field(adding, 'Image').selectOption(engine.image);
    await button(adding, 'Add').click();
    await expectJob(page, 'Add container tools');
    await expect(page.getByRole('heading', { name: 'tools' })).toBeVisible();
    await expect(page.getByText(/^[\d.]+ MB$/)).toBeVisible();
    await screen(page, 'containers');

    await runCommand(page, 'Run a command…');
    const form = dialogOf(page, 'Run a command');
    await field(form, 'Command').fill("sh -c 'cat /etc/where; sort {inputs} > {outputs}'");
    await button(form, 'Choose inputs').click();
    await button(page, 'Show what is in data').click();
    await page.getByRole('checkbox', { name: 'species.txt' }).check();
    await screen(page, 'run-picker');
    await button(page, 'Choose').click();
    await field(form, 'Outputs').fill('sorted.txt');
    await field(form, 'Message').fill('Sort the species');
    await expect(field(form, 'Container')).toHaveValue('tools');
    await expect(form).toContainText('sort data/species.txt > sorted.txt');
    await screen(page, 'run-form');
    await button(form, 'Run').click();
    const running = dialogOf(page, 'Sort the species');
    await expect(running).toContainText('Saved as', SLOW);
    await expect(running.getByRole('log')).toContainText('inside the container');
    await button(running, 'Done').click();
    expect(sorted()).toBe('barbastelle\nnoctule\n');

    rmSync(join(dataset, 'data/species.txt'));
    await saveFiles(dataset, { 'data/species.txt': 'serotine\nnoctule\nbarbastelle\n' });
    await showView(page, 'Files');
    await expect(row(page, 'sorted.txt')).toContainText('stale');
    await runCommand(page, 'Bring stale results up to date…');
    await button(dialogOf(page, 'Bring up to date'), 'Run 1 step').click();
    await expect(row(page, 'sorted.txt')).not.toContainText('stale', SLOW);
    await expectJob(page, 'up to date');
    expect(sorted()).toBe('barbastelle\nnoctule\nserotine\n');

    await showView(page, 'Provenance');
    await button(page, 'Runs').click();
    const card = page.getByRole('article', { name: 'Run' });
    await expect(card).toContainText('Rerun of');
    await expect(card).toContainText('tools');
    await button(card, 'Verify…').click();
    await expect(dialogOf(page, 'Verify this run')).toContainText('sort data/species.txt');
    await screen(page, 'verify-ask');
    await button(page, 'Run and compare').click();
    await expect(page.getByRole('dialog')).toContainText('Reproduced: 1 output is identical', SLOW);
    await button(page, 'Done').click();
    await screen(page, 'runs');

    await button(page, 'Containers').click();
    await button(page, 'Update…').click();
    await expect(field(dialogOf(page, 'Update tools'), 'Call format')).toHaveValue(/docker run/);
    await screen(page, 'container-update');
    await button(page, 'Cancel').click();
    await button(page, 'Remove tools').click();
    await expect(dialogOf(page, 'Remove tools?')).toBeVisible();
    await screen(page, 'container-remove');
    await button(page, 'Remove').click();
    await expect(page.getByRole('heading', { name: 'No containers yet' })).toBeVisible(SLOW);
    await screen(page, 'containers-empty');
  } finally {
    await engine.stop();
  }
});

test('a slip is named, output shows live, a stopped run is discarded, and a record is searched, verified and rerun', async ({
  launch,
}) => {
  const dataset = await makeDataset({ 'in.txt': 'in\n' });
  const { page, app } = await launch(dataset);
  await showView(page, 'Provenance');
  await button(page, 'Runs').click();
  await expect(page.getByRole('heading', { name: 'No runs yet' })).toBeVisible();
  await button(page, 'Run a command…').click();
  await field(page, 'Command').fill('cat {inptus}');
  await expect(page.getByRole('alert')).toContainText('{inptus} is not a placeholder');
  await expect(button(page, 'Run')).toBeDisabled();
  await screen(page, 'run-slip');

  await field(page, 'Command').fill('touch half.txt; echo halfway there; sleep 600');
  await button(page, 'Run').click();
  await expect(page.getByRole('log')).toContainText('halfway there', SLOW);
  await screen(page, 'run-live');
  await button(page, 'Stop').click();
  await expect(page.getByRole('dialog')).toContainText('left 1 unsaved change');
  await screen(page, 'run-stopped');
  await button(page.getByRole('dialog'), 'Discard…').click();
  await button(page, 'Discard').click();
  await expectJob(page, 'Discard what the run left');
  expect(await git(dataset, 'status', '--porcelain')).toBe('');

  await button(page, 'Edit the command…').click();
  await expect(field(page, 'Command')).toHaveValue(/halfway/);
  await field(page, 'Command').fill('(cat in.txt; echo process $$) > out.txt');
  await field(page, 'Inputs').fill('*.txt');
  await field(page, 'Message').fill('Stamp');
  await button(page, 'Run').click();
  await button(page, 'Done').click(SLOW);
  await button(page, 'Verify…').click();
  await button(page, 'Run and compare').click();
  await expect(page.getByRole('dialog')).toContainText('Not reproduced: 1 of 1 output', SLOW);
  await expect(page.getByRole('dialog').locator('[data-line=added]')).toContainText('process');
  await screen(page, 'verify-different');
  await button(page, 'Done').click();

  await button(page, 'Rerun…').click();
  await field(page, 'Start from').selectOption('original');
  await field(page, 'New branch').fill('again');
  await expect(page.getByRole('list', { name: 'Plan' })).toContainText('echo process');
  await screen(page, 'rerun');
  await button(page, 'Export as a script…').click();
  await expect(dialogOf(page, 'The rerun as a script')).toContainText('#!/bin/sh');
  const script = join(scratch(), 'rerun.sh');
  if (app)
    await app.evaluate(({ BrowserWindow }, path) => {
      BrowserWindow.getAllWindows()[0].webContents.session.once('will-download', (_, item) =>
        item.setSavePath(path),
      );
    }, script);
  else page.once('download', (download) => download.saveAs(script));
  await screen(page, 'rerun-script');
  await button(page, 'Save as rerun.sh').click();
  await expect.poll(() => readFile(script, 'utf8').catch(() => '')).toContain('echo process');
  await page.keyboard.press('Escape');
  await button(page, 'Run 1 command').click();
  await expect(page.getByRole('dialog')).toContainText('now on the branch again', SLOW);
  await button(page, 'Done').click();

  await field(page, 'Search the runs').fill('stamp out.txt');
  await expect(page.getByRole('option')).toContainText('rerun');
  await field(page, 'Search the runs').fill('no such thing');
  await expect(page.getByRole('heading', { name: 'No run matches' })).toBeVisible();
});
