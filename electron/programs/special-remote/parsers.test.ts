import { PassThrough, Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../../e2e/support/sandbox';
import { writeFiles } from '../../../e2e/support/tools';
import { parseProviderFile } from '../../engine/model/places/urls/provider-file';
import { providerFor, readProviders } from '../../engine/model/places/urls/providers';
import { objectUrl, parseS3Address } from '../../engine/model/places/urls/s3-address';
import { failureText, remoteFailure } from '../../engine/system/failure-text';
import { parseArchiveAddress } from '../git-annex-remote-datalad-archives/address';
import { serveRemote } from './protocol';

const seeded = { seed: 20260, numRuns: 200 };
const word = fc.stringMatching(/^[a-z][a-z_-]{0,8}$/);
const path = fc
  .array(
    fc.string({ unit: 'grapheme', minLength: 1 }).filter((part) => !/\/|^\.\.?$/.test(part)),
    { minLength: 1 },
  )
  .map((parts) => parts.join('/'));

test('a provider file gives back what was written, values of several lines included', () => {
  const lines = fc.array(fc.stringMatching(/^[a-z(][ -~]{0,20}[!-~]$/), { minLength: 1, maxLength: 3 });
  const entries = (value) => fc.uniqueArray(fc.tuple(word, value), { selector: ([name]) => name });
  fc.assert(
    fc.property(entries(entries(lines)), (sections) => {
      const text = sections
        .map(
          ([title, options]) =>
            `# about\r\n[${title}]\n${options.map(([name, value]) => `${name} = ${value.join('\n  ')}\n`).join('')}`,
        )
        .join('');
      const parsed = [...parseProviderFile(text)].map(([title, options]) => [
        title,
        [...options].map(([name, value]) => [name, value.split('\n')]),
      ]);
      expect(parsed).toEqual(sections);
    }),
    seeded,
  );
});

test("a dataset's provider is marked as such unless it only repeats a built-in one, and an oversized file is refused", () => {
  const root = scratch();
  const provider = (name, url) =>
    `[provider:${name}]\nurl_re = ${url}\nauthentication_type = aws-s3\ncredential = hcp-s3\n`;
  writeFiles(root, { '.datalad/providers/a.cfg': provider('a', 's3://(hcp-openaccess|other)/') });
  const providers = readProviders(root);
  expect(providerFor(providers, 's3://hcp-openaccess/x').datasetFile).toBeUndefined();
  expect(providerFor(providers, 's3://other/x').datasetFile).toBe('.datalad/providers/a.cfg');
  expect(providerFor(providers, 'xs3://other/x')).toBeUndefined();
  writeFiles(root, { '.datalad/providers/b.cfg': '#'.repeat(2 ** 20 + 1) });
  expect(() => readProviders(root)).toThrow('larger than 1 MiB');
});

test('any object name reaches its own URL on the endpoint, and other parameters are refused', () => {
  fc.assert(
    fc.property(path, (name) => {
      const object = parseS3Address(`s3://bucket/${encodeURIComponent(name)}?versionId=a.b_c`);
      const url = objectUrl('http://127.0.0.1:1/', object);
      expect([url.host, decodeURIComponent(url.pathname), url.search]).toEqual([
        '127.0.0.1:1',
        `/bucket/${name}`,
        '?versionId=a.b_c',
      ]);
    }),
    seeded,
  );
  for (const bad of ['s3://bucket/a?acl', 's3://bucket/', 's3://user@bucket/a', 's3://bucket/../a'])
    expect(() => parseS3Address(bad)).toThrow('is not of the form');
});

test('an archive address gives back any member name', () => {
  fc.assert(
    fc.property(path, fc.nat(), (name, size) => {
      const url = `dl+archive:MD5E-s1--a.tar#${new URLSearchParams({ path: name, size: String(size) })}`;
      expect(parseArchiveAddress(url)).toEqual({ archive: 'MD5E-s1--a.tar', path: name, size });
    }),
    seeded,
  );
  expect(() => parseArchiveAddress('dl+archive:--all#path=a')).toThrow('does not name an archive');
});

test("parallel requests keep their own dialogues, and a failure's code comes through git-annex's text", async () => {
  const [input, output] = [new PassThrough(), new PassThrough()];
  let said = '';
  output.on('data', (chunk) => {
    said += chunk;
  });
  const remote = {
    concurrent: true,
    retrieve: async (annex, key, file) => {
      throw new LadingError('gone', `${(await annex.urls(key)).join()}\n${file}`);
    },
    isPresent: async (annex) => (await annex.config('x')) === 'a b',
  };
  const serving = serveRemote(remote, input, output);
  input.write(
    'EXTENSIONS INFO ASYNC\nJ 1 TRANSFER RETRIEVE K my file\nJ 2 CHECKPRESENT K\nJ 3 EXPORTSUPPORTED\n',
  );
  input.write('J 1 VALUE u\nJ 2 VALUE a b\nJ 1 VALUE \nJ 4 REMOVE K\n');
  await expect
    .poll(() => said.trimEnd().split('\n').sort())
    .toEqual([
      'EXTENSIONS ASYNC',
      'J 1 GETURLS K ',
      'J 1 TRANSFER-FAILURE RETRIEVE K [lading gone] u my file',
      'J 2 CHECKPRESENT-SUCCESS K',
      'J 2 GETCONFIG x',
      'J 3 UNSUPPORTED-REQUEST',
      'J 4 REMOVE-FAILURE K This remote is read-only.',
      'VERSION 1',
    ]);
  input.end();
  await serving;
  expect(
    remoteFailure(`from x...\n  ${failureText(new LadingError('gone', 'It went.'))}\nfailed`),
  ).toMatchObject({ code: 'gone', message: 'It went.' });
});

test('any request gets exactly one line in reply, and an endless one ends the dialogue', async () => {
  const replies = async (lines) => {
    const output = new PassThrough();
    const input = Readable.from(lines.map((line) => `${line}\n`));
    await serveRemote({ retrieve: async () => {}, isPresent: async () => true }, input, output);
    await setImmediate();
    return String(output.read()).split('\n').slice(1, -1);
  };
  const words = [
    'J 1',
    'TRANSFER',
    'STORE',
    'RETRIEVE',
    'CHECKPRESENT',
    'REMOVE',
    'WHEREIS',
    'CHECKURL',
    'PREPARE',
    'GETCOST',
    'K',
    '',
  ];
  const request = fc.array(fc.constantFrom(...words), { maxLength: 5 }).map((line) => line.join(' '));
  const property = fc.asyncProperty(fc.array(request), async (lines) => {
    expect(await replies(lines)).toHaveLength(lines.length);
  });
  await fc.assert(property, seeded);
  expect(await replies(['K'.repeat(2e6), 'PREPARE'])).toEqual([expect.stringMatching(/^ERROR .* a million/)]);
});
