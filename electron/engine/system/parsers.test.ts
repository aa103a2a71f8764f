import { runInNewContext } from 'node:vm';
import { folderNameFor, parseSshAddress } from '@shared/address';
import { LadingError, redact } from '@shared/errors';
import { cleanPath } from '@shared/paths';
import { parseLayoutVersion, parseRiaSource } from '@shared/ria';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseArchiveAddress } from '../../programs/git-annex-remote-datalad-archives/address';
import { chunkKeys } from '../annex/chunks';
import { keyOfPointer, keySize } from '../annex/keys';
import { isLarge } from '../annex/largefiles';
import { parsePresenceLog, parseRemoteSettings, parseTimedLog, parseUuidLog } from '../annex/logs';
import { parseMetadataLog } from '../annex/metadata';
import { mergeSections } from '../features/dataset/update/merge-text';
import { parseQuery } from '../features/search/query';
import { nameMatcher } from '../formats/glob-pattern';
import { parseFormat } from '../formats/python-format';
import { requireDrawable } from '../formats/svg';
import { findDecimalCommas } from '../formats/tables/layout';
import { Config, parseConfig } from '../git/config';
import { logParser } from '../git/log';
import { parseRawDiff } from '../git/raw-diff';
import { spellOutFolders } from '../model/brace-paths';
import { inContainer } from '../model/containers/call-format';
import { parseLook } from '../model/copies/store-over-ssh';
import { Globs } from '../model/globs';
import { parseArchiveListing } from '../model/places/stores/access';
import { parseProviderFile, pythonPattern } from '../model/places/urls/provider-file';
import { parseS3Address } from '../model/places/urls/s3-address';
import { fillIn, toTemplate } from '../model/runs/placeholders';
import { parseJson, recordJson, splitRunMessage, toRecord } from '../model/runs/record';
import { patternsOf } from '../model/runs/step';
import { stepFor, withStandIns } from '../operations/batch/item';
import { parseQueue } from '../operations/batch/slurm';
import { offeredName } from '../operations/import/ask-server';
import { checkedKey, checkedName, checkedUrl, urlField } from '../operations/import/fields';
import { CANDIDATE, sourceCandidates } from '../operations/install/candidates';
import { substitute } from '../operations/install/rewrite';
import { addressesOf } from '../operations/install/sources';
import { parseSshPrompt } from '../operations/logins/ssh-prompts';
import { failureText, remoteFailure } from './failure-text';
import { explainFailure } from './tool-errors';

// What each parser means is tested beside it. Here, all of them meet nonsense, short and very long.

const [BELOW_LIMITS, PAST_LIMITS] = [900, 300_000];
/** Hundreds of times what a linear parser needs. One that backtracks would otherwise block the test run. */
const HANG_MS = 20_000;

function parseLog(text) {
  const parser = logParser(['parents', 'refs'], () => {});
  for (const field of text.split('\0')) parser.take(field);
  parser.end();
}

const candidates = (url, template) =>
  sourceCandidates(
    {
      root: '/top',
      siblings: [['origin', 'https://lab.test/top']],
      templates: { [`${CANDIDATE}a`]: template },
      lastSeenAt: () => undefined,
    },
    { name: 'n', path: 'p', commit: '', settings: { url } },
  );

