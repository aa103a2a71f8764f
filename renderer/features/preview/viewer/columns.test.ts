import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indentJson } from '../source-text';
import { profileOf, sortedOrder } from './columns';

const column = (...cells) => cells.map((cell) => [cell]);

test("a column's range gives its own values, and marks those that it shortens", () => {
  expect(profileOf(column('0.25', 'n/a', '2999.5'), 0).summary).toBe('0.25 to 2999.5');
  expect(profileOf(column('0.123456789', '12345678901'), 0).summary).toBe('≈0.1235 to 12345678901');
});

test('large integers keep their digits, in the range and in the order', () => {
  const ids = column('9007199254740993', '9007199254740992', '12345678901234567891');
  expect(profileOf(ids, 0).summary).toBe('9007199254740992 to 12345678901234567891');
  expect(profileOf(ids.slice(0, 2), 0).summary).toBe('9007199254740992 to 9007199254740993');
  expect(sortedOrder(ids, 0, false)).toEqual([1, 0, 2]);
  expect(profileOf(column('1', 'inf'), 0).summary).toBe('1 to inf');
});

test('None is a value, and so is NA among words', () => {
  expect(profileOf(column('None', 'NA', 'none', 'aspirin', 'n/a'), 0)).toMatchObject({
    missing: 1,
    summary: '4 values',
  });
  expect(profileOf(column('None', 'None'), 0)).toMatchObject({ type: 'text', missing: 0 });
  expect(profileOf(column('1', 'NA', ''), 0)).toMatchObject({ type: 'integer', spellings: ['NA', ''] });
  expect(sortedOrder(column('None', '0.25', '0.3', '-1'), 0, false)).toEqual([3, 1, 2, 0]);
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
