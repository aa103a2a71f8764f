import type { RunName } from '@shared/contract/lineage';
import { formatAge, plural } from '@shared/format';
import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { services } from '../../shell/feature';
import { Button } from '../../ui/Button';
import { Section } from '../../ui/layout';
import { Notice, ProblemNotice } from '../../ui/status';
import { showGraph } from './store';
import { bringUpToDate, Reasons } from './UpdateDialog';

export function RunLink({ dataset, run }: DatasetProps & { run: RunName }): ReactNode {
  const open = (): unknown => services['run.show'](dataset.root, run.commit, run.subdataset);
  return (
    <button type="button" className="row lineage-link" title={run.cmd} onClick={open}>
      <Play className="tone-accent" aria-hidden />
      <span className="grow clip">{run.title}</span>
      <span className="muted small">{formatAge(run.date)}</span>
    </button>
  );
}

export function LineageSection({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const { root } = dataset;
  const query = useQuery('lineage.file', item?.kind === 'file' ? { dataset: root, path: item.path } : null);
  if (query.state === 'failed') return <ProblemNotice heading="Provenance" problem={query.problem} />;
  if (!item || !query.data) return null;
  const { madeBy, editedSince, reasons, usedBy, uses } = query.data;
  const graph = (label: string, direction: 'up' | 'down'): ReactNode => (
    <button type="button" className="link small" onClick={() => showGraph(item.path, direction)}>
      {label}
    </button>
  );
  return (
    <>
      {madeBy && (
        <Section title="Made by" action={!editedSince && graph('How was this made?', 'up')}>
          <RunLink dataset={dataset} run={madeBy} />
          {editedSince && <Notice>That run made an earlier version. No run made this one.</Notice>}
          {reasons.length > 0 && (
            <Notice tone="warn">
              <strong>This result is stale</strong>
              <Reasons reasons={reasons} />
              <div>
                <Button small onClick={() => bringUpToDate(root, [item.path])}>
                  Bring up to date…
                </Button>
              </div>
            </Notice>
          )}
        </Section>
      )}
      {uses > 0 && (
        <Section title={`Used by ${plural(uses, 'run')}`} action={graph('What uses this?', 'down')}>
          <div className="stack tight">
            {usedBy.map((run) => (
              <RunLink key={run.commit} dataset={dataset} run={run} />
            ))}
          </div>
        </Section>
      )}
    </>
  );
}
