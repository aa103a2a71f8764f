// biome-ignore-all assist/source/organizeImports: the bridge must exist before the window's code loads
import { callsOf, sent } from '../../../e2e/support/renderer';
import { beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { writeFiles } from '../../../e2e/support/tools';
import { cached, invalidate, observe, queryClient } from '../../engine/query-cache';
import { lookForChanges } from '../../shell/follow';
import { closeDataset, openDataset, showView, useSession } from '../../shell/session';
import { listingQuery } from './queries';
import { rowsOf } from './rows';
import { selectRow } from './selection';
import { openFolders, revealFile, setExpanded, useFiles } from './store';

let dataset;

const stops = [];
const stopShowing = () => {
  for (const stop of stops.splice(0)) stop();
};

const idle = () => expect.poll(() => queryClient.isFetching()).toBe(0);

/** Observes the listings of the open folders, as Files does. Any change forgets one that nothing observes. */
async function showOpenFolders() {
  stops.push(...openFolders().map((path) => observe(listingQuery(dataset, path))));
  await idle();
}

const listing = (path) => cached(listingQuery(dataset, path));
const rowsWith = (more = {}) =>
  rowsOf({
    ...useFiles.getState(),
    listings: new Map(openFolders().map((path) => [path, listing(path)])),
    rollups: new Map(),
    counted: new Set(),
    ...more,
  });

beforeAll(async () => {
  dataset = await makeDataset({ 'a.dat': 'a', 'd/b.dat': 'b', 'd/.e/c.dat': 'c' });
});

beforeEach(async () => {
  stopShowing();
  closeDataset();
  sent.length = 0;
  useFiles.setState({ showHidden: false });
  await openDataset(dataset);
  await showOpenFolders();
});

test('revealing a file shows Files with the folders above it open, whatever hid it', async () => {
  showView('history');
  useFiles.setState({ filter: 'absent' });
  revealFile('d/.e/c.dat');
  await showOpenFolders();
  expect(useSession.getState().view).toBe('files');
  expect(useFiles.getState().selected).toEqual(new Set(['d/.e/c.dat']));
  expect(rowsWith().map(({ path }) => path)).toContain('d/.e/c.dat');
});

test('a collapsed folder hides the open ones in it, and another dataset starts with none', () => {
  revealFile('d/.e/c.dat');
  setExpanded('d', false);
  expect(openFolders()).toEqual(['']);
  setExpanded('d', true);
  expect(openFolders().sort()).toEqual(['', 'd', 'd/.e']);
  closeDataset();
  expect(useFiles.getState()).toMatchObject({ expanded: new Set(), cursor: null, showHidden: true });
});

test('Shift selects a range of rows, and Ctrl takes one out', async () => {
  setExpanded('d', true);
  await showOpenFolders();
  selectRow(rowsWith(), 'd', {});
  selectRow(rowsWith(), 'a.dat', { shiftKey: true });
  selectRow(rowsWith(), 'd', { ctrlKey: true });
  expect([...useFiles.getState().selected]).toEqual(['d/b.dat', 'a.dat']);
});

test('an unchanged listing stays the same object, so that nothing is drawn again', async () => {
  const before = listing('');
  invalidate(['files']);
  await idle();
  expect(callsOf('tree.rows').at(-1).params.unless).toBe(before.data.digest);
  expect(listing('')).toBe(before);
});

test('a folder that has been closed for a while is not shown as it was', async ({ onTestFinished }) => {
  setExpanded('d', true);
  await showOpenFolders();
  setExpanded('d', false);
  stopShowing();
  expect(listing('d')).toBeDefined();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 10_000 });
  onTestFinished(() => vi.useRealTimers());
  setExpanded('d', true);
  expect(listing('d')).toBeUndefined();
});

test('a folder that has not been counted is not taken for one whose content is all here', () => {
  expect(rowsWith({ filter: 'absent' })).toMatchObject([{ type: 'item', path: 'd' }]);
  expect(rowsWith({ filter: 'absent', counted: new Set(['']) })).toMatchObject([{ type: 'empty' }]);
});

test('a folder is followed from the call that lists it', async () => {
  setExpanded('d', true);
  await showOpenFolders();
  expect(callsOf('tree.rows').find(({ params }) => params.path === 'd').params.follow).toEqual(['', 'd']);
  writeFiles(dataset, { 'd/b.txt': 'new' });
  await lookForChanges();
  await idle();
  expect(listing('d').data.items.map(({ name }) => name)).toContain('b.txt');
});
