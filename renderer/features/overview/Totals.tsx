import type { Result } from '@shared/contract';
import type { Description } from '@shared/contract/description';
import type { Entry } from '@shared/contract/tree';
import { formatBytes, formatNumber, plural } from '@shared/format';
import type { ReactNode } from 'react';
import { shareHere } from '../../domain/marks';
import type { Query } from '../../engine/use-query';
import { Bar, ProblemNotice } from '../../ui/status';
import { isSubject } from './top-folders';

interface TotalsProps {
  totals: Query<Result<'tree.rollups'>>;
  entries: Entry[];
  versions?: Description['versions'];
  /** For the user's own clone, in which content can be here. */
  isOpen: boolean;
}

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

export function Totals({ totals, entries, versions = [], isOpen }: TotalsProps): ReactNode {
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
  const names = new Set(entries.filter(isSubject).map(({ name }) => name));
  const subjects = names.size;
  const subjectBytes = totals.data.children.reduce(
    (sum, one) => sum + (names.has(one.name) ? one.annexed.bytes : 0),
    0,
  );
  return (
    <dl className="overview-figures">
      {subjects > 0 && (
        <Figure name="Subjects" value={formatNumber(subjects)}>
          {subjects > 1 &&
            annexed.bytes > 0 &&
            missing === 0 &&
            `about ${formatBytes(Math.round(subjectBytes / subjects))} each`}
        </Figure>
      )}
      {subdatasets.total > 0 && (
        <Figure name="Subdatasets" value={formatNumber(subdatasets.total)}>
          {isOpen &&
            `${missing === 0 ? 'all' : subdatasets.installed === 0 ? 'none' : formatNumber(subdatasets.installed)} installed`}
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
      {versions[0] && (
        <Figure name="Versions" value={formatNumber(versions.length)}>
          <span className="clip">newest {versions[0].name}</span>
        </Figure>
      )}
      {isOpen && annexed.files > 0 && (
        <Figure name="Content here" value={here.files === 0 ? 'None yet' : formatBytes(here.bytes)}>
          {formatNumber(here.files)} of {plural(annexed.files, 'file')}
          <Bar value={shareHere(total)} tone="good" />
        </Figure>
      )}
    </dl>
  );
}
