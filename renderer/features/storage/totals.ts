import type { Amount } from '@shared/contract/common';
import type { Standing } from '@shared/contract/copies';
import { joinStandings } from '@shared/contract/standing';
import type { Safety } from '@shared/contract/storage';

export function total(datasets: Safety[], part: (dataset: Safety) => number): number {
  return datasets.reduce((sum, dataset) => sum + part(dataset), 0);
}

export function amountIn(
  datasets: Safety[],
  ...parts: (
    | 'here'
    | 'onlyHere'
    | 'oldOnlyHere'
    | 'freeable'
    | 'oldFreeable'
    | 'lost'
    | 'outOfReach'
    | 'urlOnly'
  )[]
): Amount {
  const sum = (unit: keyof Amount): number =>
    total(datasets, (dataset) => parts.reduce((both, part) => both + dataset[part][unit], 0));
  return { files: sum('files'), bytes: sum('bytes') };
}

const less = (all: Amount, part: Amount): Amount => ({
  files: all.files - part.files,
  bytes: all.bytes - part.bytes,
});

/** Without what a sibling that could not be checked may well have: that is in doubt, and not known to be nowhere else. */
export function withoutDoubts(safety: Safety): Safety {
  const { onlyHere, oldOnlyHere, unpushed, records, examples, unchecked } = safety;
  const certain = less(onlyHere, unchecked.onlyHere);
  const commits = unpushed.commits - unchecked.commits;
  return {
    ...safety,
    onlyHere: certain,
    oldOnlyHere: less(oldOnlyHere, unchecked.oldOnlyHere),
    examples: examples.slice(0, certain.files),
    unpushed: commits > 0 ? { ...unpushed, commits } : { commits, branches: [], detached: false },
    records: records - unchecked.records,
  };
}

/** Each sibling's standing over all the datasets that have it. */
export function standingsIn(datasets: Safety[]): Map<string, Standing> {
  const all = new Map<string, Standing>();
  for (const { name, ...standing } of datasets.flatMap(({ standings }) => standings)) {
    const known = all.get(name);
    all.set(name, known ? joinStandings(known, standing) : standing);
  }
  return all;
}
