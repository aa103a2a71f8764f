import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filterTable } from './filter';
import { describeDetected, readTable } from './read';
import { recordsOf } from './records';

const bytesOf = (text) => {
  const all = Buffer.from(text);
  return { read: async (offset, length) => all.subarray(offset, offset + length) };
};
async function read(text, options = {}) {
  const { columns, rows, detected } = await readTable(bytesOf(text), { name: 't.tsv', ...options });
  return {
    columns: columns.join(' '),
    rows: rows.map(({ cells }) => cells),
    notes: describeDetected(detected).join(' '),
  };
}

describe('commas', () => {
  const TSV = 'id\truns\tcount\na\t1,2\t1,234\nb\t3\t12\n';

  test.each(['t.tsv', 't.tsv.gz'])('in %s stay as they are written', async (name) => {
    expect(await read(TSV, { name })).toMatchObject({
      rows: [
        ['a', '1,2', '1,234'],
        ['b', '3', '12'],
      ],
      notes: '',
    });
  });

  test.each([
    ['Größe\tGewicht\n1,72\t61,5\n1,85\t80\n', '1.72 61.5 1.85 80'],
    ['t\n1,05\n1,234\n', '1.05 1.234'],
    ['runs\tsessions\n1,2\t10,20\n9,10\t3,4\n', '1,2 10,20 9,10 3,4'],
    ['depth\tall\n12,5\t1,2,3\n7,0\t4\n', '12,5 1,2,3 7,0 4'],
    ['depth\tcount\n12,5\t1,234\n7,0\t4\n', '12,5 1,234 7,0 4'],
  ])('in %j are decimal only if they are no lists or thousands', async (text, cells) => {
    expect((await read(text)).rows.flat().join(' ')).toBe(cells);
  });

  test('are decimal between semicolons with no header, and lost marks of thousands are named', async () => {
    expect(await read('1,5;17.250,5\n3,5;4,25\n', { name: 't.csv' })).toMatchObject({
      rows: [
        ['1.5', '17250.5'],
        ['3.5', '4.25'],
      ],
      notes: expect.stringContaining('first in 17.250,5 on line 1'),
    });
  });

  test.each([{ decimalComma: true }, { forImport: true }])(
    'become points with %j, which is said',
    async (options) => {
      const { rows, notes } = await read(TSV, options);
      expect([rows[0], notes]).toEqual([
        ['a', '1.2', '1.234'],
        'Decimal commas were read as points in runs, count.',
      ]);
    },
  );
});

describe('the first row', () => {
  test.each([
    '0.5\t-1\t3\n0.7\t2\t4\n',
    '1\t2\t3\n4\t5\t6\n',
    '7\n8\n9\n',
    '1\t2\n',
    'sub-01\t25\t30\nsub-02\t31\t28\n',
    'alice\t25\tF\nbob\t31\tM\n',
    'n/a\t0.5\n1\t0.7\n',
    'sub-01\tM\nsub-02\tF\n',
    'Anna\t1990\nBen\t1985\n',
    'Anna\t25\t61\t170\nBen\t31\t80\t180\n',
    '0\t0\t0\n0.1\t0.2\t0.1\n0.3\t0.1\t0.2\n',
    '0\t1\t2\n10\t1\t2\n20\t1\t2\n',
    'https://lab.test/a\ta\nhttps://lab.test/b\tb\n',
  ])('of %j is data', async (text) => {
    const { columns, rows, notes } = await read(text);
    expect(rows).toEqual(
      text
        .trim()
        .split('\n')
        .map((line) => line.split('\t')),
    );
    expect([columns.split(' ')[0], notes]).toEqual([
      'column_1',
      expect.stringContaining('Line 1 looks like data'),
    ]);
  });

  test.each([
    ['a\tb\nx\ty\n', ''],
    ['id\tage\nx\t0.5\n', ''],
    ['site\t2019\t2021\nx\t5\t6\n', 'although it holds numbers'],
    ['bat\t10\t20\t40\nb2\t55\t31\t40\n', 'although it holds numbers'],
    ['\t0\t1\n0\t0.5\t0.25\n', 'although it holds numbers'],
  ])('of %j is the header', async (text, note) => {
    expect(await read(text)).toMatchObject({ rows: { length: 1 }, notes: expect.stringContaining(note) });
  });

  test.each([
    '2019 2020 2021|1.5 2.5 3|4 5 6',
    'Land 2021 2020|DE 1 2|FR 4 5',
    'Land 2020|Germany 83.2|France 67.4',
    'sample 10 1 0.1|A 0.93 0.52 0.11|B 0.91 0.42 0.15',
    'who 17 53 10|sub-01 40 41 70|sub-02 39 40 72',
    '250 500 1000|10 15 20|5 10 35',
    '400.5 401.0 401.5|0.12 0.13 0.12|0.2 0.3 0.1',
    '0 1 2|53 12 77|1 22 3',
    '0 1|anna x|ben y',
    'id 1 2|a 5 6|id 1 2',
    'V1 V2|V3 V4|V9 V7',
  ])('of %s is the header', async (table) => {
    const { columns } = await read(table.replaceAll(' ', '\t').replaceAll('|', '\n'));
    expect(columns).toBe(table.split('|')[0]);
  });

  test('is what the caller says, and always the header of an import', async () => {
    expect(await read('a\tb\nx\ty\n', { headerLine: 0 })).toMatchObject({ rows: { length: 2 }, notes: '' });
    for (const options of [{ headerLine: 1 }, { forImport: true }])
      expect(await read('1\t2\n3\t4\n', options)).toEqual({ columns: '1 2', rows: [['3', '4']], notes: '' });
  });
});

