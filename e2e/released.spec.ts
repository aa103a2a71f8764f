import { join } from 'node:path';
import { button, row } from './support/page';
import { RELEASES, restoreFiles } from './support/releases';
import { expect, inElectron, test } from './support/window';

test.skip(!inElectron, "Only Electron keeps a window's size.");

for (const release of RELEASES) {
  test(`the window opens at the size, and with the recent dataset, that release ${release} kept`, async ({
    launch,
  }) => {
    const { home } = restoreFiles(release);
    const { app, page } = await launch(undefined, {
      ownSize: true,
      env: { XDG_CONFIG_HOME: join(home, '.config') },
    });
    const bounds = await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getBounds());
    expect(bounds).toMatchObject({ width: 900, height: 600 });
    await button(page, /^study/).click();
    await expect(row(page, 'notes.md')).toBeVisible();
  });
}
