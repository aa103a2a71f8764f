import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset, publicDatasets, skipPublicDatasets } from './support/datasets';
import { button, expectJob, inspector, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { chip, chooseYoungPatients } from './support/subjects';
import { expect, test } from './support/window';

test('in ds000030, "SCHZ, under 40, T1w and rest" leads to the right plan', { tag: ['@slow'] }, async ({
  launch,
}) => {
  test.skip(skipPublicDatasets, 'The public datasets are missing.');
  const { page } = await launch(await gitClone(join(publicDatasets, 'openneuro-ds000030.bundle')));
  const [figures, dialog] = [page.getByRole('main').getByRole('status'), page.getByRole('dialog')];
  await showView(page, 'Subjects');
  await expect(figures).toContainText('Subjects272 of 272');
  await chooseYoungPatients(page);
  await expect(figures).toContainText('Subjects27 of 272Files108');
  await screen(page, 'subjects');

  // pybids finds 54 images of 1,011,277,551 bytes.
  await button(page, 'Get').click();
  await expect(dialog).toContainText('Files54To get1.0 GB');
  await screen(page, 'subjects-plan');
  await button(dialog, 'Cancel').click();

  await button(page, 'Save selection…').click();
  await dialog.getByLabel('Name').fill('Young patients');
  await button(dialog, 'Save').click();
  await button(page, 'Clear').click();
  await expect(figures).toContainText('Subjects272 of 272');
  await button(page, 'Young patients').click();
  await expect(figures).toContainText('Subjects27 of 272Files108');

  await page
    .getByRole('button', { name: /task-rest_bold\.nii\.gz/ })
    .first()
    .click();
  await expect(inspector(page)).toContainText('TaskFullNameResting State');
  await screen(page, 'sidecar');
});

test('a selection is exported with the files that describe it, once its table is here', async ({
  launch,
}) => {
  const images = ['01', '02'].map((id) => `sub-${id}/func/sub-${id}_task-rest_bold.nii.gz`);
  const source = await makeDataset({
    'participants.tsv': 'participant_id\tgroup\nsub-01\tpatient\nsub-02\tcontrol\n',
    'task-rest_bold.json': '{}',
    ...Object.fromEntries(images.map((path) => [path, path])),
  });
  const [{ page }, folder] = [await launch(await gitClone(source)), scratch()];
  const dialog = page.getByRole('dialog');
  await showView(page, 'Subjects');
  await button(page, 'Get it').click();
  await page.getByLabel('Filter by a column').selectOption('group');
  await chip(page, 'group', 'patient').click();
  await expect(page.getByRole('main').getByRole('status')).toContainText('Subjects1 of 2');
  await button(page, 'Export…').click();
  await dialog.getByLabel('In the folder').fill(folder);
  writeFileSync(join(folder, 'taken'), 'mine');
  await dialog.getByLabel('Name').fill('taken');
  await expect(dialog).toContainText('Files3');
  await button(dialog, 'Export').click();
  await expect(dialog).toContainText('taken is not empty');
  await dialog.getByLabel('Name').fill('patients');
  await screen(page, 'export');
  await button(dialog, 'Export').click();
  await expectJob(page, 'Export');
  expect(readdirSync(join(folder, 'patients'))).toEqual([
    'participants.tsv',
    'sub-01',
    'task-rest_bold.json',
  ]);
  expect(existsSync(join(folder, 'patients', images[0]))).toBe(true);
});