describe("R's row names", () => {
  test.each([
    ['"age"\t"sex"\n"1"\t25\t"F"\n"2"\t31\t"M"\n', {}, ['1', '25', 'F']],
    ['age\tsex\nann\t25\tF\nbob\t31\tM\n', {}, ['ann', '25', 'F']],
    ['age\tsex\nann\told\tF\nbob\tyoung\tM\n', { headerLine: 1 }, ['ann', 'old', 'F']],
    ['"age","sex"\n"1",25,"F"\n', { name: 't.csv' }, ['1', '25', 'F']],
    ['"age" "sex"\n"1" 25 "F"\n', {}, ['1', '25', 'F']],
    ['age\tsex\nann\told\tF\nbob\tyoung\tM\n', {}, ['ann', 'old', 'F']],
  ])('in %j shift no column', async (text, options, first) => {
    const { columns, rows, notes } = await read(text, options);
    expect([columns, rows[0], notes]).toEqual([
      'column_1 age sex',
      first,
      expect.stringContaining('as R writes'),
    ]);
  });

  test.each([
    ['bat,f0\nb2,17,25\nb3,18,5\n', { name: 't.csv' }],
    ['name,age\nMeier, Anna,25\nRoth, Ben,31\n', { name: 't.csv' }],
    ['a\tb\n1\t2\t\n3\t4\tlate\n', {}],
    ['a\tb\n1\t2\t3\n4\t5\t6\n', { forImport: true }],
    ['a\tb\n1\t2\t3\n4\t5\t6\n', { rowNames: false }],
  ])('are not seen in %j with %j', (text, options) =>
    expect(read(text, options)).rejects.toThrow('has 3 cells'),
  );

  test('are not taken for what lies below a title', async () => {
    expect((await read('Calls\tspring\nbat\tf0\tn\nb2\t17\t3\nb3\t18\t4\n')).columns).toBe('bat f0 n');
  });
});

