import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRowFilter } from './row-filter';

const COLUMNS = ['age', 'diagnosis', 'scan site'];
const spelled = (typed) => {
  const { where, search } = parseRowFilter(typed, COLUMNS);
  return [...where.map(({ column, op, value }) => `${column}|${op}|${value}`), search];
};

test.each([
  ['diagnosis = SCHZ, age < 40', ['diagnosis|=|SCHZ', 'age|<|40', '']],
  ['Age≥18 AND scan site != Bad Homburg,age<=65', ['age|>=|18', 'scan site|!=|Bad Homburg', 'age|<=|65', '']],
  ['scan site = "Bonn, west", sub-1', ['scan site|=|Bonn, west', 'sub-1']],
  ['diagnosis = 1,2', ['diagnosis|=|1,2', '']],
  ['salt and pepper, please', ['salt and pepper, please']],
  ['age < 40,', ['age|<|40', '']],
  ['age <', ['']],
  ['"age < 40"', ['age < 40']],
])('%s', (typed, meant) => expect(spelled(typed)).toEqual(meant));

test('a column that the table lacks is named', () => {
  expect(parseRowFilter('agee < 40', COLUMNS)).toEqual({ where: [], search: 'agee < 40', unknown: 'agee' });
});

test("any text tests only the table's columns", () => {
  const typed = fc.string({
    unit: fc.constantFrom('age', ' and ', ...' ,"<=!x1'),
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(typed, (text) => {
    for (const { column } of parseRowFilter(text, COLUMNS).where) expect(COLUMNS).toContain(column);
  });
  fc.assert(property, { seed: 16, numRuns: 500 });
});
