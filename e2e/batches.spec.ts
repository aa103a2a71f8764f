import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { importHistory } from './support/histories';
import { button, expectJob, screen, showView } from './support/page';
import { scratch } from './support/sandbox';
import { startSlurm } from './support/slurm';
import { writeFiles } from './support/tools';
import { expect, test } from './support/window';

test('a batch goes on while the app is closed; its jobs are then cancelled, retried and merged', async ({
  launch,
}) => {
  const signs = scratch();
  // sub-03 waits for a sign, and gives up if the test's folder is gone.
  const script = `[ $1 != subjects/sub-02 ] || [ -e ${signs}/mended ] || { echo The scan is truncated >&2; exit 2; }
while [ $1 = subjects/sub-03 ] && [ -d ${signs} ] && [ ! -e ${signs}/mended ]; do sleep 0.2; done
wc -c < $1/scan.txt`;
  const scans = [1, 2, 3, 4, 5].map((number) => [`subjects/sub-0${number}/scan.txt`, 'x'.repeat(number)]);
  const dataset = await importHistory([
    { files: { 'code/measure.sh': script, ...Object.fromEntries(scans) } },
  ]);
  const first = await launch(dataset);
  await showView(first.page, 'Provenance');
  await button(first.page, 'Batches').click();
  await button(first.page, 'Start a batch…').click();
  const form = first.page.getByRole('dialog');
  for (const [label, text] of Object.entries({
    'For each': 'subjects/*',
    Command: 'sh code/measure.sh {item} > {outputs}',
    Inputs: '{item}',
    Outputs: 'sizes/{item.name}.txt',
    Message: 'Measure the scans',
    'Jobs at a time': '2',
  })) {
    await form.getByLabel(label, { exact: true }).fill(text);
  }
  await expect(form).toContainText('sh code/measure.sh subjects/sub-05 > sizes/sub-05.txt');
  await button(form, 'Slurm cluster').click();
  await button(form, 'Check the cluster').click();
  await expect(form).toContainText('The dataset, at the same path: found');
  await screen(first.page, 'batch-form');
  await button(form, 'This machine').click();
  await button(form, 'Start 5 jobs').click();
  await expectJob(first.page, 'Start a run for each');
  await first.close();

  const { page } = await launch(dataset);
  const job = (name) => page.getByRole('option', { name });
  await showView(page, 'Provenance');
  await button(page, 'Batches').click();
  await button(page, 'Merge 3').waitFor({ timeout: 240_000 });
  await job('sub-02 failed').click();
  await expect(page.getByRole('region', { name: /^Job/ })).toContainText('│ The scan is truncated');
  await screen(page, 'batches');
  await page.keyboard.press('ArrowRight');
  await button(page, 'Cancel this job').click();
  await job('sub-03 cancelled').waitFor();

  writeFiles(signs, { mended: '' });
  await button(page, 'Retry 2').click();
  await button(page, 'Merge 5').click({ timeout: 240_000 });
  await expectJob(page, 'Merge batch results');
  expect(readFileSync(join(dataset, 'sizes/sub-03.txt'), 'utf8').trim()).toBe('3');
  await button(page, 'Graph').click();
  await button(page, /^Batch Measure the scans.*batch of 5/).click();
  await screen(page, 'lineage-batch');
});

test('on a Slurm cluster, a failed job is retried with other resources, and the batch is removed', {
  tag: ['@slurm'],
}, async ({ launch }) => {
  const cluster = await startSlurm();
  try {
    const dataset = await importHistory([{ files: { 'subjects/sub-01/scan.txt': 'x' } }]);
    const { page } = await launch(dataset, { env: cluster.env });
    const dialog = page.getByRole('dialog');
    await showView(page, 'Provenance');
    await button(page, 'Batches').click();
    await screen(page, 'batches-empty');
    await button(page, 'Start a batch…').click();
    await dialog.getByLabel('For each', { exact: true }).fill('subjects/*');
    await dialog
      .getByLabel('Command', { exact: true })
      .fill('test $SLURM_CPUS_PER_TASK = 2 && touch {item}/ok');
    await button(dialog, 'Slurm cluster').click();
    await button(dialog, 'Start 1 job').click();

    await button(page, 'Retry 1').click({ timeout: 240_000 });
    await dialog.getByLabel('CPUs').fill('2');
    await screen(page, 'batch-retry');
    await button(dialog, 'Submit').click();
    await button(page, 'Merge 1').waitFor({ timeout: 240_000 });
    await button(page, 'Remove this batch').click();
    await expect(dialog).toContainText('the unmerged results of 1 job');
    await screen(page, 'batch-remove');
    await button(dialog, 'Remove').click();
    await expect(button(page, 'Merge 1')).toHaveCount(0);
  } finally {
    await cluster.stop();
  }
});
