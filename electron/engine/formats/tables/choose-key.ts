import { type Cells, countDifferent, joined, type Matches, matchRows, type Pause } from './match-rows';

const NAMES_A_ROW = /^(.*[_. -])?(id|uuid|key)$|^(subject|participant|sample|filename)$/i;
const MOST_TRIED = 6;
const LONGEST_KEY = 4;
/** Rows from which the kind of a column is judged. */
const SAMPLED = 1000;

/** The rows whose key an earlier row has too. */
export function countRepeats(rows: Cells[], key: number[]): number {
  return key.length === 0 ? 0 : rows.length - new Set(rows.map((row) => joined(row, key))).size;
}

function isUnique(rows: Cells[], key: number[]): boolean {
  const seen = new Set<string>();
  return rows.every((row) => seen.size < seen.add(joined(row, key)).size);
}

/** How many cells differ, where a row without a partner differs in all. */
function costOf(before: Cells[], after: Cells[], matches: Matches): number {
  const width = after[0]?.length ?? 0;
  let cost = (before.length + after.length) * width;
  for (const [at, match] of matches.entries())
    if (match >= 0) cost += countDifferent(before[match] as Cells, after[at] as Cells) - 2 * width;
  return cost;
}

/**
 * The columns that tell rows apart, perhaps none, and the rows' matches by them. A unique column is taken at once if
 * it is named as an id or is the first and holds text. Otherwise a few are tried, and the least difference decides:
 * a column of row numbers is unique too, but one inserted row changes it for all that follow.
 */
export async function chooseKey(
  columns: string[],
  before: Cells[],
  after: Cells[],
  pause: Pause,
): Promise<{ key: number[]; matches: Matches }> {
  const sample = [...before.slice(0, SAMPLED), ...after.slice(0, SAMPLED)];
  const numbersIn = (at: number): number[] =>
    sample.flatMap((row) => (row[at] && !Number.isNaN(Number(row[at])) ? [Number(row[at])] : []));
  const isText = (at: number): boolean => numbersIn(at).length * 2 <= sample.length;
  const isLabel = (at: number): boolean => numbersIn(at).every(Number.isInteger);
  const fits = (key: number[]): boolean => isUnique(before, key) && isUnique(after, key);
  const by = async (key: number[]) => ({ key, matches: await matchRows(before, after, key, pause) });

  const all = columns.map((_, at) => at);
  const ids = all.filter((at) => NAMES_A_ROW.test(columns[at] ?? '')).slice(0, MOST_TRIED);
  const obvious = [...new Set([...ids, ...all.slice(0, 1).filter(isText)])];
  for (const at of obvious) {
    if (!fits([at])) continue;
    const found = await by([at]);
    if (before.length * after.length === 0 || found.matches.some((match) => match >= 0)) return found;
  }

  const leading = all.slice(0, Math.min(LONGEST_KEY, all.length - 1)).map((last) => all.slice(0, last + 1));
  const keys = [
    ...[leading.find((key) => (key.length === 1 || key.every(isLabel)) && fits(key))].filter((key) => !!key),
    ...all
      .slice(1, 100)
      .filter((at) => (ids.includes(at) || isText(at)) && fits([at]))
      .slice(0, MOST_TRIED - 3)
      .map((at) => [at]),
  ];
  const repeated = ids.slice(0, 1).filter((at) => !fits([at]));
  let best: { key: number[]; matches: Matches; cost: number } | undefined;
  for (const key of [...keys, ...repeated.map((at) => [at])]) {
    const found = await by(key);
    const cost = costOf(before, after, found.matches);
    if (!best || cost < best.cost) best = { ...found, cost };
  }
  // Guessing by likeness always finds a little less difference than a true key does.
  const none = await by([]);
  return best && best.cost <= 2 * costOf(before, after, none.matches) + 2 * columns.length ? best : none;
}
