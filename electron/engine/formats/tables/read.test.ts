import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { afterAll, expect, test } from 'vitest';
import { describeDetected, readTable } from './read';

const folder = mkdtempSync(join(tmpdir(), 'lading-tables-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(content, options = {}, name = 'calls.csv') {
  writeFileSync(join(folder, name), content);
  return readTable(join(folder, name), options);
}
const plain = ({ columns, rows }) => [columns, ...rows.map((row) => row.cells)];

const CLEAN = 'bat,site,f0\nb2,Müritz,17.25\nb3,"Orléans, cave",-0.5\n';
const CELLS = [
  ['bat', 'site', 'f0'],
  ['b2', 'Müritz', '17.25'],
  ['b3', 'Orléans, cave', '-0.5'],
];

test.each([
  ['nothing odd', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16 without a mark', iconv.encode(CLEAN, 'utf-16be')],
  ['a Windows code page', iconv.encode(CLEAN, 'windows-1252')],
  ['the old Mac code page', iconv.encode(CLEAN, 'macintosh')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['empty rows', `\n${CLEAN.replaceAll('\n', '\n,,\n\n')}`],
  ['a title', `Calls, spring\nExported today\n\n${CLEAN}`],
  ['a padded title', `Calls,,\n${CLEAN}`],
  ['empty columns at the end', CLEAN.replaceAll('\n', ',,\n')],
  ['spaces around cells', 'bat , site, f0\nb2, Müritz ,17.25\nb3, "Orléans, cave" ,-0.5'],
  ['semicolons and decimal commas', 'bat;site;f0\nb2;Müritz;17,25\nb3;Orléans, cave;-0,5\n'],
  ["Excel's sep line", 'sep=|\nbat|site|f0\nb2|Müritz|17.25\nb3|Orléans, cave|-0.5\n'],
  ['tabs', 'bat\tsite\tf0\nb2\tMüritz\t17.25\nb3\tOrléans, cave\t-0.5\n'],
  ['JSON', '[{"bat":"b2","site":"Müritz","f0":17.25},\n{"f0":-0.5,"bat":"b3","site":"Orléans, cave"}]'],
])('a table saved with %s reads like a clean one', async (_, content) => {
  expect(plain(await read(content))).toEqual(CELLS);
});

test('what was assumed is said, and can be overruled', async () => {
  const content = iconv.encode('Calls\nsite;f0\nŁódź;1,5\n', 'windows-1250');
  expect(describeDetected((await read(content)).detected)).toHaveLength(3);
  const chosen = await read(content, { encoding: 'windows-1250', decimalComma: false });
  expect(chosen.rows).toEqual([{ line: 3, cells: ['Łódź', '1,5'] }]);
});

test('an accent far down a legacy file is still read', async () => {
  const table = await read(iconv.encode(`a,b\n${'1,plain\n'.repeat(40_000)}2,café!\n`, 'windows-1252'));
  expect(table.rows.at(-1)).toEqual({ line: 40_002, cells: ['2', 'café!'] });
});

test('JSON keeps long numbers and keys that only later rows have', async () => {
  const table = await read('[{"id":12345678901234567890},\n{"id":1.0,"constructor":[1],"b":null}]');
  expect(plain(table)).toEqual([
    ['id', 'constructor', 'b'],
    ['12345678901234567890', '', ''],
    ['1.0', '[1]', ''],
  ]);
});

test("Python's NaN is a missing value, and its Infinity is kept", async () => {
  expect(plain(await read('[{"a":NaN,"b":-Infinity,"NaN":"NaN \\" Infinity"}]'))[1]).toEqual([
    '',
    '-Infinity',
    'NaN " Infinity',
  ]);
});

test('any flat JSON objects come back cell for cell', async () => {
  const cell = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'a"\\{}[]1 é', 'NaN') }),
    fc.integer(),
    fc.boolean(),
  );
  const property = fc.asyncProperty(fc.array(fc.tuple(cell, cell), { minLength: 1 }), async (rows) => {
    const text = JSON.stringify(rows.map(([a, b]) => ({ a, b })));
    expect(plain(await read(text)).slice(1)).toEqual(rows.map((row) => row.map(String)));
  });
  await fc.assert(property, { seed: 6 });
});

