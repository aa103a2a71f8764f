import { bareDoi } from '@shared/doi';
import { licenceNamed } from '@shared/licences';
import {
  type Format,
  fieldsOf,
  joined,
  listOf,
  type People,
  setAuthors,
  setFields,
  splitName,
  textOf,
  textsOf,
  yearOf,
} from './values';
import { yaml } from './yaml';

/** As in DANDI's own citation, which has people unless they opt out, and organisations only if they opt in. */
function authorName(entry: unknown): string | null {
  const { name, includeInCitation, schemaKey } = fieldsOf(entry);
  const isCited = includeInCitation ?? schemaKey !== 'Organization';
  return isCited ? (textOf(entry) ?? textOf(name)) : null;
}

function funder(entry: unknown): string | null {
  const { name, roleName, awardNumber } = fieldsOf(entry);
  return textsOf(roleName).some((role) => /(Funder|Sponsor)$/.test(role))
    ? joined(', ', name, awardNumber)
    : null;
}

const people: People = {
  place: ['contributor'],
  nameOf: authorName,
  naming(name, { schemaKey }) {
    const { given, family } = splitName(name);
    return { name: schemaKey === 'Organization' ? name : joined(', ', family, given) };
  },
  fresh: { roleName: ['dcite:Author'], includeInCitation: true, schemaKey: 'Person' },
};

/** `dandiset.yaml` */
export const dandi: Format = {
  syntax: yaml,
  start: 'schemaKey: Dandiset\n',
  refusesLicence: (license) =>
    ['CC0-1.0', 'CC-BY-4.0'].includes(licenceNamed(license)?.id ?? '')
      ? null
      : 'takes only CC0-1.0 or CC-BY-4.0',
  read: (data) => ({
    title: textOf(data.name),
    authors: textsOf(data.contributor, authorName),
    license: joined(', ', ...listOf(data.license)),
    doi: textOf(data.doi),
    description: textOf(data.description),
    keywords: textsOf(data.keywords),
    version: textOf(data.version),
    year: yearOf(data.datePublished),
    url: textOf(data.url),
    funding: textsOf(data.contributor, funder),
    references: textsOf(data.relatedResource, (one) => textOf(fieldsOf(one).url ?? fieldsOf(one).identifier)),
    citation: textOf(data.citation),
  }),
  write(draft, { title, authors, license, doi, description, keywords }) {
    const known = license ? licenceNamed(license) : undefined;
    setFields(draft, { name: title, description });
    setAuthors(draft, people, authors);
    setFields(draft, {
      license: license && [known ? `spdx:${known.id}` : license],
      doi: doi && bareDoi(doi),
      keywords,
    });
  },
};
