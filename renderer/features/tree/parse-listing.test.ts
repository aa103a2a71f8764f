import { expect, test } from 'vitest';
import { parseListing } from './parse-listing';

test.for([0, 1, 30_000])('a listing of %i entries parses whole, whatever the names hold', async (length) => {
  const entries = Array.from({ length }, (_, n) => ({ name: `${n}},{"name":"\\`, kind: 'file' }));
  const items = await parseListing(JSON.stringify(entries), 'd');
  expect(JSON.stringify(items)).toBe(
    JSON.stringify(entries.map((one) => ({ ...one, path: `d/${one.name}` }))),
  );
});
