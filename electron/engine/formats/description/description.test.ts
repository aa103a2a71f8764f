import { LadingError } from '@shared/errors';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DESCRIPTION_FILES, mergeDescriptions, readDescription, writeDescription } from './description';

const SAMPLES = {
  'dataset_description.json': `{
\t"Name": "Calls",
\t"Serial": 12345678901234567890,
\t"Authors": ["Lovelace, A", "Noether, E"],
\t"GeneratedBy": [{"Name": "x", "Version": 1.10}],
\t"License": "CC0"
}`,
  'dandiset.yaml': `# Kept by the lab
contributor:
- name: Lovelace, Ada
  identifier: 0000-0001
  schemaKey: Person
- name: The Fund
  awardNumber: 007
  roleName:
  - dcite:Funder
  schemaKey: Organization
description: A text that was
  folded by another program.
license:
- spdx:CC-BY-4.0
name: Calls
`,
  'CITATION.cff': `cff-version: 1.2.0
title:   "Calls"   # short
version: 1.10
date-released: 2024-02-01
authors:
    # The first
    - family-names: Lovelace   # born Byron
      given-names: Ada
      orcid: https://orcid.org/0000-0001

    # The second
    - {name: The Bat Lab}
keywords: [bats, sound]
identifiers:
    - type: doi
      value: 10.1234/calls
# The end
`,
  'datacite.yml': `---
## Required
authors:
  -
    firstname: "Ada"
    lastname: "Lovelace"
    affiliation: "London"
title: Calls
description: |
  Two lines
  of text.

# Choose one
license:
  name: "CC-BY"
  url: "https://example.org/by"
`,
};

const read = (name) => readDescription(name, SAMPLES[name]);
const write = (name, change) => writeDescription(name, SAMPLES[name], change);

test('each file gives its values as it has them', () => {
  expect(read('dataset_description.json')).toMatchObject({
    authors: ['Lovelace, A', 'Noether, E'],
    license: 'CC0',
    doi: null,
  });
  expect(read('dandiset.yaml')).toMatchObject({
    authors: ['Lovelace, Ada'],
    license: 'spdx:CC-BY-4.0',
    funding: ['The Fund, 007'],
  });
  expect(read('CITATION.cff')).toMatchObject({
    authors: ['Ada Lovelace', 'The Bat Lab'],
    version: '1.10',
    doi: '10.1234/calls',
  });
  expect(read('datacite.yml')).toMatchObject({ title: 'Calls', authors: ['Ada Lovelace'], license: 'CC-BY' });
});

test('each field comes from the first file that states it, and makes the citation', () => {
  expect(mergeDescriptions([read('dataset_description.json'), read('CITATION.cff')]).citation).toBe(
    'Lovelace, A; Noether, E (2024). Calls (Version 1.10) [Data set]. https://doi.org/10.1234/calls',
  );
  expect(mergeDescriptions([])).toMatchObject({
    title: null,
    authors: [],
    license: null,
    doi: null,
    citation: null,
  });
});

test.each([
  [
    'dataset_description.json',
    '{\n"Name": "a"\n"License": "b"}',
    /line 3 is not valid JSON \(comma expected\)/,
  ],
  ['dataset_description.json', '["a"]', /does not hold fields/],
  ['dataset_description.json', '['.repeat(100_000), /nested/],
  ['CITATION.cff', 'a: 1\ntitle: Calls: of bats\n', /line 2 is not valid YAML/],
  ['CITATION.cff', 'title: *Calls\n', /line 1 .* needs quotes/],
  ['datacite.yml', `a: &a [x]\nb: &b [${'*a,'.repeat(50)}]\nc: [${'*b,'.repeat(50)}]`, /repeats itself/],
  ['datacite.yml', 'a: &a [*a]\n', /repeats itself/],
])('a %s that cannot be read is neither read nor written (%#)', (name, text, message) => {
  expect(() => readDescription(name, text)).toThrow(message);
  expect(() => writeDescription(name, text, { title: 'New' })).toThrow(message);
});

test('a change in JSON touches only its own values', () => {
  const change = {
    title: 'New',
    authors: [{ name: 'Noether, E' }],
    doi: 'https://doi.org/10.1234/x',
    keywords: ['a'],
  };
  expect(write('dataset_description.json', change)).toBe(
    SAMPLES['dataset_description.json']
      .replace('Calls', 'New')
      .replace('"Lovelace, A", ', '')
      .replace('"CC0"', '"CC0",\n\t"DatasetDOI": "doi:10.1234/x",\n\t"Keywords": [\n\t\t"a"\n\t]'),
  );
});

