import { gitClone, makeDataset } from './support/datasets';
import { button, expectJob, inspector, row, rowAction, runCommand } from './support/page';
import { git } from './support/tools';
import { expect, test } from './support/window';

/** A served window, whose calls can be seen on its WebSocket, on a clone that has all of its content. */
async function watchedWindow(launch) {
  const dataset = await gitClone(await makeDataset({ 'a.dat': 'a', 'd/b.dat': 'b' }));
  await git(dataset, 'annex', 'get', '.');
  const { page } = await launch(dataset, { served: true });
  const calls = [];
  page.on('websocket', (socket) =>
    socket.on('framesent', ({ payload }) => calls.push(JSON.parse(payload).method)),
  );
  await page.reload();
  return { page, calls };
}

test('a job reloads what it touched, and not the rest', async ({ launch }) => {
  const { page, calls } = await watchedWindow(launch);
  await row(page, 'a.dat').click();
  await expect(inspector(page).getByRole('heading', { name: 'History' })).toBeVisible();
  await expect(inspector(page).getByRole('listitem').filter({ hasText: /^Here/ })).toBeVisible();
  await rowAction(page, 'a.dat', 'Drop…');
  calls.length = 0;
  await button(page.getByRole('dialog'), 'Drop').click();
  await expectJob(page, 'Drop');
  await expect(row(page, 'a.dat')).toContainText('not here');
  await expect(inspector(page).getByRole('listitem').filter({ hasText: /^Here/ })).toHaveCount(0);
  // The stamps see the drop too, within two polls.
  const polls = () => calls.filter((method) => method === 'tree.stamp').length;
  const soFar = polls();
  await expect.poll(polls).toBeGreaterThan(soFar + 2);
  expect(calls).toEqual(expect.arrayContaining(['tree.rows', 'tree.rollups', 'content.whereis']));
  expect(calls.filter((method) => ['history.log', 'app.recent', 'app.info'].includes(method))).toEqual([]);

  await runCommand(page, 'Create a tag…');
  await page.getByLabel('Name').fill('v1');
  await button(page.getByRole('dialog'), 'Create').click();
  await expect.poll(() => calls).toContain('history.log');
});

test('a plan is asked for anew each time that it opens', async ({ launch }) => {
  const { page, calls } = await watchedWindow(launch);
  for (const asked of [1, 2]) {
    await runCommand(page, 'Drop all content…');
    await expect(page.getByRole('dialog').getByRole('definition').first()).toHaveText('2');
    expect(calls.filter((method) => method === 'content.plan')).toHaveLength(asked);
    await button(page.getByRole('dialog'), 'Cancel').click();
  }
});
