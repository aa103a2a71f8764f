import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../../e2e/support/sandbox';
import { attempt } from '../../../../e2e/support/tools';
import { exportedTrees } from '../../annex/exports';
import { Config, readConfigFile } from '../../git/config';
import { configuredProxy, isExempt, parseProxy } from '../../git/http-proxy';
import { httpSetting } from '../../git/http-settings';
import { waitAskedBy } from '../../system/http-status';
import { refusedAddress } from '../../system/private-address';
import { firstProxy } from '../../system/system-proxy';
import { isAllowed } from './addresses';

// Nothing here makes a connection.

const SEEDED = { seed: 15, numRuns: 300 };

test('the setting for a URL is the one that git takes', async () => {
  const pattern = fc
    .tuple(
      fc.constantFrom('https://', 'https://', 'http://', 'https://ann@'),
      fc.constantFrom(
        'data.lab.example',
        '*.lab.example',
        'DATA.lab.example:443',
        'data.*.example',
        'lab.example',
      ),
      fc.constantFrom('', '/', '/a', '/a/', '/a/b', '/ab'),
    )
    .map((parts) => `[http "${parts.join('')}"]`);
  const sections = fc.array(
    fc.oneof({ arbitrary: pattern, weight: 6 }, { arbitrary: fc.constant('[http]'), weight: 1 }),
    { minLength: 3 },
  );
  const address = fc.constantFrom(
    'https://data.lab.example/a/b/c',
    'https://ann@data.lab.example/a',
    'https://x.lab.example/abc',
  );
  const agrees = async (titles, url) => {
    const file = join(scratch(), 'config');
    writeFileSync(file, titles.map((title, at) => `${title}\nproxy = p${at}\n`).join(''));
    const { stdout } = await attempt('/', 'git', ['config', '-f', file, '--get-urlmatch', 'http.proxy', url]);
    expect(httpSetting(await readConfigFile(file), 'proxy', new URL(url)) ?? '').toBe(stdout.trim());
  };
  await fc.assert(fc.asyncProperty(sections, address, agrees), { ...SEEDED, numRuns: 40 });
});

test("a sibling's proxy outranks git's, which outranks the variables", () => {
  const url = new URL('https://lab.example/');
  const settings = [
    { key: 'http.proxy', value: 'git' },
    { key: 'remote.near.proxy', value: '' },
  ];
  const variables = { HTTPS_PROXY: 'secure', http_proxy: 'plain', ALL_PROXY: 'any' };
  expect([
    configuredProxy(new Config(settings), variables, url, 'near'),
    configuredProxy(new Config(settings), variables, url, 'far'),
    configuredProxy(new Config(settings), { no_proxy: 'example' }, url),
    configuredProxy(new Config(), variables, url),
    configuredProxy(new Config(), { ALL_PROXY: 'any' }, url),
    configuredProxy(new Config(), {}, url),
  ]).toEqual(['', 'git', '', 'secure', 'any', undefined]);
  expect(['p', 'p:80', 'https://p'].map((text) => parseProxy(text).href)).toEqual([
    'http://p:1080/',
    'http://p/',
    'https://p/',
  ]);
});

test.each([
  ['lab.example', 'https://data.lab.example', true],
  ['x, .LAB.example', 'https://lab.example', true],
  ['lab.example', 'https://otherlab.example', false],
  ['lab.example:8080', 'https://lab.example', false],
  ['192.0.2.0/24', 'http://192.0.2.7', true],
  ['2.7', 'http://192.0.2.7', false],
  ['2001:db8::/32', 'http://[2001:db8::1]', true],
  ['*', 'http://lab.example', true],
])('no_proxy=%s for %s: %s', (list, url, exempt) => expect(isExempt(list, new URL(url))).toBe(exempt));

test('an IPv4 address is judged alike in each of its IPv6 forms, and only its own entry allows it', () => {
  const byte = fc.nat(255);
  const first = fc.constantFrom(0, 10, 100, 127, 169, 172, 192, 203);
  const second = fc.oneof(byte, fc.constantFrom(15, 16, 31, 32, 63, 64, 127, 128, 168, 254));
  const holds = (a, b, c, d) => {
    const address = [a, b, c, d].join('.');
    const isPrivate =
      [0, 10, 127].includes(a) ||
      { 100: b >= 64 && b < 128, 169: b === 254, 172: b >= 16 && b < 32, 192: b === 168 }[a] === true;
    for (const prefix of ['', '::ffff:', '::ffff:0:', '64:ff9b::'])
      expect(isAllowed([[a, b, c, d ^ 1].join('.'), 'all'], prefix + address, 80)).toBe(!isPrivate);
    for (const word of [address, `[${address}]:80`, 'all']) expect(isAllowed([word], address, 80)).toBe(true);
  };
  fc.assert(fc.property(first, second, byte, byte, holds), SEEDED);
  expect(['::', '::1', 'fd00::1', 'fe80::1%eth0', '2001:db8::1'].map((ip) => isAllowed([], ip))).toEqual([
    false,
    false,
    false,
    false,
    true,
  ]);
  expect(isAllowed(['FD00:0::1'], 'fd00::1')).toBe(true);
});

test("a date in Retry-After is set against the server's clock", () => {
  const date = 'Sun, 06 Nov 1994 08:49:37 GMT';
  const asked = [
    'Sun, 06 Nov 1994 08:49:47 GMT',
    'Sunday, 06-Nov-94 08:49:47 GMT',
    'Sun Nov  6 08:49:47 1994',
    '10',
  ];
  for (const text of asked) expect(waitAskedBy({ 'retry-after': text, date }), text).toBe(10_000);
  expect([date, '-1', 'soon'].map((text) => waitAskedBy({ 'retry-after': text }))).toEqual([
    0,
    undefined,
    undefined,
  ]);
});

test('any text gives a sound answer or a named error', () => {
  const pieces = [
    '[',
    ']',
    ':',
    '::',
    '/',
    '.',
    '%',
    '@',
    '*',
    ',',
    ';',
    ' ',
    '\n',
    '1',
    '999',
    '192.0.2.1',
    'fd00',
    'x',
    'http://',
    'PROXY ',
    'GMT',
  ];
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...pieces) }));
  const holds = (any) => {
    expect(waitAskedBy({ 'retry-after': any, date: any }) ?? 0).toBeGreaterThanOrEqual(0);
    for (const url of ['http://[fd00::1]', 'http://192.0.2.1'])
      expect(isExempt(any, new URL(url))).toBeTypeOf('boolean');
    expect(isAllowed([any], '10.9.8.7', 80)).toBe(false);
    expect(firstProxy(any)).toMatch(/^$|^\w+:\/\/\S+$/);
    expect(exportedTrees(`1s a:b ${any}`, 'b')).toEqual([]);
    expect(
      httpSetting(
        new Config([{ key: `http.${any}/x.proxy`, value: 'p' }]),
        'proxy',
        new URL('https://lab.example'),
      ),
    ).toBeUndefined();
    expect(
      refusedAddress(`allowed-ip-addresses does not allow accessing address ${any}`)?.fix.params.address ??
        '::',
    ).toMatch(/^[\da-f.:]+$/i);
    try {
      expect(parseProxy(any).hostname).not.toBe('');
    } catch (error) {
      expect(error).toBeInstanceOf(LadingError);
    }
  };
  fc.assert(fc.property(text, holds), SEEDED);
});
