import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  gitClone,
  makeDataset,
  makeHierarchy,
  publicDatasets,
  skipPublicDatasets,
} from '../../../../e2e/support/datasets';
import { lading, succeed } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { git, writeFiles } from '../../../../e2e/support/tools';
import { kindOf } from '../../model/file-kinds';

const BIDS = 'dataset_description.json';
const describe = (dataset, revision?) => lading('dataset.describe', { dataset, revision });

test.skipIf(skipPublicDatasets)(
  'DANDI 000003 is described by its dandiset.yaml, now and as it was published',
  { tags: ['slow'] },
  async () => {
    const dataset = await gitClone(join(publicDatasets, 'dandi-000003.bundle'));
    const authors = ['Senzai, Yuta', 'Fernandez-Ruiz, Antonio', 'Buzsáki, György'];
    const now = await describe(dataset);
    expect(now).toMatchObject({ authors, license: 'spdx:CC-BY-4.0', doi: null });
    expect(now.versions.map(({ name }) => name)).toEqual(['0.230629.1955', '0.210812.1448']);
    expect((await describe(dataset, '0.230629.1955')).doi).toBe('10.48324/dandi.000003/0.230629.1955');
    await succeed('dataset.setDescription', { dataset, title: 'Mossy cells', authors: authors.slice(0, 2) });
    expect(await git(dataset, 'diff', '--numstat')).toBe('1\t12\tdandiset.yaml');
  },
);

test('a dataset that states nothing gets a CITATION.cff, and a second file gets what the first states', async () => {
  const dataset = await makePlain({ 'a.txt': 'a' });
  expect(await describe(dataset)).toMatchObject({
    title: null,
    authors: [],
    license: null,
    doi: null,
    files: [],
  });
  await expect(lading('dataset.setDescription', { dataset, title: 'Calls' })).rejects.toThrow(
    /needs a title and an author/,
  );
  await expect(lading('dataset.setDescription', { dataset, doi: 'soon' })).rejects.toThrow(/not a DOI/);
  const stated = { title: 'Calls', authors: ['Ada Lovelace'], license: 'CC0-1.0', doi: '10.1234/calls' };
  await succeed('dataset.setDescription', { dataset, ...stated });
  expect(await describe(dataset)).toMatchObject({ ...stated, files: [{ name: 'CITATION.cff' }] });
  await succeed('dataset.setDescription', { dataset, files: [BIDS] });
  // BIDS wants the authors in CITATION.cff alone.
  expect(JSON.parse(readFileSync(join(dataset, BIDS), 'utf8'))).toEqual({
    Name: 'Calls',
    BIDSVersion: '1.10.0',
    License: 'CC0-1.0',
    DatasetDOI: 'doi:10.1234/calls',
  });
});

test('a file from Windows is read, and keeps its encoding and line ends', async () => {
  const dataset = await makePlain({ 'a.txt': 'a' });
  const bytes = (title) => Buffer.from(`\ufeff{\r\n  "Name": "${title}",\r\n  "X": 1\r\n}\r\n`, 'utf16le');
  writeFiles(dataset, { [BIDS]: bytes('Rufe über') });
  expect((await describe(dataset)).title).toBe('Rufe über');
  await succeed('dataset.setDescription', { dataset, title: 'Calls' });
  expect(readFileSync(join(dataset, BIDS))).toEqual(bytes('Calls'));
});

test('a file that cannot be read is named, hides no other, and stops a write before any file has changed', async () => {
  const files = { [BIDS]: '{"Name": "Calls"}', 'CITATION.cff': 'title: [', 'datacite.yml': 'title: Absent' };
  const dataset = await gitClone(await makeDataset({ 'datacite.yml': files['datacite.yml'] }));
  writeFiles(dataset, { [BIDS]: files[BIDS], 'CITATION.cff': files['CITATION.cff'] });
  expect(await describe(dataset)).toMatchObject({
    title: 'Calls',
    files: [
      { name: BIDS },
      { problem: { code: 'bad-format' } },
      { problem: { code: 'not-here', fix: { label: 'Get it' } } },
    ],
  });
  const write = (...others) =>
    lading('dataset.setDescription', { dataset, title: 'New', files: [BIDS, ...others] });
  await expect(write('CITATION.cff')).rejects.toMatchObject({ code: 'bad-format' });
  await expect(write('datacite.yml')).rejects.toMatchObject({ code: 'not-here' });
  expect(readFileSync(join(dataset, BIDS), 'utf8')).toBe(files[BIDS]);
  expect(existsSync(join(dataset, 'datacite.yml'))).toBe(false);
});

test('kinds of file are counted through installed subdatasets', async () => {
  const { kinds } = await lading('dataset.kinds', { dataset: await makeHierarchy() });
  expect(kinds).toContainEqual({ kind: '.dat', files: 4, bytes: 18 });
  const names = [
    'a/sub-01_task-x_bold.nii.gz',
    'sub-A_behavior+ecephys.nwb',
    'a.b.CSV',
    'x.v1.2',
    '.gitattributes',
    'x.tar.gz',
  ];
  expect(names.map(kindOf)).toEqual(['_bold.nii.gz', '_behavior+ecephys.nwb', '.csv', '', '', '.tar.gz']);
});

test("a second file's own spelling and ORCIDs stay, and an author whom only it has is not removed unseen", async () => {
  const gin = 'title: Calls\nauthors:\n  - firstname: Christian\n    lastname: Mönch\n    id: ORCID:1\n';
  const dataset = await makePlain({
    [BIDS]: '{"Name": "Calls", "Authors": ["Monch, C."]}',
    'datacite.yml': gin,
  });
  const authors = [{ name: 'Monch, C.', was: 'Monch, C.' }, 'Ada King'];
  await succeed('dataset.setDescription', { dataset, authors });
  const added = `${gin}  - firstname: Ada\n    lastname: King\n`;
  expect(readFileSync(join(dataset, 'datacite.yml'), 'utf8')).toBe(added);
  writeFiles(dataset, { 'datacite.yml': `${added}  - firstname: Alan\n    lastname: King\n` });
  await expect(lading('dataset.setDescription', { dataset, authors })).rejects.toThrow(
    /removed: Alan King\./,
  );
});

test("nothing is written that a file's schema rejects", async () => {
  const dataset = await makePlain({ 'CITATION.cff': 'title: Calls\nauthors:\n  - name: Lab\n' });
  const write = (change) => lading('dataset.setDescription', { dataset, ...change });
  for (const license of ['Our own terms', 'CC-BY']) await expect(write({ license })).rejects.toThrow(/SPDX/);
  await expect(write({ license: 'MIT', files: ['dandiset.yaml'] })).rejects.toThrow(/only CC0-1.0 or/);
  await expect(write({ authors: [] })).rejects.toThrow(/needs an author/);
  await write({ license: 'Apache-2.0', keywords: ['bats', 'bats'] });
  expect(await describe(dataset)).toMatchObject({ license: 'Apache-2.0', keywords: ['bats'] });
});
