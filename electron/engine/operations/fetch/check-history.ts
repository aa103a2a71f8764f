import { type HistoryCopy, type HistoryOptions, readHistory } from '../../model/copies/history';
import type { Clone } from '../../model/siblings/clone';
import { refreshRefs } from './refresh-refs';

/** As `readHistory`, for a job: every sibling is asked now and fetched from, so none is only `recorded`. */
export function checkHistory(
  clone: Clone,
  options: Omit<HistoryOptions, 'ask'> = {},
): Promise<HistoryCopy[]> {
  return readHistory(clone, { ...options, ask: (sibling, side) => refreshRefs(clone, sibling, side) });
}
