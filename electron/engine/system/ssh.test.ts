import { formatSshAddress, parseSshAddress } from '@shared/address';
import { quote } from '@shared/shell';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { startSshd } from '../../../e2e/support/sshd';
import { parsePlace, runScript } from './ssh';

test('SSH addresses are told from paths and other URLs as git tells them', () => {
  expect(parseSshAddress('ssh://me@lab:2222/a%20b')).toEqual({
    host: { name: 'lab', user: 'me', port: 2222 },
    path: '/a b',
  });
  expect(parseSshAddress('lab:~/data')).toEqual({ host: { name: 'lab' }, path: 'data' });
  expect(parseSshAddress('ssh://[::1]/~/data')).toEqual({ host: { name: '::1' }, path: 'data' });
  for (const other of ['/a:b', './a:b', 'C:\\data', 'https://lab/x', 'helper::x'])
    expect(parseSshAddress(other)).toBeNull();
  for (const bad of ['ssh://-v/x', '-v:x', 'ssh://a b/x', 'ssh://lab:port/x', 'ssh:///x'])
    expect(() => parseSshAddress(bad)).toThrow(/not a valid SSH address/);
  expect(parsePlace('file:///a%20b')).toEqual({ host: null, path: '/a b' });
});

test('any absolute path survives being written as an address and read back', () => {
  const paths = fc.string().filter((text) => !text.startsWith('~'));
  const roundTrip = fc.property(paths, (text) => {
    const address = { host: { name: 'lab', port: 22 }, path: `/${text}` };
    expect(parseSshAddress(formatSshAddress(address))).toEqual(address);
  });
  fc.assert(roundTrip, { seed: 1 });
});

test('parallel scripts share one connection, and stop at their first failure', {
  tags: ['sshd'],
}, async () => {
  const server = await startSshd();
  onTestFinished(server.stop);
  const words = ["it's", '$HOME', 'two\nlines'];
  const said = await Promise.all(
    words.map((word) => runScript({ name: server.host }, `printf %s ${quote(word)}`)),
  );
  expect(said.map(({ text }) => text)).toEqual(words);
  expect(server.connections()).toBe(1);
  for (const host of [null, { name: server.host }])
    expect(await runScript(host, 'echo a; false; echo b', { okCodes: [1] })).toMatchObject({ text: 'a\n' });
});

test.each([
  [{ knownHost: false }, 'host-key'],
  [{ passphrase: 'a long secret' }, 'login-needed'],
])(
  'with nobody to ask, a server set up as %o is an error and no hang',
  { tags: ['sshd'] },
  async (options, code) => {
    const server = await startSshd(options);
    onTestFinished(server.stop);
    await expect(runScript({ name: server.host }, 'true')).rejects.toMatchObject({ code });
  },
);
