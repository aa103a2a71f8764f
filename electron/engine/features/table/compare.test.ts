import { expect, test } from 'vitest';
import { gitClone, makeDataset } from '../../../../e2e/support/datasets';
import { lading } from '../../../../e2e/support/engine';
import { importHistory } from '../../../../e2e/support/histories';
import { writeFiles } from '../../../../e2e/support/tools';

async function comparing(before, after, path = 't.tsv') {
  const dataset = await importHistory([
    { files: { other: '', ...(before !== null && { [path]: before }) } },
    { files: { [path]: after } },
  ]);
  return (more = {}) => lading('table.compare', { dataset, path, from: 'HEAD^', to: 'HEAD', ...more });
}

test('one new column and one changed age are just that', async () => {
  const compare = await comparing(
    'participant_id\tage\nsub-1\t30\nsub-2\t24\n',
    'participant_id\tsite\tage\r\nsub-2\tB\t24\r\nsub-1\tA\t31\r\n',
  );
  expect(await compare()).toMatchObject({
    addedColumns: ['site'],
    removedColumns: [],
    addedRows: 0,
    removedRows: 0,
    changedCells: [{ row: 'sub-1', column: 'age', before: '30', after: '31' }],
    key: ['participant_id'],
    notes: [],
  });
  await expect(compare({ path: 'none.tsv' })).rejects.toMatchObject({ code: 'not-found' });
  await expect(compare({ from: 'v9' })).rejects.toMatchObject({ code: 'no-such-revision' });
});

test('values stay as written, and rows of the wrong length are named', async () => {
  const compare = await comparing(
    'id;v\na;1,2\nb;9007199254740993\nc;1\n',
    'id;v\na;1,20\nb;9007199254740992\nc;1;x\n',
    't.csv',
  );
  const { changedCells, addedColumns, notes } = await compare();
  expect(changedCells.map(({ before, after }) => [before, after])).toEqual([
    ['1,2', '1,20'],
    ['9007199254740993', '9007199254740992'],
  ]);
  expect(addedColumns).toEqual(['column_3']);
  expect(notes).toEqual([
    expect.stringMatching(/^In the second version: Line 4 of t.csv has 3 cells.*numbered columns/),
  ]);
});

test("spaces around a cell, and cells beyond the header's last column, are compared", async () => {
  const compare = await comparing(
    'id,v\na, 1\nb,2\nc, "x, y"\nd,"z"\ne,5,old\nf, 6\n',
    'id,v\na, 2\nb ,2\nc,"x, y"\nd,"z "\ne,5,new\nf, 6\n',
    't.csv',
  );
  expect((await compare()).changedCells.map(Object.values)).toEqual([
    ['a', 'v', '1', '2'],
    ['b', 'id', 'b', 'b '],
    ['c', 'v', ' x, y', 'x, y'],
    ['d', 'v', 'z', 'z '],
    ['e', 'column_3', 'old', 'new'],
  ]);
});

test('files that differ outside their values are not passed off as the same', async () => {
  const compare = await comparing('id\tv\na\t1\n', 'id \tv\r\n"a"\t1\r\n');
  expect(await compare()).toMatchObject({
    changedCells: [],
    notes: [expect.stringContaining('not the same')],
  });
  expect((await compare({ from: 'HEAD' })).notes).toEqual([]);
});

test('a new table is all added', async () => {
  const compare = await comparing(null, 'id\tv\na\t1\n');
  expect(await compare()).toMatchObject({ addedColumns: ['id', 'v'], addedRows: 1, changedCells: [] });
});

test('a long table is compared to its end, and a list that is cut says so', async () => {
  const rows = Array.from({ length: 30_000 }, (_, at) => `s${at}\t${at}\n`);
  const compare = await comparing(
    `id\tv\n${rows.join('')}`,
    `id\tv\n${rows.slice(0, -2).reverse().join('')}s29998\tx\ns29999\ty\n`,
  );
  expect(await compare({ limit: 1 })).toMatchObject({
    changedCells: [{ row: 's29998', after: 'x' }],
    changedCellCount: 2,
    sameRows: 29_998,
    notes: ['Only the first 1 of 2 changed cells are listed.'],
  });
});

test('a version that is not here is offered, and is then compared with the work tree', async () => {
  const dataset = await gitClone(await makeDataset({ 'a.csv': 'id,v\na,1\n' }));
  writeFiles(dataset, { 'b.csv': 'id,v\na,2\n' });
  const params = { dataset, fromPath: 'a.csv', path: 'b.csv', from: 'HEAD', to: null };
  const { code, fix } = await lading('table.compare', params).catch((error) => error);
  expect(code).toBe('not-here');
  await lading(fix.method, fix.params);
  expect((await lading('table.compare', params)).changedCells).toEqual([
    { row: 'a', column: 'v', before: '1', after: '2' },
  ]);
});
