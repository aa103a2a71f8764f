// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are shell variables
import { execFileSync } from 'node:child_process';
import { escapeGlob, pathFrom, patternFor } from '@shared/run-text';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameMatcher } from '../../formats/glob-pattern';
import { packXz, unpackXz } from '../../formats/xz';
import { fillIn, toTemplate } from './placeholders';
import { defaultMessage, formatRunMessage, parseJson, splitRunMessage, toRecord } from './record';

const seeded = { seed: 5, numRuns: 300 };
const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 9 }).map((list) => list.join(''));
const python = (code, input) =>
  JSON.parse(
    execFileSync(
      '/usr/bin/python3',
      [
        '-W',
        'ignore',
        '-c',
        `import json, sys, fnmatch\nprint(json.dumps([${code} for x in json.load(sys.stdin)]))`,
      ],
      { input: JSON.stringify(input) },
    ).toString(),
  );

test('a record reads back as it was written, whatever its message and command hold', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    textOf('=== Do not change lines below ===', '\n', '^^^ Do not change lines above ^^^', 'x'),
  );
  fc.assert(
    fc.property(text, text, (message, cmd) => {
      const parts = splitRunMessage(formatRunMessage(message, { pwd: '.', cmd }));
      expect(parts.message).toBe(message.trimEnd());
      expect(toRecord(parseJson(parts.body)).cmd).toBe(cmd);
    }),
    seeded,
  );
});

test('any JSON is a record or a named error', () => {
  const value = fc.dictionary(fc.constantFrom('cmd', 'pwd', 'inputs', 'exit', 'chain', 'x'), fc.jsonValue());
  fc.assert(
    fc.property(fc.oneof(value, fc.jsonValue()), (json) => {
      try {
        expect(typeof toRecord(json).cmd).toBe('string');
      } catch (error) {
        expect(error.code).toBe('broken-record');
      }
    }),
    seeded,
  );
  expect(defaultMessage('é'.repeat(41))).toBe(`${'é'.repeat(40)}...`);
});

test("the shell's braces come back as typed, through Lading's formatting and through Python's", {
  tags: ['python'],
}, () => {
  const typed = fc.sample(textOf('{', '}', '$', ' ', '1', ',', '${HOME}', '{print $1}', '"a":'), seeded);
  const templates = typed.map((text) => toTemplate(text, ['inputs']));
  expect(templates.map((template) => fillIn(template, new Map()))).toEqual(typed);
  expect(python('x.format()', templates)).toEqual(typed);
});

test('placeholders are filled in, a slip is named, and doubled braces keep a word', () => {
  const values = new Map([['inputs', ['a', 'b']]]);
  const through = (typed) => fillIn(toTemplate(typed, ['inputs']), values);
  expect(through('x {inputs} {inputs[1]} ${{HOME}} {{print}} ${inputs} {a.b}')).toBe(
    'x a b b ${HOME} {print} ${inputs} {a.b}',
  );
  expect(() => through('cat {inptus}')).toThrow(/\{inptus\} is not a placeholder/);
  expect(() => through('cat {inputs[2]}')).toThrow(/there are 2 inputs/);
  expect(through(patternFor('s', 'd/{a}*.txt'))).toBe('../d/{a}[*].txt');
  expect(pathFrom('a/b', 'a/b')).toBe('.');
});

test("names match as they do in Python's fnmatch, and an escaped name matches itself", {
  tags: ['python'],
}, () => {
  const pairs = fc.sample(
    fc.tuple(
      textOf('a', 'b', '*', '*', '?', '[', ']', '[!', '[a-b]', '^', '\\'),
      textOf('a', 'b', '[', ']', '!'),
    ),
    { ...seeded, numRuns: 4000 },
  );
  const expected = python('fnmatch.fnmatchcase(x[1], x[0])', pairs);
  expect(expected.filter(Boolean).length).toBeGreaterThan(50);
  expect(pairs.filter(([pattern, name], index) => nameMatcher(pattern)(name) !== expected[index])).toEqual(
    [],
  );
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (name) => nameMatcher(escapeGlob(name))(name)),
    seeded,
  );
  expect(nameMatcher('*')('.hidden')).toBe(false);
  expect(nameMatcher(`${'*a'.repeat(40)}b`)('a'.repeat(200))).toBe(false);
});

test('xz reads what Lading packs, and Lading refuses a cut file and stops early on a bomb', {
  tags: ['archivers'],
}, async () => {
  for (const size of [1, 2, 3, 4, 127, 128, 65_536, 200_001]) {
    const content = Buffer.alloc(size, 'record');
    expect(execFileSync('xz', ['-d'], { input: packXz(content) }).equals(content)).toBe(true);
  }
  const bomb = execFileSync('xz', ['-0'], { input: Buffer.alloc(30e6) });
  expect(await unpackXz(bomb, 1e6)).toBeNull();
  await expect(unpackXz(bomb.subarray(0, 40), 1e6)).rejects.toThrow();
  await expect(unpackXz(Buffer.alloc(0), 1e6)).rejects.toThrow();
  expect((await unpackXz(execFileSync('xz', { input: 'still works' }), 100)).toString()).toBe('still works');
});
