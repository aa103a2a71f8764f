/** A row's cells in the columns that both versions have, in one order. */
export type Cells = readonly string[];

/** For each later row, the index of the earlier row that it continues, or -1. */
export type Matches = Int32Array;

/** Called often in long loops, so that the caller can let other work run, or throw. */
export type Pause = () => Promise<void>;

/** How many unmatched rows are tried as the earlier form of one that changed. */
const NEAR = 20;
const PAUSE_EVERY = 20_000;

/** A table holds no null character. */
export const joined = (cells: Cells, columns: readonly number[]): string =>
  columns.map((at) => cells[at]).join('\0');

export function countDifferent(a: Cells, b: Cells): number {
  let count = 0;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) count++;
  return count;
}

/** The indices of the rows that are not `taken`, by name, last first. */
async function groupsOf(rows: Cells[], nameOf: (row: Cells) => string, taken: Uint8Array, pause: Pause) {
  const groups = new Map<string, number[]>();
  for (let at = rows.length - 1; at >= 0; at--) {
    if (at % PAUSE_EVERY === 0) await pause();
    if (taken[at]) continue;
    const name = nameOf(rows[at] as Cells);
    const group = groups.get(name);
    if (group) group.push(at);
    else groups.set(name, [at]);
  }
  return groups;
}

/** The first of `candidates` that differs least from `row`, in at most `most` cells. */
function closest(row: Cells, before: Cells[], candidates: number[], most: number): number {
  let [best, least] = [-1, most + 1];
  for (const candidate of candidates) {
    const different = countDifferent(row, before[candidate] as Cells);
    if (different < least) [best, least] = [candidate, different];
  }
  return best;
}

/**
 * Equal rows are matched first, wherever they stand. Of the rest, a row continues the most similar one with its key.
 * With no key it continues one that stood in its place and shares at least half of its cells.
 */
export async function matchRows(
  before: Cells[],
  after: Cells[],
  key: number[],
  pause: Pause,
): Promise<Matches> {
  const matches = new Int32Array(after.length).fill(-1);
  const width = after[0]?.length ?? 0;
  if (width === 0) return matches;
  const taken = new Uint8Array(before.length);
  const matchRest = async (find: (row: Cells, at: number) => number): Promise<void> => {
    for (const [at, row] of after.entries()) {
      if (at % PAUSE_EVERY === 0) await pause();
      if (matches[at] !== -1) continue;
      const found = find(row, at);
      matches[at] = found;
      if (found >= 0) taken[found] = 1;
    }
  };
  const isSame = (row: Cells, at: number): boolean =>
    before[at] !== undefined && countDifferent(row, before[at]) === 0;
  const shift = before.length - after.length;
  let [head, tail] = [0, after.length];
  while (head < tail && isSame(after[head] as Cells, head)) head++;
  while (tail > head && tail + shift > head && isSame(after[tail - 1] as Cells, tail - 1 + shift)) tail--;
  await matchRest((row, at) =>
    at < head ? at : at >= tail ? at + shift : shift === 0 && isSame(row, at) ? at : -1,
  );

  const whole = (row: Cells): string => row.join('\0');
  const equal = await groupsOf(before, whole, taken, pause);
  await matchRest((row) => equal.get(whole(row))?.pop() ?? -1);
  equal.clear();

  if (key.length > 0) {
    const groups = await groupsOf(before, (row) => joined(row, key), taken, pause);
    await matchRest((row) => {
      const group = groups.get(joined(row, key)) ?? [];
      const found = closest(row, before, group.slice(-NEAR).reverse(), width);
      if (found >= 0) group.splice(group.lastIndexOf(found), 1);
      return found;
    });
    return matches;
  }
  let place = 0;
  await matchRest((row, at) => {
    if ((matches[at - 1] ?? -1) >= 0) place = (matches[at - 1] as number) + 1;
    const candidates: number[] = [];
    for (let next = place; next < before.length && !taken[next] && candidates.length < NEAR; next++)
      candidates.push(next);
    return closest(row, before, candidates, Math.floor(width / 2));
  });
  return matches;
}
