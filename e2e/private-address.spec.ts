import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeDataset } from './support/datasets';
import { serveFiles } from './support/http';
import { button, expectJob, row, screen } from './support/page';
import { addWebFiles } from './support/remotes';
import { scratch } from './support/sandbox';
import { git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

test("a lab's server on a private address is allowed with one button, and the get is done again", {
  tag: ['@linux'],
}, async ({ launch }) => {
  const [site, dataset] = [scratch(), await makeDataset()];
  writeFiles(site, { scan: 'from the lab' });
  const lab = await serveFiles(site, { host: '127.0.0.2' });
  try {
    await addWebFiles(dataset, { 'scan.dat': ['from the lab', `${lab.url}/scan`] });
    const { page } = await launch(dataset);
    await row(page, 'scan.dat').dblclick();
    const job = await expectJob(page, 'Get scan.dat', 'failed');
    await expect(job).toContainText('is on this computer');
    await screen(page, 'private-address');
    await button(job, 'Allow 127.0.0.2').click();
    await expect(page.getByRole('region', { name: 'Text of scan.dat' })).toContainText('from the lab');
    expect(readFileSync(join(dataset, 'scan.dat'), 'utf8')).toBe('from the lab');
    await expectJob(page, 'Get scan.dat');
    await expect(page.locator('[data-job]')).toHaveText(/^Get scan\.dat/);
    await screen(page, 'private-address-allowed');
  } finally {
    await git('/', 'config', '--global', 'annex.security.allowed-ip-addresses', '127.0.0.1');
    await lab.stop();
  }
});
