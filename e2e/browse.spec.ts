import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { addSubdataset, gitClone, makeDataset, publicDatasets, skipPublicDatasets } from './support/datasets';
import { snapshot } from './support/disk';
import { makeLargeDataset, numberedPaths } from './support/large';
import { button, inspector, row, screen } from './support/page';
import { scratch } from './support/sandbox';
import { exec, git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const PUBLISHED = {
  'openneuro-ds000001': ['136', '80 · 2,415,778,654 bytes', '0'],
  'openneuro-ds000030': ['9,013', '3,050 · 85,093,481,786 bytes', '0'],
  'dandi-000003': ['108', '101 · 2,559,248,010,229 bytes', '0'],
  studyforrest: ['5', '0', '20 · 0 installed'],
  'hcp-openaccess': ['5', '0', '1,113 · 0 installed'],
};

/** A PATH without git-annex. */
async function onlyGit() {
  const PATH = scratch();
  symlinkSync(await exec('/', 'sh', ['-c', 'command -v git']), join(PATH, 'git'));
  return { PATH, SHELL: '' };
}

test('five public datasets show their published counts, with no git-annex and no write', {
  tag: ['@slow'],
}, async ({ launch }) => {
  test.skip(skipPublicDatasets, 'The public datasets are not beside this checkout.');
  const folder = scratch();
  for (const name of Object.keys(PUBLISHED))
    await gitClone(join(publicDatasets, `${name}.bundle`), join(folder, name));
  const before = await snapshot(folder);
  // Without git-annex, nothing in these clones can reach their remotes on the internet.
  const env = await onlyGit();
  for (const [name, counts] of Object.entries(PUBLISHED)) {
    const { page, close } = await launch(join(folder, name), { env });
    await expect(inspector(page).getByRole('region', { name: 'Totals' }).getByRole('definition')).toHaveText(
      counts,
    );
    await expect(page.getByRole('region', { name: 'Notices' })).toContainText('install git-annex');
    if (name === 'hcp-openaccess') {
      await row(page, 'HCP1200').dblclick();
      await expect(row(page, 'HCP1200/100206')).toContainText('not installed');
    }
    if (/hcp|ds000001/.test(name)) await screen(page, name);
    await close();
  }
  expect(await snapshot(folder)).toBe(before);
});

test('the view sorts, keeps names as text, and follows changes made outside, even the loss of the dataset', async ({
  launch,
}) => {
  const markup = '<img src=x onerror=alert(1)>';
  const dataset = await gitClone(
    await makeDataset({ 'd/run-10.dat': 'x', 'd/run-9.dat': 'xxx', [`d/${markup}`]: 'xx' }),
  );
  const { page } = await launch(dataset);
  const names = page.locator('[data-path^="d/"] .cell-name');
  await row(page, 'd').dblclick();
  await expect(names).toHaveText([markup, 'run-9.dat', 'run-10.dat']);
  await button(page.getByRole('treegrid'), 'Size').click();
  await expect(names).toHaveText(['run-10.dat', markup, 'run-9.dat']);

  await git(dataset, 'annex', 'get', 'd/run-9.dat');
  await expect(row(page, 'd')).toContainText('3 of 6 B here');
  writeFiles(dataset, { 'd/new.txt': 'new' });
  await expect(row(page, 'd/new.txt')).toContainText('not saved');
  rmSync(join(dataset, 'd'), { recursive: true });
  await expect(row(page, 'd')).toHaveCount(0);

  renameSync(dataset, `${dataset}-unplugged`);
  await expect(page.getByText('This dataset is out of reach')).toBeVisible();
  await screen(page, 'out-of-reach');
  renameSync(`${dataset}-unplugged`, dataset);
  await git(dataset, 'checkout', '-q', '.');
  await expect(row(page, 'd/run-9.dat')).toBeVisible();
});

test('a folder of 35,000 files draws only what is in sight, and scrolls to its end', async ({ launch }) => {
  const { page } = await launch(
    await makeLargeDataset(join(scratch(), 'wide'), numberedPaths(1, 35_000), { logs: false }),
  );
  await row(page, 'd000').dblclick();
  await row(page, 'd000/f00000.dat').click();
  await page.keyboard.press('End');
  await expect(row(page, 'd000/f34999.dat')).toBeInViewport();
  expect(await page.getByRole('row').count()).toBeLessThan(80);

  // Hashing a query's key for each row that comes into sight made scrolling a seventh dearer.
  const serialised = await page.getByRole('treegrid').evaluate(async (grid) => {
    const { stringify } = JSON;
    let count = 0;
    JSON.stringify = (...given) => {
      count++;
      return stringify(...given);
    };
    for (let frame = 0; frame < 20; frame++) {
      grid.scrollTop = frame * 10_000;
      await new Promise(requestAnimationFrame);
    }
    JSON.stringify = stringify;
    return count;
  });
  expect(serialised).toBeLessThan(20 * 15);
});

test('a damaged subdataset says so, is not called empty, and shows its files once it is mended', async ({
  launch,
}) => {
  const dataset = await makeDataset({ 'top.dat': 'top' });
  const head = join(await addSubdataset(dataset, 'sub', { 'a.dat': 'a' }), '.git/HEAD');
  renameSync(head, `${head}.lost`);
  const { page } = await launch(dataset);
  const totals = inspector(page).getByRole('region', { name: 'Totals' });
  await expect(totals).toContainText('1 · 0 installed');
  await row(page, 'sub').dblclick();
  await expect(page.getByRole('treegrid')).toContainText('is damaged');
  await expect(totals).toHaveCount(0);
  renameSync(`${head}.lost`, head);
  await expect(row(page, 'sub/a.dat')).toBeVisible();
  await expect(totals).toContainText('1 of 1 file');
});

test('a folder that is no dataset is named, and can be made one', async ({ launch }) => {
  const folder = scratch();
  const { page } = await launch(folder);
  await expect(page.getByRole('alert')).toContainText(`${folder} is not a dataset`);
  await screen(page, 'not-a-dataset');
  writeFiles(folder, { 'notes.txt': 'mine' });
  await button(page, 'Make it a dataset…').click();
  await button(page.getByRole('dialog'), 'Create').click();
  await expect(button(page, 'Save 1 change')).toBeVisible();
});
