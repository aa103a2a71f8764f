import { isWithin, parentPath, withFolders } from '@shared/paths';
import { keepInPlace, oneOf } from '../../shell/place';
import type { Row } from './rows';
import { isHidden, openFolders, selectOnly, useFiles } from './store';

/** Of open folders, and of selected rows: more would make an address too long to pass on. */
const MOST_KEPT = 100;

keepInPlace(useFiles, {
  steps: ({ cursor }) => ({ path: cursor }),
  details: ({ cursor, selected, expanded, filter, showHidden, sort, top }) => ({
    open: openFolders(expanded)
      .filter((folder) => cursor === null || !isWithin(parentPath(cursor), folder))
      .slice(-MOST_KEPT),
    also: selected.size <= MOST_KEPT && [...selected].filter((path) => path !== cursor),
    unselected: cursor !== null && !selected.has(cursor),
    show: filter !== 'all' && filter,
    hidden: showHidden,
    sort: sort.column !== 'name' && sort.column,
    descending: sort.descending,
    top,
  }),
  restore(place) {
    const cursor = place.get('path') || null;
    const own = cursor === null || place.has('unselected') ? [] : [cursor];
    return {
      cursor,
      anchor: cursor,
      selected: new Set([...own, ...place.getAll('also')]),
      expanded: withFolders([parentPath(cursor ?? ''), ...place.getAll('open').slice(-MOST_KEPT)]),
      opening: null,
      filter: oneOf(place.get('show'), ['all', 'here', 'absent']),
      showHidden: place.has('hidden') || isHidden(cursor ?? ''),
      sort: {
        column: oneOf(place.get('sort'), ['name', 'content', 'size', 'copies']),
        descending: place.has('descending'),
      },
      top: place.get('top'),
      seeking: 'restored' as const,
      gone: null,
    };
  },
});

/** Once its folders are read: what was remembered and is no longer there gives way to the nearest folder that is. */
export function settleOn(rows: Row[]): void {
  const { cursor, expanded, filter, seeking } = useFiles.getState();
  const shown = new Set(rows.flatMap(({ type, path }) => (type === 'item' ? [path] : [])));
  if (seeking === 'restored' && [...expanded].some((path) => !shown.has(path)))
    useFiles.setState({ expanded: new Set([...expanded].filter((path) => shown.has(path))) });
  useFiles.setState({ seeking: null });
  if (cursor === null || shown.has(cursor)) return;
  const nearest = [...withFolders([cursor])].find((path) => shown.has(path)) ?? '';
  const isClosed = rows.some(
    ({ type, path }) => path === nearest && (type === 'not-installed' || type === 'failed'),
  );
  // A file that was made just now may not be listed yet.
  if (seeking === 'revealed' && !isClosed) return;
  selectOnly(nearest || null);
  useFiles.setState({ top: null, gone: filter === 'all' && !isClosed ? cursor : null });
}
