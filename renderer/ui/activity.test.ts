// biome-ignore-all assist/source/organizeImports: the bridge must exist before the window's code loads
import { tellWindow } from '../../e2e/support/renderer';
import { beforeEach, expect, test } from 'vitest';
import { closeAutoOpenedActivity, toggleActivity, useActivity } from './activity';

const GET = { id: '1', method: 'content.get', dataset: '/d', title: 'Get a', command: 'datalad get x/a' };
const end = (job) => tellWindow({ type: 'job', job: { ...GET, endedAt: 1, ...job } });
const isOpen = () => useActivity.getState().open;

beforeEach(() => useActivity.setState(useActivity.getInitialState()));

test.for([
  ['failed', true],
  ['partly-failed', true],
  ['cancelled', false],
  ['done', false],
])('a job that ends as %s opens Activity: %s', ([state, opens]) => {
  end({ state });
  expect(useActivity.getState()).toMatchObject({ open: opens, shown: opens ? '1' : null });
});

test('it closes when the same work succeeds, and not for other work with the same title', () => {
  end({ state: 'failed' });
  end({ id: '2', state: 'done', command: 'datalad get y/a' });
  expect(isOpen()).toBe(true);
  end({ id: '3', state: 'done' });
  expect(isOpen()).toBe(false);
});

test('it stays open if the user opened it', () => {
  toggleActivity();
  end({ state: 'failed' });
  end({ state: 'done' });
  expect(isOpen()).toBe(true);
});

test('a dialog closes it only for the problem that the dialog shows', () => {
  end({ state: 'failed', error: { code: 'disk-full' } });
  closeAutoOpenedActivity({ code: 'locked' });
  expect(isOpen()).toBe(true);
  closeAutoOpenedActivity({ code: 'disk-full' });
  expect(isOpen()).toBe(false);
});
