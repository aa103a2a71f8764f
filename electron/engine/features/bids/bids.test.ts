import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  addSubdataset,
  gitClone,
  makeDataset,
  publicDatasets,
  skipPublicDatasets,
} from '../../../../e2e/support/datasets';
import { lading } from '../../../../e2e/support/engine';
import { makePlain } from '../../../../e2e/support/ria';
import { parseBidsName, parseBidsPath } from '../../formats/bids-name';
import { settingsFolder } from '../../system/folders';

const PARTICIPANTS =
  'participant_id\tgroup\tage\nsub-01\tpatient\t9\nsub-02\tcontrol\t40\nsub-10\tpatient\tn/a\n';
const T1W = 'sub-01/ses-a/anat/sub-01_ses-a_T1w.nii.gz';
const REST = 'sub-01/ses-a/func/sub-01_ses-a_task-rest_bold.nii.gz';
const OWN_SIDECAR = REST.replace('.nii.gz', '.json');
const FACES = 'sub-01/ses-b/func/sub-01_ses-b_task-faces_bold.nii.gz';
const MEG = 'sub-02/meg/sub-02_task-rest_meg.ds/hz.ds/hz.meg4';
const INNER = 'sub-10/anat/sub-10_T1w.nii.gz';

let dataset;
beforeAll(async () => {
  dataset = await makeDataset({
    'participants.tsv': PARTICIPANTS,
    'README.md': 'A study',
    'task-rest_bold.json': '\uFEFF{"RepetitionTime": 2.0, "TaskName": "rest", "Id": 12345678901234567890}',
    'task-faces_bold.json': '{"TaskName": ',
    [OWN_SIDECAR]: '{"RepetitionTime": 1.50, "SliceTiming": [0, 0.5, NaN]}',
    ...Object.fromEntries([T1W, REST, FACES, MEG].map((path) => [path, path])),
    'derivatives/prep/sub-99/func/sub-99_task-other_bold.nii.gz': 'derived',
  });
  await addSubdataset(dataset, 'sub-10', { 'anat/sub-10_T1w.nii.gz': 'inner' });
});

test("a summary counts the subjects' folders, through subdatasets, and derivatives apart", async () => {
  expect(await lading('bids.roots', { dataset })).toEqual({ roots: ['', 'derivatives/prep'] });
  expect(await lading('bids.summary', { dataset })).toEqual({
    subjects: 3,
    sessions: 2,
    tasks: ['faces', 'rest'],
    datatypes: ['anat', 'func', 'meg'],
    notInstalled: [],
  });
  expect(await lading('bids.summary', { dataset, root: 'derivatives/prep' })).toMatchObject({
    subjects: 1,
    tasks: ['other'],
  });
});

const where = (column, op, value, more = {}) => ({ where: [{ column, op, value, ...more }] });

test.each([
  [{ tasks: ['rest'], extensions: ['.nii.gz'] }, [T1W, REST, INNER]],
  [{ suffixes: ['meg'], extensions: ['ds'] }, [MEG]],
  [{ sessions: ['b'], subjects: ['sub-01', '02'] }, [FACES, MEG]],
  [{ ...where('age', '<', '40'), datatypes: ['anat', 'meg'] }, [T1W]],
  [where('age', '!=', '9.0'), [MEG]],
  [where('age', '=', 'n/a'), [INNER]],
  [where('age', '=', '40', { or: ['n/a'] }), [MEG, INNER]],
])('%j selects %j', async (filter, paths) => {
  expect((await lading('bids.select', { dataset, ...filter })).paths).toEqual(paths);
});

