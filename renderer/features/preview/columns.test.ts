import fc from 'fast-check';
import { expect, test } from 'vitest';
import { profileOf, sortedOrder } from './columns';
import { indentJson } from './source-text';

const column = (...cells) => cells.map((cell) => [cell]);

test("a column's range gives its own values, and marks those that it shortens", () => {
  expect(profileOf(column('0.25', 'n/a', '2999.5'), 0).summary).toBe('0.25 to 2999.5');
  expect(profileOf(column('0.123456789', '12345678901'), 0).summary).toBe('≈0.1235 to 12345678901');
});

test('any cells are counted at most once, and sorting loses no row', () => {
  const cell = fc.oneof(
    fc.double().map(String),
    fc.constantFrom('', 'NA', '2021-03-14', '2021-00-39', '9'.repeat(400), '1', 'a'),
  );
  const property = fc.property(fc.array(cell), fc.boolean(), (cells, descending) => {
    const { bars, missing } = profileOf(column(...cells), 0);
    expect(bars.reduce((sum, bar) => sum + bar, missing)).toBeLessThanOrEqual(cells.length);
    expect(sortedOrder(column(...cells), 0, descending).sort((a, b) => a - b)).toEqual([...cells.keys()]);
  });
  fc.assert(property, { seed: 9, numRuns: 500 });
});

test('laying out JSON changes no value', () => {
  const property = fc.property(fc.json(), (text) => {
    expect(JSON.parse(indentJson(text))).toEqual(JSON.parse(text));
  });
  fc.assert(property, { seed: 9 });
});