/** Each with the text that it may start with, and the pieces that it knows, between bars. */
const PARSERS: Record<string, [parse: (text: string) => unknown, starts: string, pieces: string]> = {
  paths: [cleanPath, '', 'a|/|.|..|.git|\0'],
  'SSH addresses': [parseSshAddress, '|ssh://', 'a|@|:|/|[|]|~|%|%41|-'],
  'RIA addresses': [parseRiaSource, 'ria+file:///|ria+ssh://|ria+http://', 'a|@|:|/|#|~|%'],
  'RIA versions': [parseLayoutVersion, '', '1|l| |\n'],
  sources: [
    (text) => addressesOf(new Config([]), text),
    '|///|file://|https://github.com/',
    'a|/|:|.git|%| ',
  ],
  'folder names': [folderNameFor, '|ria+|https://', 'a|/|\\|.git|#|%'],
  'subdataset URLs': [(text) => candidates(text, '{url}'), '|https://|../', 'a|/|:|@|..|.git'],
  'source templates': [(text) => candidates('u'.repeat(4000), text), '', '{|}|{url}|a|/'],
  'rewrite rules': [
    (text) => substitute(new Config([{ key: 'datalad.clone.url-substitute.a', value: text }]), 'ab'),
    ',|,a,',
    ',|a|(|)|\\1|$|\\g<',
  ],
  'S3 addresses': [parseS3Address, 's3://|s3://b/', 'a|/|.|?|versionId=|%|&'],
  'archive addresses': [parseArchiveAddress, 'dl+archive:|dl+archive:MD5-', 'a|-|/|#|path=|&|%'],
  '7z listings': [parseArchiveListing, '', 'Path = |Size = |1|\n|\r|\\'],
  'provider files': [parseProviderFile, '|[a]\nb=', '[|]|a|=| |\n|\n a|#'],
  'provider patterns': [(text) => pythonPattern(text, 'a.cfg'), '', '(|)|(?P<|(?P=|a|\\|>'],
  'settings by name': [
    (text) => parseConfig(text.split(' ').flatMap((field) => ['local', field])).sections('a'),
    '',
    'a.b.c |a|.|\n| ',
  ],
  '.gitmodules in a merge': [(text) => mergeSections([text, '', text]), '', '[|]|\n|a'],
  pointers: [keyOfPointer, '|/annex/objects/', '../|a/|annex/objects/|MD5|-s1|--|\n'],
  keys: [keySize, '', 'A|-|-s|1'],
  'location logs': [parsePresenceLog, '', '1|s| |.|\n| 1 a|\r'],
  'uuid logs': [parseUuidLog, '|a ', '1| | timestamp=|\n|\r|a'],
  'timed logs': [parseTimedLog, '', '1|s| |a|\n|\r'],
  'chunk logs': [(text) => chunkKeys(text, 'MD5-s1--a', 'u').length, '|1s u:', '1|s| |u|:|\n'],
  'looks into a store': [
    (text) => parseLook(text, { host: null, path: '/s', kind: 'storage', isOpaque: false }, ['MD5-s1--a']),
    'disk 1 file 1 1 1 1 /\n',
    'file |link |closed |state |objects |1| |a/|\n',
  ],
  'remote settings': [parseRemoteSettings, '', 'a|=| |&|99999|;'],
  metadata: [parseMetadataLog, '|1s ', '1| |a| +a| -a|!|\n'],
  'largefiles rules': [
    (text) => isLarge(text, { path: 'a', size: 1, isBinary: () => true }),
    '',
    '(|)|not |include=|*|[| or ',
  ],
  patterns: [(text) => new Globs([text]).matches('a/b'), '', 'a|*|/|{|}|,|..|[|]|\\|1'],
  searches: [parseQuery, '|meta:|size:', 'a|*|"| |<|=|1|[|{'],
  'run messages': [
    splitRunMessage,
    '[DATALAD RUNCMD] ',
    '=|\n|=== Do not change lines below ===\n|\n^^^ Do not change lines above ^^^',
  ],
  'run records': [
    (text) =>
      recordJson(
        toRecord(parseJson(`{"cmd":"a","b":${text}${']'.repeat(text.split('[').length - 1)}}`)).fields,
      ),
    '',
    '[|1|,|"|\\',
  ],
  'patterns of runs': [
    (text) => nameMatcher(toRecord({ cmd: 'a', inputs: text }).inputs[0])('abc'),
    '',
    'a|*|[|]|!|-|?',
  ],
  placeholders: [(text) => fillIn(text, new Map([['a', ['x'.repeat(4000)]]])), '', '{|}|{a}|a|[0]|:'],
  'typed commands': [(text) => toTemplate(text, ['a']), '', '{|}|a|$|[0]|.'],
  'call formats': [
    (callFormat) => inContainer({ image: 'i', within: '', callFormat, extraInputs: [] }, 'c', ''),
    '|[',
    '"| |]|{|}|{img}',
  ],
  'batch commands': [
    (text) =>
      stepFor(
        {
          cmd: withStandIns(`${text.slice(0, 4000)}{item}`),
          pwd: '.',
          inputs: [],
          outputs: [],
          extraInputs: [],
        },
        'a b',
      ),
    '',
    `"|'|$(|)|\\|sh |-c |{item}`,
  ],
  "Slurm's queue": [parseQueue, '', 'a| |1|_|\n|PENDING'],
  'import formats': [(text) => parseFormat(text, 'URL', ['a']).fill(() => 'b'), '', '{|}|a|!|l|:|>|9'],
  'URLs in rows': [
    (text) => urlField('_url_basename_ext', checkedUrl(text)),
    '|http://|a+://',
    'a|/|:|@|.| |?',
  ],
  'names in rows': [checkedName, '', 'a|/|//|a//|.|.git| '],
  'keys in rows': [(text) => checkedKey(text, 'a.b'), '|et:|MD5', 'A|E|-s|0|--|a|.'],
  'numbers in cells': [
    (text) => findDecimalCommas([{ line: 1, cells: [text] }], 1, ';'),
    '',
    '1|,|.000| |e|-',
  ],
  'names from servers': [offeredName, '|filename=', `filename=|filename*=utf-8'|'|"|a|%|/|;`],
  "ssh's questions": [
    parseSshPrompt,
    "|(|The authenticity of host '",
    "a|@|(yes/no|)| key fingerprint is |\n|'",
  ],
  "git's commits": [parseLog, '|\0\0', 'a|\0|refs/heads/|, | '],
  "git's raw diffs": [(text) => [parseRawDiff(text.split('\0')), parseLog(text)], '', ':|100644 |a|\0| '],
  "tools' errors": [(text) => explainFailure(text.slice(-65_536)), '', "'|a| |\n|fatal:|repository '"],
  "networks' errors": [
    (text) => explainFailure(text.slice(-65_536)),
    '',
    'getAddrInfo|ProxyConnectException|Failed to connect to |Invalid option `--a|http proxy settings not used due to annex.security|a| |\n',
  ],
  'braces that span folders': [(text) => spellOutFolders(text.slice(0, 4096)), '', '{|}|,|/|a|[|]|\\'],
  "remotes' errors": [
    (text) => remoteFailure(failureText(new LadingError('a', text))),
    '',
    ' |\n|a|[lading ',
  ],
  drawings: [
    requireDrawable,
    '|<g fill="|<svg><!ENTITY a ',
    `<g id="a">|</g>|<use href="#a"/>|url(#|a| |"|%|<!ENTITY |&`,
  ],
  'passwords in text': [redact, '', '//|a|:|@| '],
};

