import { bareDoi } from '@shared/doi';
import { json } from './json';
import { type Format, fieldsOf, joined, listOf, setFields, textOf, textsOf } from './values';

const nameOf = (entry: unknown): string | null =>
  textOf(entry) ?? textOf(fieldsOf(entry).name ?? fieldsOf(entry).Name);

/** `dataset_description.json` */
export const bids: Format = {
  syntax: json,
  start: '{\n  "Name": "",\n  "BIDSVersion": "1.10.0"\n}\n',
  read: (data) => ({
    title: textOf(data.Name),
    authors: textsOf(data.Authors, nameOf),
    license: joined(', ', ...listOf(data.License)),
    doi: textOf(data.DatasetDOI),
    description: textOf(data.Description),
    keywords: textsOf(data.Keywords),
    funding: textsOf(data.Funding),
    references: textsOf(data.ReferencesAndLinks),
    acknowledge: textOf(data.HowToAcknowledge),
  }),
  write(draft, { title, authors, license, doi, description, keywords }) {
    const before = listOf(draft.data.Authors);
    setFields(draft, {
      Name: title,
      Authors: authors?.map(({ name }) => before.find((entry) => nameOf(entry) === name) ?? name),
      License: license,
      DatasetDOI: doi && `doi:${bareDoi(doi)}`,
      Description: description,
      Keywords: keywords,
    });
  },
};
