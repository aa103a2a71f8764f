import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gitClone, makeDataset, makeHierarchy, publicDatasets, skipPublicDatasets } from './support/datasets';
import { snapshot } from './support/disk';
import { button, expectJob, inspector, row, screen, showView } from './support/page';
import { makePlain } from './support/ria';
import { scratch } from './support/sandbox';
import { gitHubAt, serveSites } from './support/sites';
import { git, writeFiles } from './support/tools';
import { expect, test } from './support/window';

const bundle = (name) => join(publicDatasets, `${name}.bundle`);
const title = (within, name) => within.getByRole('heading', { level: 2, name });
const needsPublicDatasets = () =>
  test.skip(skipPublicDatasets, 'The public datasets are not beside this checkout.');

test("DANDI 000003's overview is the first thing shown, and says what it is and how to cite it", {
  tag: ['@slow'],
}, async ({ launch }) => {
  needsPublicDatasets();
  const { page } = await launch(await gitClone(bundle('dandi-000003'), join(scratch(), '000003')), {
    overview: true,
  });
  const overview = page.getByRole('region', { name: 'About 000003' });
  await expect(title(overview, /^Physiological Properties .* Mossy Cells$/)).toBeVisible();
  await expect(overview.getByRole('list', { name: 'Authors' }).getByRole('listitem')).toHaveText([
    'Senzai, Yuta',
    'Fernandez-Ruiz, Antonio',
    'Buzsáki, György',
  ]);
  await expect(overview.getByRole('link', { name: /CC-BY-4.0/ })).toHaveAttribute(
    'href',
    /licenses\/by\/4.0/,
  );
  await expect(overview.getByRole('list', { name: 'Kinds of file' })).toContainText(/ecephys\.nwb.*TB/);
  await expect(overview).toContainText('0 of 101 files');
  await expect(button(overview, /^16 subjects/)).toContainText('2.6 TB');
  await screen(page, 'overview');

  // The machine's own clipboard is left alone.
  await page.evaluate(() => {
    navigator.clipboard.writeText = async (text) => void Object.assign(globalThis, { copied: text });
  });
  await button(overview, 'Copy citation').click();
  await expect(button(overview, 'Copied')).toBeVisible();
  expect(await page.evaluate('copied')).toMatch(/^Senzai, Yuta; .* \(2023\) .* DANDI archive/);

  await button(overview, /^0\.210812\.1448/).click();
  await expect(page.getByRole('dialog')).toContainText('sub-YutaMouse20');
});

test("a dataset of one's own is described by the form, which keeps what it does not know", async ({
  launch,
}) => {
  const dataset = await makePlain({ 'a.txt': 'a' }, {}, join(scratch(), 'calls'));
  const { page } = await launch(dataset, { overview: true });
  await expect(button(page, 'Write a README')).toBeVisible();
  await screen(page, 'overview-empty');
  await button(page, 'Describe it…').click();
  const form = page.getByRole('dialog');
  await form.getByLabel('Title').fill('Bat calls');
  await form.getByLabel('Author 1', { exact: true }).fill('Lovelace, Ada');
  await form.getByLabel('Licence').selectOption('CC0-1.0');
  await screen(page, 'describe');
  await button(form, 'Write').click();
  await expect(title(page, 'Bat calls')).toBeVisible();

  const written = readFileSync(join(dataset, 'CITATION.cff'), 'utf8');
  const byHand = `# Ours\n${written.replace('Ada\n', 'Ada\n    affiliation: London\n')}commit: abc\n`;
  writeFiles(dataset, { 'CITATION.cff': byHand, 'datacite.yml': 'title: [' });
  await button(page, 'Edit description…').click();
  await expect(form.getByLabel('datacite.yml')).toBeDisabled();
  await form.getByLabel('Author 1', { exact: true }).fill('Ada King');
  await button(form, 'Write').click();
  await expect(page.getByRole('list', { name: 'Authors' })).toHaveText('Ada King');
  expect(readFileSync(join(dataset, 'CITATION.cff'), 'utf8')).toBe(byHand.replace('Lovelace', 'King'));
  await expect(page.getByRole('alert')).toContainText('datacite.yml cannot be read');
});

test('an annexed README is read from its source before the clone, in the served window too', {
  tag: ['@slow', '@browser'],
}, async ({ launch }) => {
  const source = await makeDataset({ README: 'Calls of bats, recorded at dusk.' });
  const { page } = await launch(undefined, { served: true, env: { XDG_CACHE_HOME: scratch() } });
  await page.getByLabel('Find a public dataset').fill(source);
  await button(page, 'Find').click();
  const look = page.getByRole('dialog');
  const preview = button(look, 'Preview without downloading');
  await expect(preview).toBeVisible();
  await expect(button(look, /^Get/)).toHaveCount(0);
  await screen(page, 'look-annexed');
  await preview.click();
  await expect(look).toContainText('recorded at dusk');
});

