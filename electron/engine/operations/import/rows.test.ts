import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lading } from '../../../../e2e/support/engine';
import { scratch } from '../../../../e2e/support/sandbox';
import { exec, writeFiles } from '../../../../e2e/support/tools';
import { parseFormat } from '../../formats/python-format';
import { checkedKey, checkedName } from './fields';

const MD5 = 'b1946ac92492d2347c6235b4d2611184';

function recipe(content, more = {}, name = 'urls.csv') {
  const folder = scratch();
  writeFiles(folder, { [name]: content });
  return {
    dataset: join(folder, 'new'),
    table: join(folder, name),
    urlFormat: '{url}',
    filenameFormat: '{name}',
    ...more,
  };
}
const plan = (...args: Parameters<typeof recipe>) => lading('import.plan', recipe(...args));
const paths = async (...args: Parameters<typeof recipe>) =>
  (await plan(...args)).first.map(({ path }) => path);

test('a table gives the same plan however it was saved', async () => {
  const clean = await plan('url,name,kg\nhttp://h/1,Müller,1.5\nhttp://h/2,b,2.25\n');
  expect(clean.first[0]).toMatchObject({ path: 'Müller', url: 'http://h/1', metadata: { kg: ['1.5'] } });
  const tsv = '\ufeffurl\tname\tkg\r\nhttp://h/1\tMüller\t1.5\r\n\r\nhttp://h/2 \tb \t2.25\r\n';
  const json = '[{"url":"http://h/1","name":"Müller","kg":1.5},{"url":"http://h/2","name":"b","kg":"2.25"}]';
  for (const [name, content] of Object.entries({
    'a.tsv': tsv,
    'a.txt': Buffer.from(tsv, 'utf16le'),
    'a.csv': 'Weights\n\nurl;name;kg\nhttp://h/1;Müller;1,5\nhttp://h/2;b;2,25\n',
    'a.json': json,
  }))
    expect((await plan(content, {}, name)).first, name).toEqual(clean.first);
});

test.each([
  ['', {}, 'empty-table', /is empty/],
  ['url,name\n', {}, 'empty-table', /is empty/],
  ['url,name\nhttp://h/1,a\nhttp://h/2,b\nhttp://h/3,./a\n', {}, 'collision', /Line 4 .* line 2, "a"/],
  ['url,name\nhttp://h/1,a\nhttp://h/2,a/b\n', {}, 'collision', /Line 3 .* line 2 makes it a file/],
  ['url,name\nhttp://h/1,a\nhttp://h/2,../b\n', {}, 'bad-row', /Line 3 .*"\.\."/],
  ['url,name\nhttp://h/1,.git/hooks/x\n', {}, 'bad-row', /Line 2 .*git's own/],
  ['url,name\n--force,a\nsee mail,b\n', {}, 'bad-row', /Line 2 .* URL is needed\. 1 more/],
  ['url,name\nhttp://me:secret@h/1,a\n', {}, 'bad-row', /Line 2 .* password/],
  ['url,name\nhttp://h/1,\n', { filenameFormat: 'a/{name}/b' }, 'bad-row', /nothing under "name"/],
  ['url,name\nhttp://h/1,a\n', { filenameFormat: '{nmae}' }, 'bad-format', /columns are url, name/],
  ['url,name\nhttp://h/1,a\n', { key: 'MD5--{name}' }, 'bad-row', /32 hexadecimal/],
  ['url,name\nhttp://h/1,a\n', { only: { column: 'name', value: 'b' } }, 'no-match', /No row/],
])('the table %j with %j is refused before anything is made', async (content, more, code, message) => {
  const params = recipe(content, more);
  await expect(lading('import.addUrls', params)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
  expect(existsSync(params.dataset)).toBe(false);
});

test('a stray byte in a UTF-8 table is refused, so that no file gets a garbled name', async () => {
  const mixed = Buffer.concat([
    Buffer.from('url,name\nhttp://h/1,Müller\nhttp://h/2,Zo'),
    Buffer.from([0xeb, 10]),
  ]);
  await expect(plan(mixed)).rejects.toMatchObject({ message: expect.stringMatching(/UTF-8/) });
  expect(await paths(Buffer.from('url,name\nhttp://h/1,Müller\n', 'latin1'))).toEqual(['Müller']);
});

test('collisions are settled as asked, and repeats are numbered over the whole table', async () => {
  const table = 'url,name,site\nhttp://h/d/x.tar.gz,A,north\n,B,north\nhttp://h/d/y.tar.gz,A,south\n';
  expect((await plan(table, { onCollision: 'take-last' })).first).toMatchObject([
    { url: 'http://h/d/y.tar.gz' },
  ]);
  expect((await plan(table, { onCollision: 'take-first' })).first).toMatchObject([
    { url: 'http://h/d/x.tar.gz' },
  ]);
  await expect(plan(table, { onCollision: 'error-if-different' })).rejects.toMatchObject({
    code: 'collision',
  });
  const filenameFormat = '{_url_hostname}//{_url0}/{1!l}{_repindex:0>2}{_url_basename_ext}';
  expect(await paths(table, { filenameFormat })).toEqual(['h/d/a00.tar.gz', 'h/d/a01.tar.gz']);
  expect(await paths(table, { filenameFormat, only: { column: 'site', value: 'south' } })).toEqual([
    'h/d/a01.tar.gz',
  ]);
});

test('a key gets the extension that git-annex gives it', async () => {
  const names = [
    'a.b.c.nii.gz',
    'x.jpeg',
    'w.longext',
    'plain',
    'a.v1_2.gz',
    'd.x/a',
    'a.long5.gz',
    'a.é',
    'a..gz',
    'a.b.c-d.e',
  ];
  const input = names.map((name) => `MD5-s6--${MD5} ${name}\n`).join('');
  const folder = scratch();
  await exec(folder, 'git', ['init', '-q']);
  const expected = await exec(folder, 'git-annex', ['examinekey', '--batch', '--migrate-to-backend=MD5E'], {
    input,
  });
  expect(names.map((name) => checkedKey(`et:MD5-s6--${MD5.toUpperCase()}`, name))).toEqual(
    expected.split('\n'),
  );
});

test('any text survives a format once its braces are doubled, and a cell is never read as a format', () => {
  const text = fc.string({ unit: fc.constantFrom('{', '}', 'a', ':', '!', '0', '/') });
  const check = fc.property(text, text, (literal, cell) => {
    const format = parseFormat(`${literal.replace(/[{}]/g, '$&$&')}-{a}`, 'test', ['a']);
    expect(format.fill(() => cell)).toBe(`${literal}-${cell}`);
  });
  fc.assert(check, { seed: 6 });
});

test('no accepted name leaves the dataset or enters .git', () => {
  const name = fc.string({ unit: fc.constantFrom('a', '.', '..', '/', '//', '.git', '.GIT') });
  const check = fc.property(name, (typed) => {
    try {
      const { path, boundaries } = checkedName(typed);
      for (const one of [path, ...boundaries]) expect(one).not.toMatch(/(^|\/)(\.{0,2}|\.git)(\/|$)/i);
    } catch (error) {
      expect(error.code).toBe('bad-row');
    }
  });
  fc.assert(check, { seed: 6, numRuns: 1000 });
});
