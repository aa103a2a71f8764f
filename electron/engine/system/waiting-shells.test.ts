import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { processesIn } from '../../../e2e/support/disk';
import { scratch } from '../../../e2e/support/sandbox';
import { writeFiles } from '../../../e2e/support/tools';
import { withTask } from '../runtime/task';
import { run } from './spawn';
import { runInShell } from './waiting-shells';

async function inShell(words, { cwd = '/', env = {}, input = undefined, take = () => {} } = {}) {
  const chunks = [];
  const ran = await runInShell({ words, cwd, env: { ...process.env, ...env }, input }, (chunk) => {
    chunks.push(chunk);
    take();
  });
  return ran && { code: ran.code, stdout: Buffer.concat(chunks).toString(), stderr: ran.stderr.toString() };
}

test('arguments, variables, input and the folder arrive exactly, whatever they hold', async () => {
  const folder = join(scratch(), `it's $(here)\n"ü"`);
  writeFiles(folder, { file: '' });
  const unit = fc.oneof(
    fc.constantFrom(...'\'"`$()\\\n\r;*~#= %-ā\x01\x7f'),
    fc.string({ unit: 'grapheme' }),
  );
  const text = fc.array(unit).map((units) => units.join(''));
  const show = 'printf "%s|" "$1" "$TOLD" "$(pwd)"; cat; printf %s "$1" >&2; exit $2';
  await fc.assert(
    fc.asyncProperty(text, text, text, fc.nat(125), async (word, TOLD, input, code) => {
      const words = ['sh', '-c', show, 'sh', word, String(code)];
      expect(await inShell(words, { cwd: folder, env: { TOLD }, input })).toEqual({
        code,
        stdout: `${word}|${TOLD}|${folder}|${input}`,
        stderr: word,
      });
    }),
    { seed: 7, numRuns: 60 },
  );
  expect((await inShell(['sh', '-c', 'printenv TOLD || pwd'])).stdout).toBe('/\n');
  expect((await inShell(['head', '-c', '3000000', '/dev/zero'])).stdout).toHaveLength(3_000_000);
});

test('what a shell cannot run is left to the usual way, which names the cause', async () => {
  expect(await inShell(['echo', 'a\0b'])).toBe(null);
  expect(await inShell(['echo'], { env: { 'no;name': 'x' } })).toBe(null);
  const failure = (options) =>
    run('git', ['rev-parse'], { logged: false, readOnly: true, ...options }).catch(({ code }) => code);
  expect(await failure({ cwd: join(scratch(), 'gone') })).toBe('not-found');
  expect(await failure({ cwd: '/', env: { PATH: scratch() } })).toBe('missing-tool');
});

test('a cancel, a refused answer and a killed shell each end the command, and the next one runs', {
  tags: ['linux'],
}, async () => {
  const cwd = scratch();
  const stop = new AbortController();
  const cancelled = withTask({ signal: stop.signal }, () =>
    inShell(['yes'], { cwd, take: () => stop.abort() }),
  );
  await expect(cancelled).rejects.toMatchObject({ code: 'cancelled' });
  await expect(inShell(['yes'], { cwd, take: () => expect.fail('too much') })).rejects.toThrow('too much');
  expect(processesIn(cwd)).toEqual([]);
  expect((await inShell(['sh', '-c', 'kill -9 $PPID'])).code).toBe(128);
  expect((await inShell(['echo', 'next'])).stdout).toBe('next\n');
});
