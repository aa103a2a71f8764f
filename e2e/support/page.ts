import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import axe from 'axe-core';
import { tier } from '../../scripts/test-tags.mjs';
import { controlsOutOfReach } from './reach';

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

/** The smallest window that is promised to be usable, and the same at 200% zoom. */
const SMALL_SIZES = [
  { width: 1024, height: 640 },
  { width: 512, height: 320 },
];

/** The page may be changing while it is looked at, so a finding must last. */
async function expectNone(what, look) {
  let found = await look();
  for (let again = 0; again < 2 && found.length > 0; again++) found = await look();
  expect.soft(found, what).toEqual([]);
}

async function axeViolations(options) {
  const { violations } = await globalThis.axe.run({
    ...options,
    preload: false,
    resultTypes: ['violations'],
  });
  return violations.flatMap(({ id, nodes }) =>
    nodes.slice(0, 3).map((node) => `${id}: ${node.html.slice(0, 150)} ${node.failureSummary}`),
  );
}

/**
 * Marks a screen for the second tier's sweep. With its folded options opened, axe must find no violation on it in
 * either theme, and every control must be in reach in a small window. With LADING_SCREENSHOTS naming a folder, its
 * pictures are saved there.
 */
export async function screen(page: Page, name) {
  const folder = process.env.LADING_SCREENSHOTS;
  if (tier() === 'quick' && !folder) return;
  const picture = (look) =>
    folder && page.screenshot({ path: join(folder, `${name}-${look}.png`), animations: 'disabled' });
  // Evaluated rather than added as a script, which the page's policy forbids.
  if (!(await page.evaluate('typeof axe === "object"'))) await page.evaluate(axe.source);
  const before = await page.evaluateHandle(() => {
    const folded = [...document.querySelectorAll('details')].filter(({ open }) => !open);
    for (const details of folded) details.open = true;
    return { folded, size: { width: innerWidth, height: innerHeight } };
  });
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await picture(colorScheme);
    // The themes differ in colour alone.
    const only = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    await expectNone(`axe on ${name}, ${colorScheme}`, () => page.evaluate(axeViolations, only));
  }
  for (const size of SMALL_SIZES) {
    await page.setViewportSize(size);
    await expectNone(`controls of ${name}, ${size.width} wide`, () => page.evaluate(controlsOutOfReach));
    await picture(size.width);
  }
  await page.setViewportSize(
    await before.evaluate(({ folded, size }) => {
      for (const details of folded) details.open = false;
      return size;
    }),
  );
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
}