test('a selection names the sidecars that it needs, and each facet is counted under the others', async () => {
  const filter = { dataset, ...where('group', '=', 'patient'), tasks: ['rest'], extensions: ['.nii.gz'] };
  expect(await lading('bids.select', filter)).toMatchObject({
    subjects: ['01', '10'],
    bytes: T1W.length + REST.length + 5,
    companions: ['README.md', 'participants.tsv', OWN_SIDECAR, 'task-rest_bold.json'],
  });
  const { facets, subjects, missing, participants } = await lading('bids.facets', filter);
  expect([subjects, missing]).toEqual([
    { chosen: 2, all: 3 },
    { files: 0, bytes: 0 },
  ]);
  expect(facets.tasks).toEqual([
    { value: 'faces', files: 1, bytes: FACES.length },
    { value: 'rest', files: 1, bytes: REST.length },
  ]);
  expect(participants.columns[1].values).toEqual([
    { value: 'control', subjects: 1 },
    { value: 'patient', subjects: 2 },
  ]);
  await expect(lading('bids.select', { dataset, ...where('Age', '<', '4') })).rejects.toThrow(
    'has no column "Age"',
  );
});

test('in a fresh clone, what is not here is named, and never counted as nothing', async () => {
  const clone = await gitClone(dataset);
  expect(await lading('bids.facets', { dataset: clone })).toMatchObject({
    subjects: { chosen: 2, all: 3 },
    notInstalled: ['sub-10'],
    participantsProblem: { code: 'not-here', fix: { method: 'content.get' } },
  });
  await expect(lading('bids.select', { dataset: clone, ...where('age', '<', '4') })).rejects.toMatchObject({
    code: 'not-here',
  });
});

test.each([
  ['a byte order mark and Windows line ends', `\uFEFF${PARTICIPANTS.replaceAll('\n', '\r\n')}\r\n`],
  ['UTF-16', Buffer.from(`\uFEFF${PARTICIPANTS}`, 'utf16le')],
  ['spaces around cells, and bare labels', PARTICIPANTS.replaceAll('\t', ' \t ').replaceAll('sub-', '')],
  ['quoted cells', PARTICIPANTS.replace(/[^\t\n]+/g, '"$&"')],
  ['a row for each visit', `${PARTICIPANTS}sub-01\tpatient\t50\n`],
])('participants.tsv with %s reads as a clean one', async (_, content) => {
  const plain = await makePlain({ 'participants.tsv': content, [T1W]: '', [MEG]: '', [INNER]: '' });
  const tests = [...where('age', '<', '40').where, ...where('group', '=', 'patient').where];
  expect((await lading('bids.select', { dataset: plain, where: tests })).subjects).toEqual(['01']);
});

test('a selection says where it compares ages as text, and who has no row', async () => {
  const table = 'site\tage\tParticipant_ID\nZu\u0308rich\t9,5\tsub-01\nZürich\t12\tsub-02\n';
  const plain = await makePlain({ 'participants.tsv': table, [T1W]: '', [MEG]: '', [INNER]: '' });
  const select = (...test) => lading('bids.select', { dataset: plain, ...where(...test) });
  expect((await select('site', '=', 'Zürich')).subjects).toEqual(['01', '02']);
  expect((await select('age', '<', '40')).notes).toEqual([
    'In age, values such as “9,5” are not numbers, and are compared as text.',
    '1 subject has no row in participants.tsv, and cannot pass a test.',
  ]);
});

test("a task's events at the top go with its files, and a Dandiset's description with any", async () => {
  const needed = ['dandiset.yaml', 'task-faces_events.json', 'task-faces_events.tsv'];
  const names = [...needed, 'task-other_events.tsv', 'scores.tsv', FACES];
  const plain = await makePlain(Object.fromEntries(names.map((name) => [name, ''])));
  expect((await lading('bids.select', { dataset: plain })).companions).toEqual(needed);
});

