import { joinPath } from '@shared/paths';
import { useEffect, useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { useAnswer, useAnswers } from '../../engine/use-query';
import { useSteady } from '../../engine/use-steady';
import { copiesQuery, listingQuery, rollupsQuery } from './queries';
import { annexedPaths, type Row, rowsOf } from './rows';
import { openFolders, useFiles } from './store';

const OPENING_MS = 150;

/** The rows of Files, from the listings and the totals of its open folders. */
export function useRows(dataset: string): Row[] {
  const arrangement = useFiles(
    useShallow(({ expanded, filter, showHidden, sort }) => ({ expanded, filter, showHidden, sort })),
  );
  const folders = useMemo(() => openFolders(arrangement.expanded), [arrangement.expanded]);
  const listings = useAnswers(folders.map((path) => listingQuery(dataset, path)));
  const rollups = useAnswers(folders.map((path) => rollupsQuery(dataset, path)));

  const opening = useFiles((files) => files.opening);
  const awaited =
    opening !== null && listings[folders.indexOf(opening)]?.state === 'loading' ? opening : null;
  useEffect(() => {
    if (awaited === null) return;
    const timer = setTimeout(() => useFiles.setState({ opening: null }), OPENING_MS);
    return () => clearTimeout(timer);
  }, [awaited]);

  // Copies are counted for all rows only when they decide the order.
  const byCopies = arrangement.sort.column === 'copies';
  const allCopies = useMemo(() => {
    const annexed = byCopies ? listings.flatMap(({ data }) => annexedPaths(data?.items ?? [])) : [];
    return { ...copiesQuery(dataset, annexed), enabled: byCopies };
  }, [dataset, byCopies, listings]);
  const copies = useSteady(useAnswer(allCopies)).data;

  return useMemo(() => {
    const totals = folders.flatMap((folder, at) =>
      (rollups[at]?.data?.children ?? []).map((child) => [joinPath(folder, child.name), child] as const),
    );
    return rowsOf({
      ...arrangement,
      opening: awaited,
      listings: new Map(folders.map((path, at) => [path, listings[at]])),
      rollups: new Map(totals),
      counted: new Set(folders.filter((_, at) => rollups[at]?.data)),
      copies,
    });
  }, [arrangement, awaited, folders, listings, rollups, copies]);
}
