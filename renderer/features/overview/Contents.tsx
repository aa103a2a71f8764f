import type { Result } from '@shared/contract';
import type { Entry } from '@shared/contract/tree';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { ItemIcon } from '../../domain/marks';
import { Section } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { type TopFolder, topFolders } from './top-folders';

type Rollups = Result<'tree.rollups'>;

const ROWS_SHOWN = 6;

function amountOf({ first, label, bytes, subdatasets }: TopFolder): string {
  if (first.installed === false && label === first.name) return 'subdataset';
  if (subdatasets === 0) return formatBytes(bytes);
  return bytes < 1e6 ? plural(subdatasets, 'subdataset') : `${formatBytes(bytes)} and more`;
}

interface ContentsProps {
  entries: Entry[];
  totals?: Rollups;
  onShowPath(path: string): void;
}

export function Contents({ entries, totals, onShowPath }: ContentsProps): ReactNode {
  const files = entries
    .filter(({ kind, name }) => kind === 'file' && !name.startsWith('.'))
    .map((first) => ({ label: first.name, first, bytes: first.size ?? 0, subdatasets: 0 }))
    .sort((a, b) => b.bytes - a.bytes);
  const all = [...topFolders(entries, totals?.children ?? []), ...files];
  const shown = all.slice(
    0,
    all.length > ROWS_SHOWN ? Math.max(3, Math.min(ROWS_SHOWN - 1, all.length - files.length)) : ROWS_SHOWN,
  );
  return (
    <Section title="What is here">
      {all.length === 0 && <p className="muted">No files yet.</p>}
      <ul className="plain-list overview-rows">
        {shown.map((row) => (
          <li key={row.first.name}>
            <button type="button" className="row" onClick={() => onShowPath(row.first.name)}>
              {row.label === row.first.name ? (
                <ItemIcon item={row.first} />
              ) : (
                <Users className="muted" aria-hidden />
              )}
              <Name name={row.label} className="grow" />
              <span className="muted small numeric">
                {(totals || row.first.kind === 'file') && amountOf(row)}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {shown.length < all.length && (
        <button type="button" className="link overview-more" onClick={() => onShowPath('')}>
          {formatNumber(all.length - shown.length)} more
        </button>
      )}
    </Section>
  );
}