test('a file inherits fields as they are written, the nearest first, and a broken sidecar is named', async () => {
  expect((await lading('bids.sidecar', { dataset, path: REST })).fields).toEqual([
    { name: 'RepetitionTime', value: '1.50', from: OWN_SIDECAR },
    { name: 'SliceTiming', value: '0, 0.5, NaN', from: OWN_SIDECAR },
    { name: 'TaskName', value: 'rest', from: 'task-rest_bold.json' },
    { name: 'Id', value: '12345678901234567890', from: 'task-rest_bold.json' },
  ]);
  expect(await lading('bids.sidecar', { dataset, path: FACES })).toMatchObject({
    sidecars: [{ path: 'task-faces_bold.json', problem: { code: 'bad-format' } }],
  });
  expect(await lading('bids.sidecar', { dataset, path: T1W })).toEqual({ sidecars: [], fields: [] });
});

test('a saved selection is there in every clone, and in no other dataset', async () => {
  await lading('bids.save', { dataset, name: 'Young', tasks: ['faces'] });
  await lading('bids.save', { dataset, name: 'Young', ...where('age', '<', '40') });
  const selections = [{ name: 'Young', filter: where('age', '<', '40') }];
  expect(await lading('bids.saved', { dataset: await gitClone(dataset) })).toEqual({ selections });
  expect(await lading('bids.saved', { dataset: await makePlain() })).toEqual({ selections: [] });
  expect(JSON.parse(readFileSync(join(settingsFolder(), 'selections.json'), 'utf8')).version).toBe(1);
  await lading('bids.forget', { dataset, name: 'Young' });
  expect(await lading('bids.saved', { dataset })).toEqual({ selections: [] });
});

test('the hidden files of a Zarr belong to it, and other hidden files to nothing', () => {
  const zarr = 'sub-01/micr/sub-01_sample-A_SPIM.ome.zarr';
  expect(parseBidsPath(`${zarr}/0/.zarray`)).toMatchObject({ suffix: 'SPIM', extension: '.ome.zarr' });
  expect(['sub-01/micr/.DS_Store', 'sub-01/.datalad/config'].map(parseBidsPath)).toEqual([null, null]);
});

test('a name gives back the entities that it was made of, and any path can be read', () => {
  const word = fc.stringMatching(/^[a-zA-Z0-9]{1,5}$/);
  const entities = fc.uniqueArray(fc.tuple(word, word), { selector: ([key]) => key });
  const made = fc.property(
    entities,
    word,
    fc.constantFrom('', '.json', '.nii.gz'),
    (pairs, suffix, extension) => {
      const name = [...pairs.map((pair) => pair.join('-')), suffix].join('_') + extension;
      expect(parseBidsName(name)).toEqual({ entities: new Map(pairs), suffix, extension });
    },
  );
  fc.assert(made, { seed: 16 });
  const any = fc.property(
    fc.string({ unit: fc.constantFrom(...'/_-.a\n', 'sub-', 'ses-', 'task-') }),
    (path) => {
      const place = parseBidsPath(path);
      expect(place === null || path.startsWith(`sub-${place.subject}/`)).toBe(true);
    },
  );
  fc.assert(any, { seed: 16, numRuns: 2000 });
});

describe.skipIf(skipPublicDatasets)('OpenNeuro ds000030', { tags: ['slow'] }, () => {
  test('has the counts that pybids gives', async () => {
    const real = await gitClone(join(publicDatasets, 'openneuro-ds000030.bundle'));
    expect(await lading('bids.summary', { dataset: real })).toEqual({
      subjects: 272,
      sessions: 0,
      tasks: 'bart bht pamenc pamret rest scap stopsignal stopsignaltraining taskswitch'.split(' '),
      datatypes: ['anat', 'beh', 'dwi', 'func'],
      notInstalled: [],
    });
    const { subjects, paths, bytes } = await lading('bids.select', {
      dataset: real,
      where: [...where('diagnosis', '=', 'SCHZ').where, ...where('age', '<', '40').where],
      tasks: ['rest'],
      suffixes: ['T1w', 'bold'],
      extensions: ['.nii.gz'],
    });
    expect([subjects.length, paths.length, bytes]).toEqual([27, 54, 1_011_277_551]);
  });
});
