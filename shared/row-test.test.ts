import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareDecimals } from './decimal';
import { cellPasses, ROW_OPERATORS, rowPasses, unknownColumn } from './row-test';

test.each([
  ['9', '<', '40', true],
  ['40.0', '=', '40', true],
  ['4e1', '!=', '40', false],
  ['-0', '>=', '0', true],
  ['0x10', '=', '16', false],
  ['9007199254740993', '>', '9007199254740992', true],
  ['1e-400', '>', '0', true],
  ['SCHZ', '=', 'schz', false],
  ['2021-03-04', '<', '2021-11-01', true],
  ['30', '!=', 'n/a', true],
  ['30', '<', 'n/a', false],
  ['NA', '>', '40', false],
  ['NaN', '>=', '0', false],
  ['NA', '=', 'NA', true],
  ['None', '=', 'n/a', false],
] as const)('%s %s %s is %s', (cell, op, value, passes) => {
  expect(cellPasses(cell, { op, value })).toBe(passes);
});

test.each(['n/a', ''])('the cell "%s" passes no test but = n/a', (cell) => {
  const passed = (value: string): string[] => ROW_OPERATORS.filter((op) => cellPasses(cell, { op, value }));
  expect([passed('40'), passed('x'), passed('n/a')]).toEqual([[], [], ['=']]);
});

test('a row must pass every test', () => {
  const columns = ['group', 'age'];
  const tests = [
    { column: 'group', op: '=', value: 'SCHZ' },
    { column: 'age', op: '<', value: '40' },
  ] as const;
  expect(rowPasses(columns, ['SCHZ', '39'], tests)).toBe(true);
  expect(rowPasses(columns, ['SCHZ', '40'], tests)).toBe(false);
  expect(unknownColumn(columns, tests)).toBeUndefined();
  expect(unknownColumn(['group'], tests)).toBe('age');
});

test('numbers of any length are ordered exactly', () => {
  const pair = fc.tuple(fc.bigInt(), fc.bigInt(-2n, 2n), fc.integer({ min: -400, max: 400 }));
  fc.assert(
    fc.property(pair, ([base, step, power]) => {
      expect(compareDecimals(`${base + step}e${power}`, `${base}0.0e${power - 1}`)).toBe(
        Math.sign(Number(step)),
      );
    }),
    { seed: 1 },
  );
});
