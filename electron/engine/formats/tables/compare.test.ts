import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareTables } from './compare';

const tableOf = ([columns, ...rows]) => ({
  columns,
  rows: rows.map((cells, at) => ({ line: at + 2, cells })),
});
const parse = (text) => text.split(' ').map((line) => line.split(','));
const compareRows = (before, after, key?) =>
  compareTables(tableOf(before), tableOf(after), { key, limit: 1000, rows: 1000, pause: async () => {} });
const compare = (before, after, key?) => compareRows(parse(before), parse(after), key);
const cell = (row, column, before, after) => ({ row, column, before, after });

test.each([
  [
    'order alone',
    'id,a,b 1,x,y 2,z,w',
    'b,id,a w,2,z y,1,x',
    { key: ['id'], changedCells: [], reorderedRows: true, reorderedColumns: true },
  ],
  [
    'an id that is not first',
    'age,subject_id 30,7 31,8',
    'age,subject_id 32,7 31,8',
    { key: ['subject_id'], changedCells: [cell('7', 'age', '30', '32')] },
  ],
  [
    'a namesake in the values',
    'name,age ann,30 bo,31',
    'name,age bo,31 cy,30',
    { key: ['name'], addedRows: 1, removedRows: 1, changedCells: [] },
  ],
  [
    'row numbers that shift',
    'n,name,v 1,a,5 2,b,6 3,c,7',
    'n,name,v 1,new,1 2,a,5 3,b,6 4,c,7',
    { key: ['name'], addedRows: 1, changedCellCount: 3 },
  ],
  [
    'two columns as the key',
    'subject,ses,v a,1,0.5 a,2,0.6 b,1,0.7',
    'subject,ses,v a,2,0.9 a,1,0.5 b,1,0.7',
    { key: ['subject', 'ses'], changedCells: [cell('a, 2', 'v', '0.6', '0.9')] },
  ],
  [
    'a repeated id',
    'id,age,sex a,30,F a,31,M b,32,F',
    'id,age,sex a,33,M a,30,F b,32,F',
    { key: ['id'], repeatedKeys: 1, addedRows: 0, changedCells: [cell('a', 'age', '31', '33')] },
  ],
  ['a row twice', 'id,v a,1 b,2', 'id,v a,1 a,1 b,2', { addedRows: 1, removedRows: 0, changedCells: [] }],
  [
    'no key',
    'x,y 1,1 1,1 2,1 2,5',
    'x,y 1,1 1,1 2,3 2,5',
    { key: [], addedRows: 0, changedCells: [cell('3', 'y', '1', '3')] },
  ],
  ['numbers in other words', 'id,v a,1 b,1e3 c,', 'id,v a,1.0 b,1000 c,n/a', { changedCellCount: 3 }],
  [
    'no column in common',
    'a 1 2',
    'b 1',
    { addedColumns: ['b'], removedColumns: ['a'], addedRows: 1, removedRows: 2 },
  ],
])('%s', async (_, before, after, expected) => {
  expect(await compare(before, after)).toMatchObject(expected);
});

test('a chosen key is used, and must be in both versions', async () => {
  const tables = ['id,name 1,a 2,b', 'id,name,x 2,a,0 1,b,0'] as const;
  expect((await compare(...tables, ['name'])).changedCells).toEqual([
    cell('a', 'id', '1', '2'),
    cell('b', 'id', '2', '1'),
  ]);
  await expect(compare(...tables, ['x'])).rejects.toMatchObject({ code: 'no-such-column' });
});

test('whatever the key, the differences turn the earlier rows into the later ones', async () => {
  const value = fc.constantFrom('', '1', '2', '2.5', 'x', 'y');
  const rows = fc.array(fc.tuple(value, value, value), { maxLength: 12 });
  const key = fc.option(fc.subarray(['id', 'a', 'b']), { nil: undefined });
  const header = ['id', 'a', 'b'];
  await fc.assert(
    fc.asyncProperty(rows, rows, rows, key, async (both, gone, come, chosen) => {
      const [before, after] = [[...gone, ...both], [...both, ...come].reverse()];
      const found = await compareRows([header, ...before], [header, ...after], chosen);
      const made = before.map(String);
      for (const row of found.rows)
        if (row.before)
          expect(made.splice(made.indexOf(String(row.before)), 1)).toEqual([String(row.before)]);
      for (const row of found.rows) if (row.after) made.push(String(row.after));
      expect(made.sort()).toEqual(after.map(String).sort());
      expect(found.sameRows).toBeGreaterThanOrEqual(both.length);
      expect(found.addedRows - found.removedRows).toBe(after.length - before.length);
      expect(found.changedCells.filter(({ column }) => found.key.includes(column))).toEqual([]);
    }),
    { seed: 5, numRuns: 400 },
  );
});