test('a subdataset of the HCP is looked into without being installed, and then installed', {
  tag: ['@slow'],
}, async ({ launch }) => {
  needsPublicDatasets();
  const path = 'HCP1200/100206';
  const [dataset, subject] = await Promise.all([
    gitClone(bundle('hcp-openaccess'), join(scratch(), 'hcp')),
    makeHierarchy(),
  ]);
  // The bundle has no subject's commits, so a dataset in a folder is recorded in the place of one, as its only source.
  await git(
    dataset,
    'update-index',
    '--cacheinfo',
    `160000,${await git(subject, 'rev-parse', 'HEAD')},${path}`,
  );
  await git(dataset, 'config', '-f', '.datalad/config', '--remove-section', 'datalad.get');
  await git(dataset, 'config', '-f', '.gitmodules', 'submodule.100206.url', subject);
  await git(dataset, 'config', '-f', '.gitmodules', '--unset', 'submodule.100206.datalad-id');
  await git(
    dataset,
    'commit',
    '-qm',
    'Point a subject at a folder',
    '.gitmodules',
    '.datalad/config',
    '--include',
  );
  const { page } = await launch(dataset, { overview: true });
  await expect(title(page, /Human Connectome Project Open Access/)).toBeVisible();
  await button(page, /^HCP1200\s*1,113 subdatasets/).click();
  await row(page, 'HCP1200').dblclick();
  await row(page, path).click();
  const before = await snapshot(join(dataset, 'HCP1200'), join(dataset, '.git', 'config'));

  await button(inspector(page), 'Look inside').click();
  const look = page.getByRole('dialog');
  await expect(title(look, 'Study')).toBeVisible();
  await button(look, /^raw/).click();
  await screen(page, 'look-subdataset');
  await button(look, 'Look inside').click();
  await expect(look).toContainText('Inside 100206/raw');
  await button(look, /^b\.dat\s*5 B/).click();
  await expect(look.getByRole('region', { name: 'The file as it was' })).toContainText('is not here');
  expect(await snapshot(join(dataset, 'HCP1200'), join(dataset, '.git', 'config'))).toBe(before);

  await button(look, 'Install').click();
  await expectJob(page, 'Install raw');
  expect(existsSync(join(dataset, path, 'raw', '.git'))).toBe(true);
});

test('the welcome screen finds a dataset when asked, keeps the answer, shows the dataset, and clones a version', {
  tag: ['@slow'],
}, async ({ launch }) => {
  needsPublicDatasets();
  const [sites, hub, folder] = [await serveSites(), scratch(), scratch()];
  try {
    mkdirSync(join(hub, 'dandisets'));
    await git(hub, 'clone', '-q', '--bare', bundle('dandi-000003'), 'dandisets/000003');
    // With the archive's addresses gone, git-annex has no server to enable in the clone.
    await git(join(hub, 'dandisets/000003'), 'branch', '-D', 'git-annex');
    const env = { ...sites.env, ...gitHubAt(hub), XDG_CACHE_HOME: scratch() };
    const { page } = await launch(undefined, { env, overview: true });
    const box = page.getByLabel('Find a public dataset');
    await box.fill('memory');
    await screen(page, 'discover-box');
    expect(sites.requests).toEqual([]);
    await box.press('Enter');
    const hit = (site, text) =>
      page.getByRole('list', { name: site }).getByRole('button').filter({ hasText: text });
    const expectHits = async () => {
      await expect(hit('OpenNeuro', 'ds000030')).toContainText('272 subjects');
      await expect(hit('DANDI', 'Mossy Cells')).toContainText('2.6 TB');
      await expect(hit('DataLad', 'Memory lab')).toBeVisible();
    };
    await expectHits();
    await screen(page, 'discover');

    sites.state.answer = (response) => response.writeHead(503).end();
    await box.press('Enter');
    await expect(page.getByText(/^Kept from .* down for maintenance/)).toHaveCount(3);
    await box.fill('');
    await button(page, /^memory/).click();
    await expectHits();
    expect(sites.requests).toHaveLength(6);

    await hit('DANDI', 'Mossy Cells').click();
    const dialog = page.getByRole('dialog');
    await button(dialog, /^0\.230629\.1955/).click();
    await expect(dialog.getByRole('link', { name: 'DOI 10.48324/dandi.000003/0.230629.1955' })).toBeVisible();
    await expect(dialog.getByRole('list', { name: 'Kinds of file' })).toContainText('TB');
    await screen(page, 'look');
    await button(dialog, 'Clone…').click();
    await expect(dialog).toContainText('Clones https://github.com/dandisets/000003, version 0.230629.1955.');
    await dialog.getByLabel('Into folder').fill(folder);
    await screen(page, 'clone-pasted');
    await button(dialog, 'Clone').click();
    await expect(page.getByRole('region', { name: 'About 000003' })).toContainText('version 0.230629.1955');
    await showView(page, 'Files');
    await expect(row(page, 'dandiset.yaml')).toBeVisible();
    expect(await git(join(folder, '000003'), 'describe', '--tags')).toBe('0.230629.1955');
  } finally {
    await sites.stop();
  }
});
