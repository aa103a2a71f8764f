import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';

/** A row of the Files tree, by its whole path. */
export const row = (page: Page, path) => page.locator(`[role=row][data-path=${JSON.stringify(path)}]`);

export const button = (within, name) => within.getByRole('button', { name, exact: typeof name === 'string' });

export const inspector = (page: Page) => page.getByRole('complementary', { name: 'Inspector' });

export const showView = (page: Page, name) =>
  page.getByRole('navigation').getByRole('button', { name }).click();

/** Picks an action from a row's context menu. */
export async function rowAction(page: Page, path, name) {
  await row(page, path).click({ button: 'right' });
  await page.getByRole('menuitem', { name, exact: typeof name === 'string' }).click();
}

/** Runs a command from the palette. */
export async function runCommand(page: Page, label) {
  await page
    .getByRole('button', { name: /Search/ })
    .first()
    .click();
  await page.getByRole('dialog').getByRole('combobox').fill(label);
  await page.getByRole('option', { name: label }).first().click();
}

/** Waits for the newest job with this title to end, and checks how it did. */
export async function expectJob(page: Page, title, state = 'done') {
  const job = page.locator('[data-job]').filter({ hasText: title }).first();
  await expect(job).toHaveAttribute('data-state', /done|failed|cancelled/, { timeout: 240_000 });
  expect(await job.getAttribute('data-state'), await job.textContent()).toBe(state);
  return job;
}

/** Marks a screen worth looking at. With LADING_SCREENSHOTS naming a folder, it is saved there in both themes. */
export async function screen(page: Page, name) {
  const folder = process.env.LADING_SCREENSHOTS;
  if (!folder) return;
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), animations: 'disabled' });
  }
}
