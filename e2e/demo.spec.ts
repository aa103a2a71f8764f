import { button, expectJob, inspector, row, screen } from './support/page';
import { scratch } from './support/sandbox';
import { expect, test } from './support/window';

test('a new user opens the demo, gets a recording, and finds the demo again among the recent datasets', async ({
  launch,
}) => {
  // An empty home: git does not know this user's name yet.
  const env = { HOME: scratch() };
  const first = await launch(undefined, { env });
  const { page } = first;
  await expect(page.getByRole('heading', { name: 'Lading' })).toBeVisible();
  await screen(page, 'welcome');
  await button(page, 'Try the demo').click();
  await expectJob(page, 'Make the demo');

  await row(page, 'recordings').dblclick();
  await row(page, 'recordings/birch').dblclick();
  await row(page, 'recordings/calibration').dblclick();
  await expect(row(page, 'recordings/birch')).toContainText('1.7 of 5.2 MB here');
  await expect(row(page, 'recordings/calibration')).toContainText('not installed');
  await row(page, 'recordings/birch/day-40.wav').click();
  await expect(inspector(page)).toContainText('lab server');
  await screen(page, 'files-absent');

  await button(page, 'Get').click();
  await expectJob(page, 'Get day-40.wav');
  await expect(row(page, 'recordings/birch')).toContainText('3.5 of 5.2 MB here');
  await expect(row(page, 'recordings/birch/day-40.wav').getByRole('gridcell').last()).toHaveText('2');
  await screen(page, 'files');
  await first.close();

  const second = await launch(undefined, { env });
  await button(second.page, /^bat-calls/).click();
  await expect(row(second.page, 'README.md')).toContainText('in git');
});
