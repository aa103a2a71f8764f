import '../../../e2e/support/renderer';
import { expect, test } from 'vitest';
import { useSession } from '../../shell/session';
import { markOf } from './staleness';
import { changeView, select, showGraph, unfold, useLineage } from './store';

test("a file's graph starts folded, keeps the choice of superseded runs, and is forgotten with the dataset", () => {
  changeView({ superseded: true });
  unfold('group');
  select('node');
  showGraph('a.csv', 'down');
  expect(useLineage.getState()).toEqual({
    view: { path: 'a.csv', direction: 'down', superseded: true },
    selected: null,
  });
  expect(useSession.getState()).toMatchObject({ view: 'provenance', tabs: { provenance: 'graph' } });
  useSession.setState({ root: '/another' });
  expect(useLineage.getState().view).toEqual({});
});

test('a stale file is marked with its reason, and each folder above it with a count', () => {
  const reasons = [{ path: 'in/x' }, { path: 'in/y' }];
  const staleness = { stale: ['out/a', 'out/deep/b'], reasons };
  expect(['out', 'out/deep', 'out/a', 'in'].map((path) => markOf(staleness, path))).toEqual([
    2,
    1,
    reasons[0],
    undefined,
  ]);
});
