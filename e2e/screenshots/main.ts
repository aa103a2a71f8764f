// npm run screenshots   takes the pictures of the README, from OpenNeuro's ds000030 and from the demo.
import { join } from 'node:path';
import { gitClone, publicDatasets } from '../support/datasets';
import { showView } from '../support/page';
import { checkout, removeSandbox, scratch } from '../support/sandbox';
import { chooseYoungPatients } from '../support/subjects';
import { ladingCli } from '../support/tools';
import { inElectron, openElectron, openServed } from '../support/window';

async function inWindow(dataset, work) {
  const { page, close } = await (inElectron ? openElectron : openServed)(dataset, process.env);
  const take = async (name) => {
    await page.mouse.move(0, 0);
    await page.waitForTimeout(2000);
    await page.screenshot({ path: join(checkout, 'docs', 'images', `${name}.png`), animations: 'disabled' });
  };
  try {
    await page.emulateMedia({ colorScheme: 'light' });
    await work(page, take);
  } finally {
    await close();
  }
}

try {
  const real = await gitClone(join(publicDatasets, 'openneuro-ds000030.bundle'), join(scratch(), 'ds000030'));
  await inWindow(real, async (page, take) => {
    await page.getByRole('button', { name: 'Copy citation' }).waitFor();
    await take('overview');
    await showView(page, 'Subjects');
    await chooseYoungPatients(page);
    await take('subjects');
  });
  await inWindow((await ladingCli('app.demo', { folder: scratch() })).result.dataset, async (page, take) => {
    await showView(page, 'Provenance');
    await page.locator('.canvas .node').first().waitFor();
    await take('lineage');
  });
} finally {
  removeSandbox();
}
