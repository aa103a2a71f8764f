import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makePlain } from '../../e2e/support/ria';
import { connect } from './connection';
import { call } from './engine';

let calls = 0;

/** A window, as a transport joins it. */
function openWindow() {
  const heard = [];
  const connection = connect((message) => heard.push(message));
  onTestFinished(connection.close);
  const reply = (id, ...types) => heard.find((message) => message.id === id && types.includes(message.type));
  const start = (method, params) => {
    const id = String(++calls);
    connection.receive({ type: 'call', id, method, params });
    return id;
  };
  const outcome = async (id) => {
    await expect.poll(() => reply(id, 'result', 'error')).toBeDefined();
    return reply(id, 'result', 'error');
  };
  const prompts = () => heard.findLast(({ type }) => type === 'prompts')?.prompts ?? [];
  return {
    heard,
    start,
    outcome,
    prompts,
    close: connection.close,
    ask: async (method, params) => (await outcome(start(method, params))).result,
    async question() {
      await expect.poll(prompts).toHaveLength(1);
      return prompts()[0];
    },
  };
}

/** The parameters of a tag in a dataset with a hook, which a window is asked to trust. */
async function tagBehindHook() {
  const dataset = await makePlain();
  mkdirSync(join(dataset, '.git/hooks'), { recursive: true });
  writeFileSync(join(dataset, '.git/hooks/pre-push'), '#!/bin/sh\ntrue\n');
  return { dataset, name: 'v1' };
}

const YES = { values: {}, checked: false };

test("a window is given its job's id before the job's events, which every window hears", async () => {
  const [mine, other] = [openWindow(), openWindow()];
  const dataset = await makePlain();
  const ids = ['a', 'b'].map((name) => mine.start('history.createTag', { dataset, name }));
  for (const [index, id] of ids.entries()) {
    await mine.outcome(id);
    const at = mine.heard.findIndex((message) => message.type === 'started' && message.id === id);
    const isOfJob = ({ job }) => job?.id === mine.heard[at].jobId;
    expect(mine.heard.findIndex(isOfJob)).toBeGreaterThan(at);
    expect(other.heard.findLast(isOfJob).job).toMatchObject({
      state: 'done',
      dataset,
      command: expect.stringMatching(new RegExp(`\\b${'ab'[index]}\\b`)),
    });
  }
  expect(other.heard.filter(({ type }) => type === 'started')).toEqual([]);
});

test('a question goes to the window whose job asks it, and no other can answer', async () => {
  const [mine, other] = [openWindow(), openWindow()];
  const job = mine.start('history.createTag', await tagBehindHook());
  const { id } = await mine.question();
  await other.ask('job.answer', { id, answer: YES });
  expect([other.prompts(), (await other.ask('job.list')).prompts]).toEqual([[], []]);
  expect((await mine.ask('job.list')).prompts).toMatchObject([{ id }]);
  await mine.ask('job.answer', { id, answer: null });
  expect((await mine.outcome(job)).error).toMatchObject({ code: 'untrusted' });
});

test("a closed window's question waits for the next one, and its job goes on there", async () => {
  const first = openWindow();
  const params = await tagBehindHook();
  first.start('history.createTag', params);
  const { id } = await first.question();
  first.close();
  const next = openWindow();
  expect(await next.question()).toMatchObject({ id });
  await next.ask('job.answer', { id, answer: YES });
  const state = () => next.heard.findLast(({ job }) => job?.dataset === params.dataset)?.job.state;
  await expect.poll(state).toBe('done');
});

test('a reloaded page gets its question back, though another window is open', async () => {
  const [other, mine] = [openWindow(), openWindow()];
  mine.start('history.createTag', await tagBehindHook());
  const { id } = await mine.question();
  mine.close();
  expect(await other.question()).toMatchObject({ id });
  const reloaded = openWindow();
  expect([reloaded.prompts(), other.prompts()]).toMatchObject([[{ id }], []]);
  await reloaded.ask('job.answer', { id, answer: null });
  await expect.poll(reloaded.prompts).toEqual([]);
});

test('a script is asked nothing and hears only of its own jobs, though a window is open', async () => {
  const window = openWindow();
  const heard = [];
  const connection = { interactive: false, send: (event) => heard.push(event) };
  const params = await tagBehindHook();
  expect(await call('history.createTag', params, { connection })).toMatchObject({ done: 1 });
  await window.ask('history.createTag', { dataset: await makePlain(), name: 'v1' });
  expect(new Set(heard.map(({ job }) => job.dataset))).toEqual(new Set([params.dataset]));
  expect(window.heard.filter(({ type }) => type === 'prompts')).toEqual([]);
});
