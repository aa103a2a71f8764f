// biome-ignore-all assist/source/organizeImports: the bridge must exist before the window's code loads
import { callsOf } from '../../../e2e/support/renderer';
import { expect, test } from 'vitest';
import { makeDataset } from '../../../e2e/support/datasets';
import { lading } from '../../../e2e/support/engine';
import { writeFiles } from '../../../e2e/support/tools';
import { cached, observe, queryOf } from '../../engine/query-cache';
import { useSession } from '../../shell/session';
import { setIncluded, useChanges } from './store';
import { isUnsaved, polledSummary, summaryOf } from './summary';

test('the choice of changes and the message last until another dataset opens', () => {
  setIncluded(['a', 'b'], false);
  setIncluded(['a'], true);
  useChanges.setState({ message: 'Half written' });
  useSession.setState({ view: 'history' });
  expect(useChanges.getState()).toMatchObject({ excluded: new Set(['b']), message: 'Half written' });
  useSession.setState({ root: '/another' });
  expect(useChanges.getState()).toMatchObject({ excluded: new Set(), message: '' });
});

test('an edit in a folder that nothing follows is found, marked up to the top, and listed', async ({
  onTestFinished,
}) => {
  const dataset = await makeDataset({ 'd/e/a.dat': 'a' });
  // The pause between counts grows with their time, and the first loads the engine's code.
  await lading('changes.summary', { dataset });
  const list = queryOf('changes.list', { dataset });
  for (const query of [polledSummary(dataset), list]) onTestFinished(observe(query));
  await expect
    .poll(() => [list, summaryOf(dataset)].map((query) => cached(query)?.data.total))
    .toEqual([0, 0]);
  writeFiles(dataset, { 'd/e/new.txt': 'new' });
  await expect.poll(() => cached(list).data.total).toBe(1);
  expect(callsOf('changes.list')).toHaveLength(2);
  const marked = (path) => isUnsaved(cached(summaryOf(dataset)).data, path);
  expect(['d', 'd/e', 'd/e/new.txt', 'd/e/a.dat'].map(marked)).toEqual([true, true, true, false]);
});
