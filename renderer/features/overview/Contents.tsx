import type { Result } from '@shared/contract';
import type { Entry } from '@shared/contract/tree';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { ItemIcon, shareHere } from '../../domain/marks';
import type { Query } from '../../engine/use-query';
import { Section } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { Bar, ProblemNotice } from '../../ui/status';
import { type TopFolder, topFolders } from './top-folders';

type Rollups = Result<'tree.rollups'>;

const ROWS_SHOWN = 7;

function Figure({ name, value, children }: { name: string; value: string; children?: ReactNode }): ReactNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <strong>{value}</strong>
        <span className="muted small">{children}</span>
      </dd>
    </div>
  );
}

/** `isOpen` is for the user's own clone, in which content can be here. */
export function Totals({ totals, isOpen }: { totals: Query<Rollups>; isOpen: boolean }): ReactNode {
  if (totals.state === 'failed')
    return <ProblemNotice heading="The totals cannot be counted" problem={totals.problem} />;
  if (!totals.data) {
    return (
      <dl className="overview-figures">
        <Figure name="Size" value="…">
          Counting
        </Figure>
      </dl>
    );
  }
  const { total } = totals.data;
  const { annexed, inGit, here, subdatasets } = total;
  const missing = subdatasets.total - subdatasets.installed;
  return (
    <dl className="overview-figures">
      {subdatasets.total > 0 && (
        <Figure name="Subdatasets" value={formatNumber(subdatasets.total)}>
          {isOpen &&
            `${subdatasets.installed === 0 ? 'none' : formatNumber(subdatasets.installed)} installed`}
        </Figure>
      )}
      <Figure name={missing > 0 ? 'Size so far' : 'Size'} value={formatBytes(annexed.bytes + inGit.bytes)}>
        {missing > 0
          ? `without ${plural(missing, 'subdataset')}`
          : annexed.files > 0 && `${formatBytes(inGit.bytes)} of it in git`}
      </Figure>
      <Figure name={missing > 0 ? 'Files so far' : 'Files'} value={formatNumber(annexed.files + inGit.files)}>
        {annexed.files > 0 ? `${formatNumber(annexed.files)} annexed` : 'all in git'}
      </Figure>
      {isOpen && annexed.files > 0 && (
        <Figure name="Content here" value={here.files === 0 ? 'None yet' : formatBytes(here.bytes)}>
          {formatNumber(here.files)} of {plural(annexed.files, 'file')}
          <Bar value={shareHere(total)} tone="good" />
        </Figure>
      )}
    </dl>
  );
}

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
  const shown = all.slice(0, all.length > ROWS_SHOWN ? ROWS_SHOWN - 1 : ROWS_SHOWN);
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
