import { LadingError } from '@shared/errors';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { causesOf } from './causes';
import { Pace } from './pace';
import { ServerBusy } from './retry';

// The clock is a fake one, which Node's own promised timers do not follow.
vi.mock('node:timers/promises', () => ({
  setTimeout: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
}));
beforeEach(() => {
  vi.useFakeTimers();
  // The pauses are spread by chance, which is seeded here.
  let seed = 1;
  vi.spyOn(Math, 'random').mockImplementation(() => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  });
});
afterEach(() => void vi.useRealTimers());

/** Sends requests from 32 workers to a server that takes 50 ms, and gives how many failed and the most at once. */
async function send(count, answer, isLarge = false) {
  const pace = new Pace('server', 32);
  const seen = { failed: 0, most: 0, starts: [] };
  let [next, running] = [0, 0];
  const work = async (number) => {
    seen.starts.push(Date.now());
    const atOnce = ++running;
    seen.most = Math.max(seen.most, atOnce);
    await new Promise((resolve) => setTimeout(resolve, 50));
    running--;
    await answer({ number, atOnce });
  };
  const worker = async () => {
    for (let number = next++; number < count; number = next++)
      await pace.run({ work: () => work(number), isLarge }).catch(() => seen.failed++);
  };
  await Promise.all([...Array.from({ length: 32 }, worker), vi.runAllTimersAsync()]);
  return seen;
}

const refuse = (error) => {
  throw error;
};

test('a willing server gets 32 small requests at once, or four large ones', async () => {
  expect(await send(500, () => {})).toMatchObject({ failed: 0, most: 32 });
  expect(await send(50, () => {}, true)).toMatchObject({ failed: 0, most: 4 });
});

test('a server that bears four at once fails no request, and is not flooded', async () => {
  for (let round = 0; round < 30; round++) {
    const { failed, starts } = await send(
      1000,
      ({ atOnce }) => atOnce > 4 && refuse(new ServerBusy('Busy.')),
    );
    expect(failed).toBe(0);
    expect(starts.length).toBeLessThan(1800);
  }
});

test('Retry-After silences every request to the server', async () => {
  const began = Date.now();
  const { failed, starts } = await send(
    100,
    () => Date.now() - began <= 50 && refuse(new ServerBusy('Busy.', 30_000)),
  );
  expect(failed).toBe(0);
  expect(starts.filter((at) => at > began && at < began + 30_000)).toEqual([]);
});

test('an outage in the middle is sat out, and a server that never answers is soon given up', async () => {
  const [began, down] = [Date.now(), new LadingError('unreachable', 'Down.')];
  const isOut = () => Date.now() - began > 200 && Date.now() - began < 20_000;
  expect(await send(500, () => isOut() && refuse(down))).toMatchObject({ failed: 0 });
  const { failed, starts } = await send(5000, () => refuse(down));
  expect([failed, starts.length < 150]).toEqual([5000, true]);
});

test.each([
  ['small', 0],
  ['small', 100],
  ['large', 0],
  ['large', 100],
])('a silent server is given up within minutes, with %s files and after %i answers', async (size, good) => {
  const silence = async () => {
    await new Promise((resolve) => setTimeout(resolve, 20_000));
    refuse(new LadingError('unreachable', 'Silent.'));
  };
  const { failed, starts } = await send(2000, ({ number }) => number >= good && silence(), size === 'large');
  expect(failed).toBe(2000 - good);
  expect(starts.at(-1) - starts[0]).toBeLessThan(180_000);
});

test('files for which there is no room do not keep a dead server from being given up', async () => {
  const errors = [new LadingError('unreachable', 'Down.'), new LadingError('disk-full', 'Full.')];
  const { starts } = await send(1000, ({ number }) => refuse(errors[number % 2]));
  expect(starts.at(-1) - starts[0]).toBeLessThan(3000);
});

test('one file that always fails takes no other with it', async () => {
  expect(await send(100, ({ number }) => number === 99 && refuse(new ServerBusy('Broken.')))).toMatchObject({
    failed: 1,
  });
});

test('failures that differ only by their file are one cause, with the fixes of all', () => {
  const fix = (dataset) => ({ label: 'Enable s3', method: 'content.enableRemote', params: { dataset } });
  const gone = (path, dataset) => ({
    path,
    code: 'gone',
    message: `https://a.org/${path} is gone.`,
    fix: fix(dataset),
  });
  const other = { path: 'z', code: 'gone', message: 'https://b.org/z is gone.' };
  expect(
    causesOf([other, gone('a/1', 'a'), gone('a/2', 'a'), gone('b/1', 'b'), gone('b/2', 'b')]),
  ).toMatchObject([
    { count: 4, paths: ['a/1', 'a/2', 'b/1'], fixes: [fix('a'), fix('b')] },
    { count: 1, paths: ['z'], fixes: [] },
  ]);
});