describe('a stray quote', () => {
  test.each([
    'id\tword\n1\t"Hello\n2\tthere\n',
    'id\tword\n1\t"Hello\n2\tthere"\n3\tyou\n',
    'id\tword\n1\t"Hello" she said\n2\t"\n3\t5" disk\n',
    'id\tword\tn\n1\t"a\t"b\n2\tc\td',
  ])('in %j is a plain character', async (text) => {
    const { rows, notes } = await read(text);
    expect(rows).toEqual(
      text
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split('\t')),
    );
    expect(notes).toContain('first on line 2');
  });

  test('far from the end leaves the quoted cells after it whole', async () => {
    const { rows } = await read(`a\tb\n1\t"x\n${'2\tplain\n'.repeat(130_000)}3\t"two\nlines"\n`);
    expect([rows.length, rows[0], rows.at(-1)]).toEqual([130_002, ['1', '"x'], ['3', 'two\nlines']]);
  });

  test('between commas gives way only where bad rows are kept', async () => {
    const text = 'a,b,c\n"x, y",2,"3\n4,5,6\n';
    await expect(read(text, { name: 't.csv' })).rejects.toThrow('opens a quote');
    expect((await read(text, { name: 't.csv', keepBadRows: true })).rows).toEqual([
      ['x, y', '2', '"3'],
      ['4', '5', '6'],
    ]);
  });

  test('is not seen in a valid CSV cell of two lines', async () => {
    const options = { name: 't.csv', keepBadRows: true };
    expect((await read('id,note\n1,"one\ntwo, three"\n', options)).rows).toEqual([['1', 'one\ntwo, three']]);
  });

  test('never stops a TSV, and no letter is lost', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'x"" \n'), maxLength: 30, size: 'max' });
    const property = fc.asyncProperty(text, async (body) => {
      const { rows } = await read(`a\tb\n${body}`, { keepBadRows: true, headerLine: 1 });
      expect(rows.join().replace(/[^x]/g, '')).toBe(body.replace(/[^x]/g, ''));
    });
    await fc.assert(property, { seed: 16, numRuns: 400 });
  });
});

test('lines are split in the same way before and after the first quote', async () => {
  const pieces = fc.array(fc.string({ unit: fc.constantFrom(...'xé,\t \n\f\u00a0\ufeff\x1a') }));
  const property = fc.asyncProperty(pieces, fc.constantFrom(...',\t '), async (body, delimiter) => {
    const records = async (first) => {
      const rows = [];
      for await (const row of recordsOf([first, ...body], delimiter, 't')) rows.push(row);
      return rows;
    };
    expect(await records('a\n')).toEqual(await records('"a"\n'));
  });
  await fc.assert(property, { seed: 16, numRuns: 500 });
});

test('numbers deep in JSON keep their digits, and what is left out is said', async () => {
  const text = '[{"a": {"9": [12345678901234567890, 1.0, NaN], "1": "\\u00e9"}, "b": null}]';
  expect(await read(text)).toMatchObject({
    rows: [['{"9":[12345678901234567890,1.0,NaN],"1":"é"}', '']],
    notes: 'null was read as an empty cell.',
  });
  expect((await read('a\ta\n x\ty\n\nz\tw\n')).notes).toBe(
    'Columns with no name, or a repeated one, are called a_2. Spaces around cells were left out. Empty rows were left out, the first on line 3.',
  );
});

describe('a filter', () => {
  const rows = Array.from({ length: 5000 }, (_, at) => `sub-${at + 1}\t${at % 100 ? at % 100 : 'n/a'}\n`);
  const filter = (options) =>
    filterTable(bytesOf(`id\tage\n${rows.join('')}`), {
      name: 't.tsv',
      maxRows: 3,
      maxCharacters: 1e6,
      ...options,
    });

  test('counts the matches of the whole file, and keeps the first', async () => {
    expect(await filter({ where: [{ column: 'age', op: '<', value: '3' }] })).toMatchObject({
      complete: false,
      filtered: { matched: 100, searched: 5000, whole: true, numbers: [2, 3, 102] },
    });
    expect(await filter({ search: 'SUB-4999' })).toMatchObject({
      complete: true,
      rows: [{ cells: ['sub-4999', '98'] }],
    });
  });

  test('says how far it looked where it ends early', async () => {
    let asked = 0;
    expect(await filter({ search: 'sub-4999', hasReadEnough: () => ++asked > 700 })).toMatchObject({
      complete: false,
      filtered: { matched: 0, searched: 700, whole: false },
    });
  });

  test('names a column that the table lacks', () =>
    expect(filter({ where: [{ column: 'Age', op: '=', value: '1' }] })).rejects.toThrow(
      't.tsv has no column "Age". It has id, age.',
    ));
});
