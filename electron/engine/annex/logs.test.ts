import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePresenceLog, parseRemoteSettings, parseUuidLog } from './logs';

test('the newest line wins, even by a nanosecond that a double would lose', () => {
  expect(
    parsePresenceLog(
      '1700000000.000000002s 0 a\n1700000000.000000001s 1 a\n1700000000.5s 1 b\n1700000000.41s 0 b',
    ),
  ).toEqual(['b']);
});

test('the order and repetition of lines never changes who holds a key', () => {
  const line = fc.record({
    time: fc.nat(1e9),
    uuid: fc.constantFrom('a', 'b', 'c'),
    state: fc.constantFrom('0', '1', 'X'),
  });
  const property = fc.property(fc.uniqueArray(line, { selector: ({ time }) => time }), (lines) => {
    const latest = new Map(lines.toSorted((a, b) => a.time - b.time).map(({ uuid, state }) => [uuid, state]));
    const text = [...lines, ...lines.toReversed()]
      .map(({ time, state, uuid }) => `${time}s ${state} ${uuid}`)
      .join('\n');
    expect(parsePresenceLog(text).sort()).toEqual(
      [...latest.keys()].filter((uuid) => latest.get(uuid) === '1').sort(),
    );
  });
  fc.assert(property, { seed: 2 });
});

test('descriptions keep their spaces, and may be empty or have no timestamp', () => {
  const log =
    'a my old laptop timestamp=1s\na my laptop timestamp=2s\nb  timestamp=1s\nc ancient\nd timestamp=3s\n';
  expect(Object.fromEntries(parseUuidLog(log))).toEqual({ a: 'my laptop', b: '', c: 'ancient', d: '' });
});

test('the settings of a special remote are unescaped', () => {
  expect(parseRemoteSettings('name=my&32;disk url=a=b&38;c')).toEqual({ name: 'my disk', url: 'a=b&c' });
});

test('no text makes a log parser throw', () => {
  const text = fc.string({
    unit: fc.constantFrom('1', '0', ' ', '\n', 's', '.', '=', '&', ';', '99999', 'timestamp='),
  });
  fc.assert(
    fc.property(text, (log) =>
      [parsePresenceLog, parseUuidLog, parseRemoteSettings].every((parse) => parse(log)),
    ),
    { seed: 3 },
  );
});
