import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fieldLines } from './json-fields';

test('each field has a line, and values stay as written', () => {
  expect(fieldLines('{"a":[1.0,9007199254740993], "b\\"," : "x: y"}')).toBe(
    '{\n  "a": [\n    1.0\n    9007199254740993\n  ]\n  "b\\",": "x: y"\n}\n',
  );
  expect(['{"a":', '', `${'['.repeat(51)}${']'.repeat(51)}`].map(fieldLines)).toEqual([null, null, null]);
});

test('the lines of two texts are the same exactly if only their layout differs', () => {
  const value = fc.jsonValue({ maxDepth: 3 });
  fc.assert(
    fc.property(value, value, (a, b) => {
      const lines = fieldLines(JSON.stringify(a));
      expect(lines).toEqual(expect.any(String));
      expect(fieldLines(JSON.stringify(a, null, '\t'))).toBe(lines);
      expect(fieldLines(JSON.stringify(b)) === lines).toBe(JSON.stringify(a) === JSON.stringify(b));
    }),
    { seed: 3, numRuns: 300 },
  );
});