test('empty and repeated column names become unique', async () => {
  expect((await read(',a,a,a_2\n1,2,3,4\n')).columns).toEqual(['column_1', 'a', 'a_3', 'a_2']);
});

test.each([
  ['', 'is empty'],
  ['a,b\n"x\ny",2\n\n1,2,3\n4,5\n', 'Line 5 of calls.csv has 3 cells, but the header on line 1 has 2'],
  ['url,name\nhttp://a/1,x,y\n', 'Line 2 of calls.csv has 3 cells'],
  ['a,b\n1,2\n3\n', 'Line 3 of calls.csv has 1 cell'],
  ['a,b\n1,2\n"3,4\n5,6\n', 'Line 3 of calls.csv opens a quote'],
  [`a,b\n${','.repeat(3_000_000)}`, 'Line 2 of calls.csv is longer than a million'],
  ['PK\x03\x04', 'Save it as CSV'],
  ['[{"a":1},\n{"a":}]', 'Line 2 of calls.csv starts an object that is not valid JSON'],
  ['[{"a":1},', 'ends before its array does'],
  [`[{"a":${'['.repeat(100_000)}`, 'nested more than 64'],
])('bad table %# is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('any cells survive quoting, with any delimiter and line end', async () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab é,;\t"\n|') }).map((text) => `x${text}y`);
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1 });
  const property = fc.asyncProperty(
    rows,
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n', '\r'),
    async (body, delimiter, end) => {
      const all = [['a', 'b', 'c'], ...body];
      const text = all
        .map((row) => row.map((value) => `"${value.replaceAll('"', '""')}"`).join(delimiter))
        .join(end);
      expect(plain(await read(text))).toEqual(all);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 150 });
});

test('any spaces around cells are known, inside quotes and outside', async () => {
  const spaces = fc.constantFrom('', ' ', '  ');
  const value = fc.string({ unit: fc.constantFrom(...'a ,\t"\n') }).map((text) => `x${text}y`);
  const cell = fc.tuple(spaces, value, spaces);
  const property = fc.asyncProperty(
    fc.tuple(cell, cell),
    fc.constantFrom(',', '\t'),
    async (row, delimiter) => {
      const written = row.map(([left, text, right]) =>
        /[,\t"\n]/.test(text) ? `${left}"${text.replaceAll('"', '""')}${right}"` : left + text + right,
      );
      const text = `a${delimiter}b\r\n${written.join(delimiter)}\r\n`;
      const [found] = (await read(text, { keepAll: true, delimiter, headerLine: 1 })).rows;
      expect(found.padded ?? found.cells).toEqual(row.map((parts) => parts.join('')));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 100 });
});

test('any bytes give a table or a named error', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1,;\t"\n\r[]{}:\\\xff\xfe\0') });
  const property = fc.asyncProperty(text, async (content) => {
    const outcome = await read(Buffer.from(content, 'latin1')).catch((error) => error);
    if (outcome instanceof Error) expect(outcome).toBeInstanceOf(LadingError);
    else for (const row of outcome.rows) expect(row.cells).toHaveLength(outcome.columns.length);
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

test('points are thousands only where the table shows that they are', async () => {
  expect((await read('f0;count\n17.250,25;1.340\n')).rows[0].cells).toEqual(['17250.25', '1340']);
  expect((await read('f0;version\n17,25;1.340\n')).rows[0].cells).toEqual(['17.25', '1.340']);
});

test('a stray byte in UTF-8 is named by its line, and does not garble the other accents', async () => {
  const content = Buffer.concat([
    Buffer.from('a,b\nx,y\nLi'),
    Buffer.of(0xeb),
    Buffer.from(',Söbâ Doçdüdö\n'),
  ]);
  await expect(read(content)).rejects.toThrow('Line 3 of calls.csv is not valid UTF-8');
});
