import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../../e2e/support/sandbox';
import { fillIn, toTemplate } from '../../model/runs/placeholders';
import { stepFor, withStandIns } from './item';

const commandFor = (typed, item) => {
  const cmd = toTemplate(withStandIns(typed), []);
  return fillIn(stepFor({ cmd, pwd: '.', inputs: [], outputs: [], extraInputs: [] }, item).cmd, new Map());
};

test('any name stays text, bare or inside quotes', () => {
  const cwd = scratch();
  const pieces = fc.constantFrom(
    'a',
    ' ',
    "'",
    '"',
    '$(echo x)',
    '`echo y`',
    '\\',
    '*',
    '{',
    '}',
    '{item}',
    '$&',
    ';',
    '\n',
    '-',
    'é',
  );
  fc.assert(
    fc.property(fc.array(pieces, { minLength: 1, maxLength: 6 }), (parts) => {
      const item = parts.join('');
      const command = commandFor(
        `printf '%s|' {item} "<{item}>" '<{item.name}>' "$(printf %s. {item})" {{item}}`,
        item,
      );
      expect(execFileSync('sh', ['-c', command], { cwd }).toString()).toBe(
        `${item}|<${item}>|<${item}>|${item}.|{item}|`,
      );
    }),
    { seed: 8, numRuns: 40 },
  );
});

test('a plain name is recorded as it is, and an odd one is refused where another shell would read it', () => {
  expect(commandFor("sh -c 'wc {item}/a' > {item.name}.txt", 'raw/sub-01')).toBe(
    "sh -c 'wc raw/sub-01/a' > sub-01.txt",
  );
  expect(() => commandFor("sh -c 'wc {item}/a'", 'a;b')).toThrow('would be read as code');
  expect(commandFor(`sh -c 'wc "$1"' - {item}`, 'a;b')).toContain("item='a;b'; ");
});
