import fc from 'fast-check';
import { expect, test } from 'vitest';
import { piecesOf } from './bytes';
import { RANGE_BLOCK, RangedBytes } from './ranges';

const content = Buffer.from(Uint32Array.from({ length: 5e6 }, (_, at) => at).buffer);

function open(size, { kept = new Map(), limit = undefined } = {}) {
  const requests = [];
  const fetch = async (start, length) => {
    requests.push({ start, length });
    return content.subarray(start, start + length);
  };
  const fetched = () => requests.reduce((sum, { length }) => sum + length, 0);
  return { bytes: new RangedBytes(size, fetch, kept, limit), requests, fetched };
}

test("any reads, at once or by a later reader, give the file's bytes and fetch none twice", async () => {
  const reads = fc.array(fc.tuple(fc.nat(1e6), fc.nat(200_000)), { maxLength: 12 });
  const property = fc.asyncProperty(fc.nat(1e6), reads, reads, async (size, ...rounds) => {
    const kept = new Map();
    const starts = [];
    for (const round of rounds) {
      const { bytes, requests } = open(size, { kept });
      const found = await Promise.all(round.map(([offset, length]) => bytes.read(offset, length)));
      for (const [at, [offset, length]] of round.entries())
        expect(found[at].equals(content.subarray(0, size).subarray(offset, offset + length))).toBe(true);
      for (const { start, length } of requests) {
        expect(start + length).toBeLessThanOrEqual(size);
        for (let at = start; at < start + length; at += RANGE_BLOCK) starts.push(at);
      }
    }
    expect(new Set(starts).size).toBe(starts.length);
  });
  await fc.assert(property, { seed: 15, numRuns: 150 });
});

test('reading straight on takes few requests, and reading here and there few bytes', async () => {
  const straight = open(content.length);
  for await (const _ of piecesOf(straight.bytes));
  expect(straight.fetched()).toBe(content.length);
  expect(straight.requests.length).toBeLessThan(16);

  const scattered = open(content.length);
  for (let at = 1; at <= 19; at++) await scattered.bytes.read(at * 1e6, 100);
  expect(scattered.fetched()).toBe(19 * RANGE_BLOCK);
});

test('nothing is fetched past the limit, and nothing at all for a read that is larger', async () => {
  const { bytes, fetched } = open(content.length, { limit: 3e6 });
  const readAll = async () => {
    for await (const _ of piecesOf(bytes));
  };
  await expect(readAll()).rejects.toMatchObject({
    code: 'too-large',
    message: expect.stringContaining('3.0 MB'),
  });
  expect(fetched()).toBeLessThanOrEqual(3e6);

  const whole = open(content.length, { limit: 3e6 });
  await expect(whole.bytes.read(0, 4e6)).rejects.toMatchObject({ code: 'too-large' });
  expect(whole.requests).toEqual([]);
});
