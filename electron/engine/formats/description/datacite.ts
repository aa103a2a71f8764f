import { bareDoi } from '@shared/doi';
import { licenceNamed } from '@shared/licences';
import type { Draft } from './draft';
import { type Data, isData } from './syntax';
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

function nameOf(entry: unknown): string | null {
  const { firstname, lastname, givenName, familyName, name } = fieldsOf(entry);
  return (
    textOf(entry) ?? joined(' ', firstname, lastname) ?? textOf(name) ?? joined(' ', givenName, familyName)
  );
}

const people: People = {
  key: 'authors',
  nameOf,
  naming(name, entry) {
    const { given, family } = splitName(name);
    return entry.name === undefined ? { firstname: given, lastname: family } : { name };
  },
};

function setLicence(draft: Draft, license: string): void {
  const { name = license, url = '' } = licenceNamed(license) ?? {};
  if (license === '' || !isData(draft.data.license)) {
    draft.set(['license'], license && { name, ...(url && { url }) });
    return;
  }
  draft.set(['license', 'name'], name);
  draft.set(['license', 'url'], url);
}

/** DataCite's own schema, in which OpenNeuro writes a file of this name. */
const attributesOf = (data: Data): Data => fieldsOf(fieldsOf(data.data).attributes);
const firstOf = (list: unknown, field: string): string | null => textOf(fieldsOf(listOf(list)[0])[field]);

/** `datacite.yml`, as GIN defines it. */
export const datacite: Format = {
  syntax: yaml,
  start: 'resourcetype: Dataset\ntemplateversion: 1.2\n',
  read(data) {
    const own = { ...attributesOf(data), ...data };
    return {
      title: textOf(data.title) ?? firstOf(own.titles, 'title'),
      authors: textsOf(data.authors ?? own.creators, nameOf),
      license:
        textOf(data.license) ??
        firstOf(data.license, 'name') ??
        firstOf(data.license, 'url') ??
        firstOf(own.rightsList, 'rights'),
      doi: textOf(own.doi) ?? textOf(fieldsOf(data.identifier).id),
      description: textOf(data.description) ?? firstOf(own.descriptions, 'description'),
      keywords: textsOf(data.keywords),
      year: yearOf(own.publicationYear),
      funding: textsOf(data.funding),
      references: textsOf(data.references, (one) => {
        const { id, doi, citation, name } = fieldsOf(one);
        return textOf(one) ?? textOf(id) ?? textOf(doi) ?? textOf(citation) ?? textOf(name);
      }),
    };
  },
  write(draft, { title, authors, license, doi, description, keywords }) {
    setAuthors(draft, people, authors);
    setFields(draft, { title, description, keywords, doi: doi && bareDoi(doi) });
    if (license !== undefined) setLicence(draft, license);
  },
};
