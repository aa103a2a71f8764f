import type { BidsFilter, FacetName, ParticipantTest } from '@shared/contract/bids';
import { ROW_OPERATORS } from '@shared/row-test';
import { create } from 'zustand';
import { keepInPlace } from '../../shell/place';
import { onDatasetSwitch } from '../../shell/session';

export const FACETS: Record<FacetName, string> = {
  sessions: 'Sessions',
  datatypes: 'Data types',
  tasks: 'Tasks',
  suffixes: 'Kinds of file',
  extensions: 'Formats',
  subjects: 'Subjects',
};
export const FACET_NAMES = Object.keys(FACETS) as FacetName[];

/** A test with an empty value is still being filled in. */
export const useFilter = create<{ filter: BidsFilter }>(() => ({ filter: {} }));

export function setFilter(filter: BidsFilter): void {
  useFilter.setState({ filter });
}

export function changeFilter(changes: BidsFilter): void {
  setFilter({ ...useFilter.getState().filter, ...changes });
}

export const toggled = (list: string[] = [], value: string): string[] =>
  list.includes(value) ? list.filter((other) => other !== value) : [...list, value];

/** What the engine is asked, in one spelling, so that two filters can be compared. */
export function settled(filter: BidsFilter): BidsFilter {
  const where = (filter.where ?? [])
    .filter(({ value }) => value.trim() !== '')
    .map(({ column, op, value, or }) => ({ column, op, value: value.trim(), ...(or?.length && { or }) }));
  const lists = FACET_NAMES.flatMap((name) =>
    filter[name]?.length ? [[name, filter[name].toSorted()]] : [],
  );
  return {
    ...(filter.root && { root: filter.root }),
    ...(where.length > 0 && { where }),
    ...Object.fromEntries(lists),
  };
}

// A cell of a TSV holds no tab.
const testText = ({ column, op, value, or = [] }: ParticipantTest): string =>
  [column, op, value, ...or].join('\t');

function testsIn(text: string): ParticipantTest[] {
  const [column = '', sign, value = '', ...or] = text.split('\t');
  return ROW_OPERATORS.filter((op) => op === sign).map((op) => ({ column, op, value, or }));
}

onDatasetSwitch(() => setFilter({}));

keepInPlace(useFilter, {
  details: ({ filter }) => ({
    study: filter.root,
    where: filter.where?.map(testText),
    ...Object.fromEntries(FACET_NAMES.map((name) => [name, filter[name]])),
  }),
  restore: (place) => ({
    filter: {
      root: place.get('study') ?? undefined,
      where: place.getAll('where').flatMap(testsIn),
      ...Object.fromEntries(FACET_NAMES.map((name) => [name, place.getAll(name)])),
    },
  }),
});
