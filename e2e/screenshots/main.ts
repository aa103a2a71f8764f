// npm run screenshots   takes the pictures of the README from the demo.
import { join } from 'node:path';
import { inspector, row, showView } from '../support/page';
import { checkout, removeSandbox, scratch } from '../support/sandbox';
import { ladingCli } from '../support/tools';
import { inElectron, openElectron, openServed } from '../support/window';

const { dataset } = (await ladingCli('app.demo', { folder: scratch() })).result;
const { page, close } = await (inElectron ? openElectron : openServed)(dataset, process.env);

async function take(name) {
  await page.mouse.move(0, 0);
  await page.waitForTimeout(2000);
  await page.screenshot({ path: join(checkout, 'docs', 'images', `${name}.png`), animations: 'disabled' });
}

try {
  await page.emulateMedia({ colorScheme: 'light' });
  await showView(page, 'Files');
  for (const folder of ['recordings', 'recordings/ash', 'recordings/birch', 'tables', 'figures'])
    await row(page, folder).dblclick();
  await row(page, 'recordings/birch/day-10.wav').click();
  await inspector(page).locator('canvas').first().waitFor();
  await take('files');
  await showView(page, 'Provenance');
  await page.locator('.canvas .node').first().waitFor();
  await take('lineage');
} finally {
  await close();
  removeSandbox();
}
