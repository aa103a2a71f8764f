// biome-ignore-all assist/source/organizeImports: the bridge must exist before the window's code loads
import { callsOf, sent } from '../../e2e/support/renderer';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { makeDataset } from '../../e2e/support/datasets';
import { scratch } from '../../e2e/support/sandbox';
import { git, writeFiles } from '../../e2e/support/tools';
import { cached, observe, queryClient, queryOf } from '../engine/query-cache';
import { showProblem } from '../ui/Dialog';
import { registerFeatures } from './feature';
import { followFolders, lookForChanges } from './follow';
import { closeDataset, currentlyOpened, onDatasetSwitch, openDataset, showTab, useSession } from './session';

vi.mock('../ui/Dialog', () => ({ showProblem: vi.fn() }));

let dataset;

beforeAll(async () => {
  dataset = await makeDataset({ 'd/a.dat': 'a' });
});

const idle = () => expect.poll(() => queryClient.isFetching()).toBe(0);

async function openAndFollow() {
  closeDataset();
  await openDataset(dataset);
  await followFolders(dataset, ['']);
}

async function look() {
  await lookForChanges();
  await idle();
}

test('a folder opens the dataset that holds it, on Files, and features hear of each switch', async () => {
  const switches = [];
  onDatasetSwitch((root) => switches.push(root));
  showTab('provenance', 'runs');
  await openDataset(join(dataset, 'd'));
  expect(useSession.getState()).toEqual({ root: dataset, view: 'overview', tabs: {} });
  await openDataset(dataset);
  closeDataset();
  expect(switches).toEqual([dataset, null]);
  expect(currentlyOpened()).toBeUndefined();
});

test('a plain folder can be made a dataset, and a bare repository cannot', async () => {
  registerFeatures({ maker: { forPlainFolder: { label: 'Make it one', run() {} } } });
  const [plain, bare] = [scratch(), scratch()];
  await git(bare, 'init', '--bare');
  await openDataset(plain);
  await openDataset(bare);
  expect(showProblem.mock.calls.map(([, { code }, offer]) => [code, offer?.label])).toEqual([
    ['not-a-dataset', 'Make it one'],
    ['not-a-dataset', undefined],
  ]);
});

test('an outside change reloads what it touched, and not the rest', async ({ onTestFinished }) => {
  await openAndFollow();
  const methods = ['tree.list', 'history.refs'];
  for (const method of methods) onTestFinished(observe(queryOf(method, { dataset })));
  await idle();
  const reloadsAfter = async (change) => {
    sent.length = 0;
    await change();
    await look();
    return methods.filter((method) => callsOf(method).length > 0);
  };
  expect(await reloadsAfter(() => {})).toEqual([]);
  expect(await reloadsAfter(() => writeFiles(dataset, { 'new.txt': 'new' }))).toEqual(['tree.list']);
  expect(await reloadsAfter(() => git(dataset, 'remote', 'add', 'other', '../other'))).toEqual([]);
  expect(currentlyOpened().dataset.siblings).toEqual(['other']);
  expect(await reloadsAfter(() => git(dataset, 'tag', 'v1'))).toEqual(methods);
});

test('a dataset that goes out of reach keeps its name, and is back as soon as its folder is', async () => {
  await openAndFollow();
  renameSync(dataset, `${dataset}-unplugged`);
  await look();
  expect(currentlyOpened()).toMatchObject({ dataset: { root: dataset }, lost: { code: 'not-found' } });
  renameSync(`${dataset}-unplugged`, dataset);
  await look();
  expect(currentlyOpened().lost).toBeNull();
});

test('nothing that was kept of a dataset is shown when it opens again', async () => {
  await openAndFollow();
  const refs = queryOf('history.refs', { dataset });
  const closeView = observe(refs);
  await idle();
  closeDataset();
  closeView();
  await openDataset(dataset);
  expect(cached(refs)).toBeUndefined();
});
