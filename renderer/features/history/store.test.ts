import '../../../e2e/support/renderer';
import { expect, test } from 'vitest';
import { useSession } from '../../shell/session';
import { showHistory, useHistory } from './store';

test("a file's history replaces a branch's, and is forgotten with the dataset", () => {
  useHistory.setState({ tab: 'branches', from: { name: 'idea', id: '1' } });
  showHistory('a.csv', '2');
  expect(useHistory.getState()).toEqual({ tab: 'commits', path: 'a.csv', from: null, picked: '2' });
  expect(useSession.getState().view).toBe('history');
  useSession.setState({ root: '/another' });
  expect(useHistory.getState()).toMatchObject({ path: '', picked: null });
});
