import { folderNameFor } from '@shared/address';
import { LadingError } from '@shared/errors';
import { parseRiaSource } from '@shared/ria';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePlain } from '../../../../e2e/support/ria';
import { git } from '../../../../e2e/support/tools';
import { parseConfig, readConfig, setConfig } from '../../git/config';
import { openDataset } from '../../model/dataset';
import { CANDIDATE, sourceCandidates } from './candidates';
import { addressesOf } from './sources';

const ID = '76b6ca66-36b1-11ea-a2e6-f0d5bf7b5561';
const FOLDER = '76b/6ca66-36b1-11ea-a2e6-f0d5bf7b5561';
const urls = (source, ...fields) =>
  addressesOf(parseConfig(fields.flatMap((field) => ['global', field])), source).map(({ url }) => url);

test.each([
  [
    '///labs/a b',
    ['https://datasets.datalad.org/labs/a%20b', 'https://datasets.datalad.org/labs/a%20b/.git'],
    'a b',
  ],
  [`ria+https://store.test/x/#${ID}@v1`, [`https://store.test/x/${FOLDER}`], ID],
  ['ria+ssh://me@lab:/data/store#~calls@a@b', ['ssh://me@lab/data/store/alias/calls'], 'calls'],
  ['ria+file:///a%20b#~calls', ['/a b/alias/calls'], 'calls'],
  ['me@lab:data/study.git', ['me@lab:data/study.git'], 'study'],
  ['https://lab.test/study/.git', ['https://lab.test/study/.git'], 'study'],
  ['file:///data/study/', ['/data/study'], 'study'],
  [
    'https://github.com/org/a/b c',
    ['https://github.com/org/a-b_c', 'https://github.com/org/a-b_c/.git'],
    'b c',
  ],
  ['https://osf.io/q8xnk/', ['osf://q8xnk'], 'q8xnk'],
])('%s is cloned from %j into %s', (source, expected, name) => {
  expect(urls(source)).toEqual(expected);
  expect(folderNameFor(source)).toBe(name);
});

test("a user's substitutions and insteadOf rules apply, also to RIA addresses", () => {
  const rule = 'datalad.clone.url-substitute.lab\n';
  const series = [`${rule},lab:(?P<name>\\w+)/(\\d+),store:#~\\g<name>_\\2`, `${rule}|_|$`];
  expect(urls('lab:bats/7', ...series, 'url.ria+file:///s.insteadof\nstore:')).toEqual(['/s/alias/bats$7']);
  expect(urls('/my/lab:bats/7', ...series)).toEqual(['/my/lab:bats/7']);
  const longest = [
    'url.ria+file:///short.insteadof\nria+http://',
    'url.ria+file:///long.insteadof\nria+http://lab',
  ];
  expect(urls('ria+http://lab#~x', ...longest)).toEqual(['/long/alias/x']);
  expect(() => urls('x', `${rule},(`)).toThrow(/url-substitute.lab is not of the form/);
});

test('a source that is an option, a command or a way out of its store is refused', () => {
  const bad = [
    '-v',
    'ext::true',
    'fd::0',
    'ria+file://store#~x',
    'ria+ftp://lab#~x',
    'ria+file:///s',
    'ria+file:///s#abc',
  ];
  for (const source of [
    ...bad,
    'ria+file:///s#~../x',
    'ria+file:///s#~..',
    'ria+ssh://-v/s#~x',
    'a'.repeat(5000),
  ])
    expect(() => urls(source), source).toThrow(expect.objectContaining({ code: 'bad-source' }));
});

test('any RIA address is refused by name, or names a folder two levels below its store', () => {
  const parts = fc.constantFrom('/', '#', '~', '@', '..', '%2f', '%', ':', 'a', ID, '\n', '[');
  const property = fc.property(
    fc.constantFrom('file', 'ssh', 'http'),
    fc.array(parts),
    fc.array(parts),
    (scheme, one, two) => {
      let folder = 'alias/none';
      try {
        ({ folder } = parseRiaSource(
          `ria+${scheme}://${scheme === 'file' ? '' : 'h'}/${one.join('')}#${two.join('')}`,
        ));
      } catch (error) {
        expect(error).toBeInstanceOf(LadingError);
      }
      expect(folder).toMatch(/^(alias|76b)\/(?!\.\.$)[^/]+$/);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("a subdataset's candidates are in the order of DataLad's costs", () => {
  const around = {
    root: '/data/top',
    siblings: [
      ['origin', 'git@lab.test:org/top'],
      ['web', 'https://web.test/top/.git'],
    ] as [string, string][],
    templates: {
      [`${CANDIDATE}late`]: '{remoteurl-web}/{{x}}/{path_basename}',
      [`${CANDIDATE}100store`]: 'ria+file:///s#{id}',
      [`${CANDIDATE}595own`]: '/{mirror}/{name}',
      [`${CANDIDATE}001unknown`]: '/{nothing}',
    },
    lastSeenAt: () => undefined,
  };
  const of = (settings) => sourceCandidates(around, { name: 'n', path: 'in/a b', commit: '', settings });
  expect(
    of({ url: 'https://lab.test/org/sub', 'datalad-url': '///sub', 'datalad-id': ID, mirror: 'm' }),
  ).toEqual([
    `ria+file:///s#${ID}`,
    '///sub',
    '/m/n',
    'https://lab.test/org/sub',
    'git@lab.test:org/sub',
    'git@lab.test:org/top/in/a b',
    'https://web.test/top/in/a%20b/.git',
    'https://web.test/top/.git/{x}/a b',
  ]);
  expect(of({ url: '../../../t' }).slice(-2)).toEqual(['/t', '/data/t']);
  expect(of({ url: './in/a b' })).not.toContain('/data/top/in/a b');
});

test('git reads back exactly the settings that were appended, and a repeated one is replaced', async () => {
  const dataset = openDataset(await makePlain());
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'a é"\\#;=]. \t'), minLength: 1 }), {
    seed: 1,
    numRuns: 60,
  });
  const settings = Object.fromEntries(texts.map((text) => [`submodule.${text}.url`, `${text}\n${text}`]));
  await setConfig(dataset, settings);
  const config = await readConfig(dataset);
  for (const [key, value] of Object.entries(settings)) expect(config.all(key)).toEqual([value]);
  for (const value of ['one', 'two']) await setConfig(dataset, { 'remote.x.url': value });
  expect(await git(dataset.root, 'config', '--get-all', 'remote.x.url')).toBe('two');
});
