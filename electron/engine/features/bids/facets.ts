import type { Parsed, Result } from '@shared/contract';
import type { Facet, FacetName } from '@shared/contract/bids';
import { toProblem } from '@shared/errors';
import { naturalOrder } from '@shared/order';
import { absentAmong, amountOf } from '../../model/amounts';
import { companionsOf, FACET_NAMES, FACETS, Filter } from './filter';
import {
  describeColumns,
  doubtsAbout,
  hasParticipants,
  type Participants,
  readParticipants,
} from './participants';
import { openStudy, type Study, type StudyFile } from './study';

type Facets = Result<'bids.facets'>;

/** A value is counted under the rest of the filter, so its figure says what choosing it too would add. */
function count(study: Study, filter: Filter): { chosen: StudyFile[]; facets: Facets['facets'] } {
  const tallies = FACET_NAMES.map((name) => ({ name, values: new Map<string, Facet[number]>() }));
  const entryOf = (values: Map<string, Facet[number]>, value: string): Facet[number] => {
    if (!values.has(value)) values.set(value, { value, files: 0, bytes: 0 });
    return values.get(value) as Facet[number];
  };
  const chosen = study.files.filter((file) => {
    const failed = filter.failedBy(file);
    for (const { name, values } of tallies) {
      const entry = entryOf(values, file[FACETS[name].field]);
      if (failed.some((other) => other !== name)) continue;
      entry.files++;
      entry.bytes += file.size ?? 0;
    }
    return failed.length === 0;
  });
  const facets = tallies.map(({ name, values }) => {
    if (name === 'subjects') for (const subject of study.subjects) entryOf(values, subject);
    values.delete('');
    return [name, [...values.values()].sort((a, b) => naturalOrder(a.value, b.value))];
  });
  return { chosen, facets: Object.fromEntries(facets) as Record<FacetName, Facet> };
}

export async function countFacets(params: Parsed<'bids.facets'>): Promise<Facets> {
  const study = await openStudy(params);
  const tests = params.where ?? [];
  let participants: Participants | undefined;
  let participantsProblem: Facets['participantsProblem'];
  try {
    if (tests.length > 0 || hasParticipants(study)) participants = await readParticipants(study);
  } catch (error) {
    if (tests.length > 0) throw error;
    participantsProblem = toProblem(error);
  }
  const filter = new Filter(params, participants);
  const { chosen, facets } = count(study, filter);
  const absent = new Set(await absentAmong(chosen));
  return {
    subjects: { chosen: new Set(chosen.map(({ subject }) => subject)).size, all: study.subjects.size },
    total: amountOf(chosen),
    missing: amountOf([...absent]),
    unknownSizes: chosen.filter(({ size }) => size === null).length,
    companions: companionsOf(study, chosen).length,
    hits: chosen.slice(0, params.limit).map((file) => ({
      path: file.path,
      size: file.size,
      content: file.key === null ? 'git' : absent.has(file) ? 'absent' : 'here',
    })),
    facets,
    participants: participants && {
      columns: describeColumns(participants, study.subjects, tests),
      notes: doubtsAbout(participants, study.subjects, tests),
    },
    participantsProblem,
    notInstalled: filter.notInstalledIn(study),
  };
}
