// biome-ignore-all assist/source/organizeImports: the bridge must exist before the window's code loads
import { callsOf, holdAnswers, sent, tellWindow } from '../../e2e/support/renderer';
import { onlineManager } from '@tanstack/react-query';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../e2e/support/datasets';
import { git } from '../../e2e/support/tools';
import { CHANGES, READS } from './aspects';
import { currentJobs, runJob, useNotices } from './jobs';
import { cached, changeSetting, entryOf, invalidate, observe, queryClient, queryOf } from './query-cache';

let dataset;
const stops = [];

beforeAll(async () => {
  dataset = await gitClone(await makeDataset({ 'a.dat': 'a' }));
});

afterEach(() => {
  for (const stop of stops.splice(0)) stop();
  queryClient.clear();
  sent.length = 0;
});

const idle = () => expect.poll(() => queryClient.isFetching()).toBe(0);

/** Opens a view of a query, and waits for its answer. */
async function show(method, params = { dataset }) {
  const query = queryOf(method, params);
  const close = observe(query);
  stops.push(close);
  await idle();
  return { query, close, data: () => cached(query)?.data };
}

const tagsOf = (view) => view.data().tags.map(({ name }) => name);

test('views that are open together share one call', async () => {
  await show('sibling.list');
  await show('sibling.list');
  expect(callsOf('sibling.list')).toHaveLength(1);
});

test('a job reloads what it touched, and not the rest', async () => {
  const [listing] = [await show('tree.list'), await show('history.refs'), await show('app.recent', {})];
  await runJob('content.get', { dataset });
  await idle();
  expect(listing.data().entries).toContainEqual(expect.objectContaining({ name: 'a.dat', content: 'here' }));
  expect(['tree.list', 'history.refs', 'app.recent'].map((name) => callsOf(name).length)).toEqual([2, 1, 1]);
});

test('a job that fails reloads what it may have touched', async () => {
  await show('history.refs');
  expect(await runJob('history.createTag', { dataset, name: 'no..tag' })).toBeUndefined();
  await idle();
  expect(callsOf('history.refs')).toHaveLength(2);
});

test('a job that this window does not know reloads everything', async () => {
  await show('app.recent', {});
  tellWindow({ type: 'job', job: { id: 'later', method: 'later.method', state: 'done', endedAt: 1 } });
  await idle();
  expect(callsOf('app.recent')).toHaveLength(2);
});

test('a setting reloads what reads it', async () => {
  const recent = await show('app.recent', {});
  await changeSetting('app.remember', { path: dataset });
  await idle();
  expect(recent.data().datasets).toMatchObject([{ path: dataset }]);
});

test('an answer that is kept for a closed view is forgotten once something touches it', async () => {
  const refs = await show('history.refs');
  refs.close();
  invalidate(['content']);
  await new Promise((resolve) => setTimeout(resolve));
  expect(refs.data()).toBeDefined();
  invalidate(['history']);
  expect(refs.data()).toBeUndefined();
  expect(callsOf('history.refs')).toHaveLength(1);
});

test('a kept answer is asked again when its view opens, for what changed unnoticed', async () => {
  (await show('history.refs')).close();
  await git(dataset, 'tag', 'unnoticed');
  expect(tagsOf(await show('history.refs'))).toContain('unnoticed');
});

test('what says that content is safe, or what a step would do, is never taken from the cache', async () => {
  const plans = [
    'storage.safety',
    'storage.losses',
    'content.plan',
    'sibling.pushPlan',
    'housekeeping.unused',
  ];
  expect(plans.map((name) => READS[name][0])).toEqual(plans.map(() => 'own'));
  const safety = await show('storage.safety');
  safety.close();
  await expect.poll(safety.data).toBeUndefined();
});

test('an answer that was on its way during a change is followed by one more, however many changes there were', async () => {
  const { waiting, release } = holdAnswers();
  const query = queryOf('history.refs', { dataset });
  stops.push(observe(query));
  await expect.poll(() => waiting.length).toBe(1);
  await git(dataset, 'tag', 'meanwhile');
  for (let change = 0; change < 3; change++) invalidate(['history']);
  release();
  await idle();
  expect(cached(query).data.tags).toContainEqual(expect.objectContaining({ name: 'meanwhile' }));
  expect(sent.map(({ type }) => type)).toEqual(['call', 'call']);
});

test('a view that closes during a reload abandons it, and leaves no outdated answer behind', async () => {
  const refs = await show('history.refs');
  const { waiting, release } = holdAnswers();
  invalidate(['history']);
  await expect.poll(() => waiting.length).toBe(1);
  expect(entryOf(refs.query).state.isInvalidated).toBe(true);
  refs.close();
  release();
  await expect.poll(refs.data).toBeUndefined();
  expect(sent.at(-1)).toEqual({ type: 'abandon', id: callsOf('history.refs')[1].id });
});

test('a failure replaces the answer, and is not tried again by itself', async () => {
  const doomed = await gitClone(dataset);
  const refs = await show('history.refs', { dataset: doomed });
  rmSync(join(doomed, '.git'), { recursive: true });
  invalidate(['history']);
  await idle();
  expect(cached(refs.query)).toEqual({
    state: 'failed',
    problem: expect.objectContaining({ code: 'not-a-dataset' }),
  });
  expect(callsOf('history.refs')).toHaveLength(2);
});

test('queries are answered while the machine is offline', async ({ onTestFinished }) => {
  onlineManager.setOnline(false);
  onTestFinished(() => onlineManager.setOnline(true));
  expect((await show('dataset.info')).data()).toMatchObject({ root: dataset });
});

test('when the engine is back, what is on screen is asked again, and the jobs that it lost are named', async () => {
  await show('history.refs');
  tellWindow({ type: 'job', job: { id: 'lost', method: 'content.get', title: 'Get all', state: 'running' } });
  tellWindow({ type: 'lost' });
  expect(useNotices.getState().connected).toBe(false);
  tellWindow({ type: 'ready' });
  await expect.poll(useNotices.getState).toMatchObject({ connected: true, interrupted: ['Get all'] });
  expect(callsOf('history.refs')).toHaveLength(2);
});

test('two jobs of one method that start together each get their own id', async () => {
  const ids = new Map();
  const names = ['first', 'second'];
  await Promise.all(
    names.map((name) => runJob('history.createTag', { dataset, name }, (id) => ids.set(name, id))),
  );
  for (const name of names)
    expect(currentJobs().jobs.find(({ id }) => id === ids.get(name)).title).toContain(name);
});

test('only a call that never became a job is reported outside Activity', async () => {
  await runJob('history.createTag', { dataset, name: 'no..tag' });
  expect(useNotices.getState().refused).toBeUndefined();
  await runJob('history.createTag', { dataset, misspelt: true });
  expect(useNotices.getState().refused).toMatchObject({ code: 'bad-params' });
});

test('every job changes something that a query reads', () => {
  const read = new Set(Object.values(READS).flatMap(([, aspects]) => aspects));
  expect(Object.entries(CHANGES).filter(([, aspects]) => !aspects.some((one) => read.has(one)))).toEqual([]);
});