test.each(Object.entries(PARSERS))(
  '%s: any text gives a result or a named error',
  (_, [parse, starts, pieces]) => {
    const piece = fc.constantFrom(...pieces.split('|'));
    const start = fc.constantFrom(...starts.split('|'));
    const some = (maxLength) => fc.string({ unit: piece, maxLength });
    const check = (text) => {
      try {
        parse(text);
      } catch (error) {
        if (!(error instanceof LadingError)) throw error;
      }
    };
    fc.assert(
      fc.property(start, some(12), (...parts) => check(parts.join(''))),
      { seed: 9, numRuns: 300 },
    );
    const checkLong = (first, repeated, length, last) => {
      const text = first + repeated.repeat(length / (repeated.length || 1)) + last;
      runInNewContext('run()', { run: () => check(text) }, { timeout: HANG_MS });
    };
    fc.assert(fc.property(start, some(3), fc.constant(BELOW_LIMITS), some(2), checkLong), {
      seed: 9,
      numRuns: 10,
      endOnFailure: true,
    });
    for (const repeated of pieces.split('|'))
      checkLong(starts.split('|').at(-1), repeated, PAST_LIMITS, '\x01');
  },
);

test.each([
  ['a log of many lines', () => parsePresenceLog('\n'.repeat(2e6)), 'more than a million lines'],
  ['a long line of a log', () => parseMetadataLog(' '.repeat(2e6)), 'more than a million characters'],
  ['a deep record', () => parseJson('['.repeat(65)), 'more than 64 levels'],
  ['a long path in a record', () => toRecord({ cmd: 'a', outputs: 'a'.repeat(5000) }), 'more than 4096'],
  [
    'a command that multiplies',
    () => fillIn('{a}'.repeat(1e4), new Map([['a', 'a'.repeat(1e4)]])),
    '50 million',
  ],
  [
    'patterns that multiply',
    () =>
      patternsOf(
        { cmd: '', pwd: '.', inputs: Array(2000).fill('{inputs}'), outputs: [], extraInputs: [] },
        'inputs',
        new Map(),
      ),
    'more than a million',
  ],
  ['a pattern of many braces', () => new Globs(['{,}'.repeat(40)]), 'too many stars or braces'],
  ["a subdataset's long URL", () => candidates('a'.repeat(5000), ''), 'longer than 4096'],
  ["a row's long URL", () => checkedUrl(`http://h/${'a'.repeat(20_000)}`), 'more than 16384'],
])('%s is refused with its limit', (_, parse, message) => {
  expect(parse).toThrow(message);
});

test("Slurm's queue reads back as it was printed, whatever notices surround it", () => {
  const job = fc.record({
    name: fc.stringMatching(/^lading-[\w-]+$/),
    array: fc.nat().map(String),
    index: fc.nat(),
    state: fc.constantFrom('PENDING', 'RUNNING', 'OUT_OF_MEMORY'),
  });
  const property = fc.property(fc.array(job), (jobs) => {
    const lines = jobs.map(({ name, array, index, state }) => `${name} ${array} ${index} ${state}\n`);
    expect(parseQueue(`The cluster is down on Monday\n${lines.join('')}`)).toEqual(jobs);
  });
  fc.assert(property, { seed: 9 });
});

test('a name that a server offers is never a path', () => {
  const name = fc
    .string({ unit: fc.constantFrom('a', '/', '\\', '..', '%2f') })
    .map((folder) => `${folder}/a`);
  const property = fc.property(name, (offered) => {
    expect([`filename="${offered}"`, `filename*=UTF-8''${offered}`].map(offeredName)).toEqual(['a', 'a']);
  });
  fc.assert(property, { seed: 9 });
});

test('subdatasets added on both sides of a merge are all kept, once', () => {
  const text = (names) => names.map((name) => `[submodule "${name}"]\n\tpath = ${name}\n`).join('');
  const property = fc.property(fc.uniqueArray(fc.nat()), (names) => {
    const [base, mine, theirs] = [0, 1, 2].map((side) => names.filter((name) => name % 3 === side));
    expect(mergeSections([[...base, ...mine], base, [...base, ...theirs]].map(text))).toBe(
      text([...base, ...mine, ...theirs]),
    );
  });
  fc.assert(property, { seed: 9 });
});
