import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import axe from 'axe-core';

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

/**
 * Marks a screen: axe must find no violation on it in either theme.
 * With LADING_SCREENSHOTS naming a folder, its pictures are saved there.
 */
export async function screen(page: Page, name) {
  const folder = process.env.LADING_SCREENSHOTS;
  // Evaluated rather than added as a script, which the page's policy forbids.
  if (!(await page.evaluate('typeof axe === "object"'))) await page.evaluate(axe.source);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    if (folder)
      await page.screenshot({ path: join(folder, `${name}-${colorScheme}.png`), animations: 'disabled' });
    // The themes differ in colour alone, and the page may be changing while axe looks, so it may look again.
    const only = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    const violations = () =>
      page.evaluate(async (options) => {
        const { violations } = await globalThis.axe.run({
          ...options,
          preload: false,
          resultTypes: ['violations'],
        });
        return violations.flatMap(({ id, nodes }) =>
          nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 150)} ${node.failureSummary}`),
        );
      }, only);
    let found = await violations();
    for (let again = 0; again < 2 && found.length > 0; again++) found = await violations();
    expect.soft(found, `axe on ${name}, ${colorScheme}`).toEqual([]);
  }
}
