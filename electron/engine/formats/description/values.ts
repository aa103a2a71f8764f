import type { Author, DescriptionChange, Stated } from '@shared/contract/description';
import type { Draft } from './draft';
import { type Data, isData, type Place, type Syntax, valueAt } from './syntax';

export type Change = Omit<DescriptionChange, 'authors'> & { authors?: Author[] };

/** One of the files that describe a dataset. */
export interface Format {
  syntax: Syntax;
  /** What a new file needs, besides the fields of the form. */
  start: string;
  /** Why its schema has no room for a licence. */
  refusesLicence?(license: string): string | null;
  read(data: Data): Partial<Stated>;
  write(draft: Draft, change: Change): void;
}

export const textOf = (value: unknown): string | null => (typeof value === 'string' && value.trim()) || null;

/** People write one value where a list is meant. */
export function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null || value === '' ? [] : [value];
}

export const fieldsOf = (value: unknown): Data => (isData(value) ? value : {});

/** What `read` makes of each item, without the gaps. */
export const textsOf = (value: unknown, read: (item: unknown) => string | null = textOf): string[] =>
  listOf(value).flatMap((item) => read(item) ?? []);

export const joined = (separator: string, ...values: unknown[]): string | null =>
  textsOf(values).join(separator) || null;

export const yearOf = (date: unknown): string | null => /\b\d{4}\b/.exec(textOf(date) ?? '')?.[0] ?? null;

/** Of "Family, Given" or "Given Family". A particle such as "van" belongs to the family name. */
export function splitName(name: string): { given: string; family: string } {
  const [before = '', ...after] = name.split(',');
  if (after.length > 0) return { family: before.trim(), given: after.join(',').trim() };
  const words = name.trim().split(/\s+/);
  const particle = words.findIndex((word, at) => at > 0 && /^\p{Ll}/u.test(word));
  const cut = particle < 0 ? words.length - 1 : particle;
  return { given: words.slice(0, cut).join(' '), family: words.slice(cut).join(' ') };
}

/** Sets each of `fields` that is given. */
export function setFields(draft: Draft, fields: Data): void {
  for (const [key, value] of Object.entries(fields)) if (value !== undefined) draft.set([key], value);
}

/** How a format lists people. */
export interface People {
  place: Place;
  /** `null` for an entry that is no author, such as a funder. */
  nameOf(entry: unknown): string | null;
  /** The fields that hold a name. Empty ones are removed. */
  naming(name: string, entry: Data): Data;
  /** What else a new entry needs. */
  fresh?: Data;
}

const comparable = (name: string): string => {
  const { given, family } = splitName(name);
  return `${given} ${family}`;
};

/** As two files may spell one person: "Monch, C." and "Christian Mönch". */
export function mayBeSamePerson(one: string, other: string): boolean {
  const [a, b] = [one, other].map((name) => {
    const { given, family } = splitName(name);
    const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
    const first = given.split(/[\s.-]/)[0] ?? '';
    return { family: plain(family), first: plain(/^\p{Lu}{2,3}$/u.test(first) ? first.charAt(0) : first) };
  }) as [Record<'family' | 'first', string>, Record<'family' | 'first', string>];
  return a.family === b.family && (a.first === b.first || a.first === b.first[0] || a.first[0] === b.first);
}

/** For each author, where the file has them, or -1. A name that `was` shown may come from another file. */
function placesOf(authors: Author[], names: Map<number, string>): number[] {
  const unused = new Map([...names].map(([at, name]) => [at, { name, plain: comparable(name) }]));
  const take = (fits: (known: { name: string; plain: string }) => boolean): number => {
    for (const [at, known] of unused) if (fits(known) && unused.delete(at)) return at;
    return -1;
  };
  return authors
    .map(({ name, was = name }) => comparable(was))
    .map((wanted) => take(({ plain }) => plain === wanted))
    .map((at, index) => {
      const was = authors[index]?.was;
      return at < 0 && was ? take(({ name }) => mayBeSamePerson(name, was)) : at;
    });
}

/** An author who stays keeps all that the file says of them, and entries that are no authors stay too. */
export function setAuthors(draft: Draft, people: People, authors: Author[] | undefined): void {
  if (!authors) return;
  const { place, nameOf, naming, fresh } = people;
  const entries = (): unknown[] => listOf(valueAt(draft.data, place));
  const names = new Map(entries().flatMap((entry, at) => (nameOf(entry) ? [[at, nameOf(entry) ?? '']] : [])));
  const places = [...names.keys()];
  const found = placesOf(authors, names);
  const isList = Array.isArray(valueAt(draft.data, place));
  const wanted = authors.map(({ name, was = name }, index) => {
    const at = found[index] ?? -1;
    const entry = entries()[at];
    if (at >= 0 && name === was) return entry;
    if (!isData(entry) || !isList) {
      const named = Object.entries(naming(name, fieldsOf(entry))).filter(([, value]) => value !== '');
      return { ...fieldsOf(entry), ...Object.fromEntries(named), ...(!isData(entry) && fresh) };
    }
    for (const [field, value] of Object.entries(naming(name, entry))) draft.set([...place, at, field], value);
    return entries()[at];
  });
  // The authors fill the places that authors had, and any more follow the last of those.
  const last = places.at(-1) ?? -1;
  const merged = entries().flatMap((entry, at) =>
    places.includes(at) ? wanted.splice(0, at === last ? wanted.length : 1) : [entry],
  );
  draft.set(place, [...wanted, ...merged]);
}
