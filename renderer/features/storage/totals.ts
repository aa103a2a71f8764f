import type { Amount } from '@shared/contract/common';
import type { Safety } from '@shared/contract/storage';

export function total(datasets: Safety[], part: (dataset: Safety) => number): number {
  return datasets.reduce((sum, dataset) => sum + part(dataset), 0);
}

export function amountIn(
  datasets: Safety[],
  ...parts: ('here' | 'onlyHere' | 'oldOnlyHere' | 'freeable' | 'oldFreeable')[]
): Amount {
  const sum = (unit: keyof Amount): number =>
    total(datasets, (dataset) => parts.reduce((both, part) => both + dataset[part][unit], 0));
  return { files: sum('files'), bytes: sum('bytes') };
}

export function isAtRisk({ onlyHere, oldOnlyHere, unpushed, stashes, unsaved, records }: Safety): boolean {
  return onlyHere.files + oldOnlyHere.files + unpushed.commits + stashes + unsaved + records > 0;
}
