import { formatNumber, plural } from '@shared/format';
import { describeReason } from '@shared/wording/staleness';
import { ClockAlert, GitFork, RefreshCw, Workflow } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { pathsOf } from '../../domain/items';
import { cached } from '../../engine/query-cache';
import { useCached } from '../../engine/use-query';
import type { DatasetProps, Feature, Item, RowMarkProps } from '../../shell/feature';
import { onDemand } from '../../ui/on-demand';
import { Badge, Unknown } from '../../ui/status';
import { LineageSection } from './LineageSection';
import { ProvenanceView } from './ProvenanceView';
import { FollowStaleness, markOf, stalenessOf } from './staleness';
import { showGraph } from './store';
import { bringUpToDate } from './UpdateDialog';

function StaleMark({ dataset, item }: RowMarkProps): ReactNode {
  const staleness = useMemo(() => stalenessOf(dataset), [dataset]);
  const mark = useCached(staleness, ({ data }) => markOf(data, item.path));
  if (mark === undefined) return null;
  const isFolder = typeof mark === 'number';
  return (
    <Badge
      tone="warn"
      icon={ClockAlert}
      title={isFolder ? plural(mark, 'stale result') : describeReason(mark)}
    >
      {isFolder ? `${formatNumber(mark)} stale` : 'stale'}
    </Badge>
  );
}

function StaleCount({ dataset }: DatasetProps): ReactNode {
  const staleness = useCached(stalenessOf(dataset.root), (answer) => answer);
  if (staleness.state === 'failed') return <Unknown problem={staleness.problem} />;
  const count = staleness.data?.stale.length ?? 0;
  return count > 0 && <Badge tone="warn">{formatNumber(count)} stale</Badge>;
}

const isSaved = (items: Item[]): boolean => items.length === 1 && items[0]?.content !== 'untracked';

export const lineage: Feature = {
  tabs: [
    {
      view: 'provenance',
      id: 'graph',
      label: 'Graph',
      order: 10,
      Component: onDemand(() => import('./GraphTab')),
    },
  ],
  views: [
    {
      id: 'provenance',
      label: 'Provenance',
      icon: Workflow,
      order: 40,
      Component: ProvenanceView,
      Count: StaleCount,
    },
  ],
  commands: [
    {
      id: 'lineage.update',
      label: 'Bring stale results up to date…',
      icon: RefreshCw,
      menu: 'dataset',
      order: 520,
      needsDataset: true,
      run: ({ root }) => bringUpToDate(root),
    },
  ],
  inspectorSections: [{ id: 'lineage', order: 40, Component: LineageSection }],
  fileActions: [
    {
      id: 'lineage.up',
      label: 'How was this made?',
      icon: Workflow,
      order: 500,
      applies: isSaved,
      run: ([item]) => showGraph(item?.path, 'up'),
    },
    {
      id: 'lineage.down',
      label: 'What uses this?',
      icon: GitFork,
      order: 510,
      applies: isSaved,
      run: ([item]) => showGraph(item?.path, 'down'),
    },
    {
      id: 'lineage.update',
      label: 'Bring up to date…',
      icon: RefreshCw,
      order: 520,
      applies: (items, { root }) =>
        items.some(({ path }) => markOf(cached(stalenessOf(root))?.data, path) !== undefined),
      run: (items, { root }) => bringUpToDate(root, pathsOf(items)),
    },
  ],
  RowMark: StaleMark,
  Background: FollowStaleness,
};
