import type { Rollup } from '@shared/contract/tree';
import { formatBytes, formatNumber, formatShare, plural, shortId } from '@shared/format';
import type { ReactNode } from 'react';
import { isContainer } from '../../domain/items';
import { shareHere } from '../../domain/marks';
import { rollupsAround, useRollup } from '../../domain/rollups';
import { useCached, useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { Facts, Section } from '../../ui/layout';
import { Bar, IfFailed } from '../../ui/status';

function Totals({ rollup, isDataset }: { rollup: Rollup; isDataset: boolean }): ReactNode {
  const { annexed, here, inGit, subdatasets } = rollup;
  const missing = subdatasets.total - subdatasets.installed;
  return (
    <section className="stack" aria-label="Totals">
      {annexed.files > 0 && (
        <div className="stack tight">
          <div className="row">
            <strong className="grow" title={`${formatNumber(annexed.bytes)} bytes`}>
              {formatShare(here.bytes, annexed.bytes)} here
            </strong>
            <span className="muted small">
              {formatNumber(here.files)} of {plural(annexed.files, 'file')}
            </span>
          </div>
          <Bar value={shareHere(rollup)} tone="good" />
          {missing > 0 && (
            <span className="muted small">
              Without {plural(missing, 'subdataset that is', 'subdatasets that are')} not installed.
            </span>
          )}
        </div>
      )}
      <Facts
        facts={{
          Files: formatNumber(annexed.files + inGit.files),
          Annexed: `${formatNumber(annexed.files)}${annexed.files > 0 ? ` · ${plural(annexed.bytes, 'byte')}` : ''}`,
          Subdatasets:
            (isDataset || subdatasets.total > 0) &&
            `${formatNumber(subdatasets.total)}${subdatasets.total > 0 ? ` · ${formatNumber(subdatasets.installed)} installed` : ''}`,
        }}
      />
    </section>
  );
}

/** The totals of the dataset, a folder or a subdataset. */
export function TotalsSection({ dataset: { root }, item }: DatasetProps & { item: Item | null }): ReactNode {
  const path = item?.path ?? '';
  const counting = useCached(rollupsAround(root, path), (answer) => answer);
  const rollup = useRollup(root, path);
  if (item && (!isContainer(item) || item.installed === false)) return null;
  if (!rollup) return <IfFailed query={counting} heading="The totals cannot be counted" />;
  // In its parent's totals a subdataset counts itself.
  const own = item?.installed ? 1 : 0;
  // One that could not be read was not counted, which does not make it empty.
  if (rollup.subdatasets.installed < own) return null;
  return (
    <Totals
      isDataset={item?.kind !== 'folder'}
      rollup={{
        ...rollup,
        subdatasets: { total: rollup.subdatasets.total - own, installed: rollup.subdatasets.installed - own },
      }}
    />
  );
}

const mono = (text: string | null | undefined): ReactNode => text && <span className="mono">{text}</span>;

export function Details({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const query = useQuery(
    'dataset.subdataset',
    item?.kind === 'subdataset' ? { dataset: dataset.root, path: item.path } : null,
  );
  const recorded = query.data;
  // A repository that was never saved as a subdataset has no record.
  if (query.state === 'failed' && query.problem.code === 'not-found') return null;
  if (item && isContainer(item) && !recorded) return <IfFailed query={query} heading="Details" />;
  const facts = !item
    ? {
        Kind: `${dataset.id ? 'DataLad dataset' : 'git repository'}${dataset.annex ? '' : ', no annex'}`,
        Branch: `${dataset.branch ?? 'none (detached)'}${dataset.adjusted ? ', adjusted' : ''}`,
        Siblings: dataset.siblings.join(', ') || 'none',
        Folder: dataset.root,
        Id: mono(dataset.id),
      }
    : recorded
      ? { Source: recorded.url, Commit: mono(shortId(recorded.commit)), Id: mono(recorded.id) }
      : {
          Size:
            typeof item.size === 'number' &&
            `${formatBytes(item.size)}${item.size >= 1000 ? ` · ${plural(item.size, 'byte')}` : ''}`,
          'Points to': item.target,
          Editing: item.key && (item.unlocked ? 'unlocked' : 'locked'),
          Key: item.key && <span className="mono annex-key">{item.key}</span>,
        };
  return (
    <Section title="Details">
      <Facts facts={facts} />
    </Section>
  );
}