test('a change in YAML keeps comments, indentation and what is known of each author', () => {
  const authors = [
    { name: 'The Bat Lab' },
    { name: 'King, Ada', was: 'Ada Lovelace' },
    { name: 'Jan van Dam' },
  ];
  expect(
    write('CITATION.cff', { title: 'no', authors, keywords: ['bats'], doi: '10.1234/new', license: 'CC0' }),
  ).toBe(`cff-version: 1.2.0
title: "no"   # short
version: 1.10
date-released: 2024-02-01
authors:
    # The first

    # The second
    - {name: The Bat Lab}
    - family-names: King   # born Byron
      given-names: Ada
      orcid: https://orcid.org/0000-0001
    - family-names: van Dam
      given-names: Jan
keywords: [bats]
identifiers:
    - type: doi
      value: 10.1234/new
license: CC0-1.0
# The end
`);
});

test("DANDI's funders stay among the contributors, and GIN gets a licence's name and address", () => {
  const fund = SAMPLES['dandiset.yaml'].slice(SAMPLES['dandiset.yaml'].indexOf('- name: The Fund'));
  expect(write('dandiset.yaml', { authors: [{ name: 'Emmy Noether' }] })).toContain(fund);
  expect(write('datacite.yml', { license: 'MIT' })).toBe(
    SAMPLES['datacite.yml']
      .replace('"CC-BY"', 'MIT License')
      .replace('"https://example.org/by"', 'https://opensource.org/license/mit'),
  );
});

test("OpenNeuro's datacite.yml is written in DataCite's own schema", () => {
  const file = (creator, rest) =>
    `data:\n  attributes:\n    creators:\n      - name: ${creator}\n        nameType: Personal\n    descriptions:\n      - description: N/A\n${rest}`;
  const change = { title: 'Calls', authors: [{ name: 'Ada King', was: 'Ada Lovelace' }], keywords: ['bats'] };
  const written = writeDescription('datacite.yml', file('Ada Lovelace', ''), change);
  expect(written).toBe(
    file('Ada King', '    titles:\n      - title: Calls\n    subjects:\n      - subject: bats\n'),
  );
  expect(readDescription('datacite.yml', written)).toMatchObject({
    ...change,
    authors: ['Ada King'],
    description: null,
  });
});

test('a value that another field refers to is not changed', () => {
  expect(() => writeDescription('CITATION.cff', 'title: &t Calls\nabstract: *t\n', { title: 'New' })).toThrow(
    /without changing other fields/,
  );
});

const line = fc
  .oneof(
    fc.string({ unit: 'grapheme' }),
    fc.string(),
    fc.constantFrom('no', '1.10', '0o7', '- a', 'a: b # c', '~'),
  )
  .map((text) => text.trim());
const name = fc.constantFrom(...DESCRIPTION_FILES);

test('whatever is written reads back, and every comment stays', () => {
  const change = fc.record({
    title: line,
    description: fc.array(line, { maxLength: 3 }).map((lines) => lines.join('\n').trim()),
    keywords: fc.array(line.filter(Boolean), { maxLength: 3 }),
    authors: fc.shuffledSubarray(['Ada Lovelace', 'Emmy Noether', 'The Bat Lab']),
  });
  const holds = (file, isNew, { title, description, keywords, authors }) => {
    const before = isNew ? null : SAMPLES[file];
    const text = writeDescription(file, before, {
      title,
      description,
      keywords,
      authors: authors.map((one) => ({ name: one })),
    });
    const after = readDescription(file, text);
    expect(after).toMatchObject({ title: title || null, description: description || null, keywords });
    expect(after.authors).toHaveLength(authors.length);
    for (const comment of before?.match(/^\s*#.*|# short/gm) ?? []) expect(text).toContain(comment.trim());
  };
  fc.assert(fc.property(name, fc.boolean(), change, holds), { seed: 2, numRuns: 200 });
});

test('a damaged file is read, or refused with its name', () => {
  const holds = (file, at, length, noise) => {
    const text = SAMPLES[file].slice(0, at) + noise + SAMPLES[file].slice(at + length);
    try {
      const authors = [{ name: 'Ada King', was: 'Ada Lovelace' }];
      expect(readDescription(file, writeDescription(file, text, { title: 'New', authors })).title).toBe(
        'New',
      );
    } catch (error) {
      if (!(error instanceof LadingError)) throw error;
      expect(error.message).toContain(file);
    }
  };
  fc.assert(fc.property(name, fc.nat(350), fc.nat(20), fc.string({ maxLength: 4 }), holds), {
    seed: 3,
    numRuns: 400,
  });
});
