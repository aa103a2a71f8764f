import { bareDoi } from '@shared/doi';
import { licenceNamed } from '@shared/licences';
import type { Draft } from './draft';
import { type Data, isData, type Place, valueAt } from './syntax';
import {
  type Change,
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
  place: ['authors'],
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

/** Where a file has the fields of DataCite's own schema; `null` for one in GIN's form. */
function schemaPlace(data: Data): Place | null {
  if (data.authors !== undefined || data.title !== undefined) return null;
  if (isData(fieldsOf(data.data).attributes)) return ['data', 'attributes'];
  return data.creators !== undefined || data.titles !== undefined ? [] : null;
}

const creatorsAt = (place: Place): People => ({
  place: [...place, 'creators'],
  nameOf,
  naming(name, { givenName, familyName }) {
    const { given, family } = splitName(name);
    return givenName || familyName ? { name, givenName: given, familyName: family } : { name };
  },
});

function writeSchema(draft: Draft, place: Place, change: Change): void {
  const { title, authors, license, doi, description, keywords } = change;
  const listAt = (key: string): unknown[] => listOf(valueAt(draft.data, [...place, key]));
  const setFirst = (key: string, field: string, text: string | undefined, fresh: Data = {}): void => {
    if (text === undefined) return;
    const [first, ...others] = listAt(key);
    draft.set([...place, key], text ? [{ ...fresh, ...fieldsOf(first), [field]: text }, ...others] : others);
  };
  setAuthors(draft, creatorsAt(place), authors);
  setFirst('titles', 'title', title);
  setFirst('descriptions', 'description', description, { descriptionType: 'Abstract' });
  if (doi !== undefined) draft.set([...place, 'doi'], bareDoi(doi));
  if (keywords) {
    const before = listAt('subjects');
    const entryOf = (subject: string): unknown =>
      before.find((one) => fieldsOf(one).subject === subject) ?? { subject };
    draft.set([...place, 'subjects'], keywords.map(entryOf));
  }
  if (license !== undefined) {
    const known = licenceNamed(license);
    const rights = known
      ? {
          rights: known.name,
          rightsUri: known.url,
          rightsIdentifier: known.id,
          rightsIdentifierScheme: 'SPDX',
        }
      : { rights: license };
    draft.set([...place, 'rightsList'], [...(license ? [rights] : []), ...listAt('rightsList').slice(1)]);
  }
}

/** `datacite.yml`, as GIN defines it, or as DataCite does. */
export const datacite: Format = {
  syntax: yaml,
  start: 'resourcetype: Dataset\ntemplateversion: 1.2\n',
  read(data) {
    const own = { ...attributesOf(data), ...data };
    const summary = firstOf(own.descriptions, 'description');
    return {
      title: textOf(data.title) ?? firstOf(own.titles, 'title'),
      authors: textsOf(data.authors ?? own.creators, nameOf),
      license:
        textOf(data.license) ??
        firstOf(data.license, 'name') ??
        firstOf(data.license, 'url') ??
        firstOf(own.rightsList, 'rights'),
      doi: textOf(own.doi) ?? textOf(fieldsOf(data.identifier).id),
      // OpenNeuro fills the gap with these letters.
      description: textOf(data.description) ?? (summary === 'N/A' ? null : summary),
      keywords: textsOf(data.keywords ?? own.subjects, (one) => textOf(one) ?? textOf(fieldsOf(one).subject)),
      year: yearOf(own.publicationYear),
      funding: textsOf(data.funding),
      references: textsOf(data.references, (one) => {
        const { id, doi, citation, name } = fieldsOf(one);
        return textOf(one) ?? textOf(id) ?? textOf(doi) ?? textOf(citation) ?? textOf(name);
      }),
    };
  },
  write(draft, change) {
    const place = schemaPlace(draft.data);
    if (place) return writeSchema(draft, place, change);
    const { title, authors, license, doi, description, keywords } = change;
    setAuthors(draft, people, authors);
    setFields(draft, { title, description, keywords, doi: doi && bareDoi(doi) });
    if (license !== undefined) setLicence(draft, license);
  },
};
