import fc from 'fast-check';
import { expect, test } from 'vitest';
import { publicDataset, refuseUnknownPage } from './pasted';

const NEURO = 'https://github.com/OpenNeuroDatasets/ds000030';
const DANDI = 'https://github.com/dandisets/000003';
const GIN = 'https://gin.g-node.org/lab/calls';
const HUB = 'https://github.com/lab/calls';

const KNOWN = [
  ['ds000030', NEURO, null],
  [' DS000030 ', NEURO, null],
  ['doi:10.18112/openneuro.ds000030.v1.0.0', NEURO, '1.0.0'],
  ['10.18112/openneuro.ds000030.v1.0.0.', NEURO, '1.0.0'],
  ['<https://doi.org/10.18112%2Fopenneuro.ds000030.v1.0.0>', NEURO, '1.0.0'],
  ['https://openneuro.org/datasets/ds000030', NEURO, null],
  ['openneuro.org/datasets/ds000030/versions/00016/download#top', NEURO, '00016'],
  ['DANDI:000003', DANDI, null],
  ['dandi:000003/0.230629.1955', DANDI, '0.230629.1955'],
  ['dandi://dandi/000003@0.230629.1955/sub-1', DANDI, '0.230629.1955'],
  ['https://identifiers.org/DANDI:000003', DANDI, null],
  ['https://doi.org/10.48324/dandi.000003/0.230629.1955', DANDI, '0.230629.1955'],
  ['https://dandiarchive.org/dandiset/000003/draft/files?location=', DANDI, null],
  ['https://gui.dandiarchive.org/#/dandiset/000003/0.210812.1448', DANDI, '0.210812.1448'],
  ['https://datasets.datalad.org/?dir=/labs/haxby', '///labs/haxby', null],
  [`${HUB}?tab=readme-ov-file#top`, HUB, null],
  [`${HUB}/tree/v1.2/raw/day1`, HUB, 'v1.2'],
  [`${HUB}/releases/tag/paper/v1`, HUB, 'paper/v1'],
  [`${HUB}/commit/0123abc`, HUB, '0123abc'],
  [`${HUB}/issues/3`, HUB, null],
  [`${HUB}.git`, `${HUB}.git`, null],
  [`${GIN}/`, GIN, null],
  [`${GIN}/src/v2%2Bb/raw`, GIN, 'v2+b'],
];

test.each(KNOWN)('%s is a public dataset', (text, source, version) => {
  const name = source.replace(/.*\/|\.git$/g, '');
  expect(publicDataset(text)).toEqual({ source, name, version });
});

test.each([
  './ds000030',
  'ds0000301',
  'data/ds000030',
  'lab:ds000030',
  '///openneuro/ds000030',
  'openneuro:ds000030',
  `${HUB}/raw/day1`,
  `${HUB}/.git`,
  'git@github.com:lab/calls.git',
  'https://me:secret@github.com/lab/calls',
  'https://openneuro.org/git/0/ds000030',
  'https://openneuro.org.example.org/datasets/ds000030',
])('%s keeps the meaning that it has for git', (text) => {
  expect(publicDataset(text)).toBeNull();
  expect(() => refuseUnknownPage(text)).not.toThrow();
});

test('a DOI of another archive, and a page that shows no dataset, are refused with what to do', () => {
  expect(() => refuseUnknownPage('https://doi.org/10.12751/g-node.abc')).toThrow(
    /Open this one in a browser/,
  );
  expect(() => refuseUnknownPage('https://openneuro.org/search')).toThrow(/paste the address of its page/);
});

test('whatever is made of a text is on a known host, and stands for itself', () => {
  const text = fc
    .tuple(fc.constantFrom(...KNOWN.map(([one]) => one)), fc.nat(70), fc.string({ maxLength: 6 }))
    .map(([known, at, noise]) => known.slice(0, at) + noise + known.slice(at));
  const holds = (pasted) => {
    const { source = HUB } = publicDataset(pasted) ?? {};
    expect(source).toMatch(/^(https:\/\/(github\.com|gin\.g-node\.org)\/[\w.-]+\/[\w.-]+$|\/\/\/)/);
    expect(publicDataset(source)?.source ?? source).toBe(source);
  };
  fc.assert(fc.property(text, holds), { seed: 4, numRuns: 1000 });
});
