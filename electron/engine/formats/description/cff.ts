import { bareDoi } from '@shared/doi';
import { licenceNamed } from '@shared/licences';
import { citationOf } from './citation';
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
  const it = fieldsOf(entry);
  const person = joined(' ', it['given-names'], it['name-particle'], it['family-names'], it['name-suffix']);
  return textOf(entry) ?? person ?? textOf(it.name) ?? textOf(it.alias);
}

const people: People = {
  place: ['authors'],
  nameOf,
  naming(name, entry) {
    const { given, family } = splitName(name);
    // An institution has only a name.
    if (entry.name !== undefined || (given === '' && entry['family-names'] === undefined)) return { name };
    return { 'family-names': family, 'given-names': given, 'name-particle': '', 'name-suffix': '' };
  },
};

const isDoi = (entry: unknown): boolean => fieldsOf(entry).type === 'doi';
const doiOf = (data: Data): string | null =>
  textOf(data.doi) ?? textOf(fieldsOf(listOf(data.identifiers).find(isDoi)).value);

/** The paper that its authors want cited in its place. */
function preferred(work: unknown): string | null {
  if (!isData(work)) return null;
  const [title, authors] = [textOf(work.title), textsOf(work.authors, nameOf)];
  const facts = { title, authors, year: yearOf(work.year), doi: doiOf(work), url: textOf(work.url) };
  return citationOf(facts, joined(', ', work.journal, work.volume) ?? '');
}

/** Where the file has it: as a field, or among the identifiers. */
function setDoi(draft: Draft, doi: string | null): void {
  const identifiers = Array.isArray(draft.data.identifiers) ? draft.data.identifiers : [];
  const at = draft.data.doi === undefined ? identifiers.findIndex(isDoi) : -1;
  if (at < 0) draft.set(['doi'], doi);
  else if (doi) draft.set(['identifiers', at, 'value'], doi);
  else
    draft.set(
      ['identifiers'],
      identifiers.filter((_, index) => index !== at),
    );
}

/** Words such as "proprietary", and families such as CC-BY, are no identifiers. */
const isSpdxShaped = (license: string): boolean =>
  /^(?=.*[A-Z])[A-Za-z\d.+-]+$/.test(license) &&
  !/^(CC|ODC|[AL]?GPL|BSD|Apache|Proprietary)[a-z-]*$/i.test(license);
const isLink = (license: string): boolean => /^https?:\/\/\S+$/.test(license);

/** `CITATION.cff` */
export const cff: Format = {
  syntax: yaml,
  start: 'cff-version: 1.2.0\nmessage: If you use this dataset, please cite it as below.\ntype: dataset\n',
  refusesLicence: (license) =>
    licenceNamed(license) || isLink(license) || isSpdxShaped(license)
      ? null
      : 'takes an SPDX identifier with its version, such as CC-BY-4.0, or the web address of the terms',
  read: (data) => ({
    title: textOf(data.title),
    authors: textsOf(data.authors, nameOf),
    license: joined(', ', ...listOf(data.license)) ?? textOf(data['license-url']),
    doi: doiOf(data),
    description: textOf(data.abstract),
    keywords: textsOf(data.keywords),
    version: textOf(data.version),
    year: yearOf(data['date-released']),
    url: textOf(data.url) ?? textOf(data['repository-code']),
    references: textsOf(
      data.references,
      (one) => doiOf(fieldsOf(one)) ?? textOf(fieldsOf(one).url) ?? textOf(fieldsOf(one).title),
    ),
    citation: preferred(data['preferred-citation']),
  }),
  write(draft, { title, authors, license, doi, description, keywords }) {
    setFields(draft, { title });
    setAuthors(draft, people, authors);
    if (license !== undefined) {
      const id = licenceNamed(license)?.id ?? license;
      // An address that stayed would name the terms of the earlier licence.
      if (id !== draft.data.license) draft.set(['license-url'], isLink(id) ? id : '');
      draft.set(['license'], isLink(id) ? '' : id);
    }
    if (doi !== undefined) setDoi(draft, bareDoi(doi));
    setFields(draft, { abstract: description, keywords });
  },
};
