import type { Comparison } from '@shared/contract/changes';
import { formatBytes, plural, shortId } from '@shared/format';
import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Diff } from '../ui/Diff';
import { Figures } from '../ui/layout';
import { Notice } from '../ui/status';

type Move = Extract<Comparison, { kind: 'subdataset' }>;
type Version = Exclude<Comparison, Move>['before'];

const REASONS = {
  same: 'The content is the same. Only how it is kept differs, such as locked or unlocked.',
  binary: 'This is not text, so there are no lines to show.',
  'too-large': 'This is too large to show line by line.',
  'not-here': 'The content is not here, so its lines cannot be shown.',
};

function describe(version: Version): string {
  if (!version) return 'No file';
  const size = version.size === null ? 'Unknown size' : formatBytes(version.size);
  return `${size} in ${version.store === 'git' ? 'git' : 'the annex'}`;
}

function SubdatasetMove({
  move: { before, after, commits },
  onCommit,
}: {
  move: Move;
  onCommit?(id: string): void;
}): ReactNode {
  if (!after) return <p className="muted">The subdataset is no longer part of the dataset.</p>;
  const lost = commits?.filter(({ forward }) => !forward).length ?? 0;
  return (
    <div className="stack tight">
      <p className="muted">
        {before ? (
          <>
            The subdataset moves from <code>{shortId(before)}</code> to{' '}
          </>
        ) : (
          'The subdataset is added at '
        )}
        <code>{shortId(after)}</code>.{!commits && ' Install or update it to see its commits.'}
      </p>
      {lost > 0 && (
        <Notice tone="warn">This leaves out {plural(lost, 'commit')} of the state recorded before.</Notice>
      )}
      {commits?.map(({ id, subject, forward }) => (
        <div key={id} className="row">
          {forward ? (
            <Plus className="tone-good" aria-label="Gained" />
          ) : (
            <Minus className="tone-bad" aria-label="Left out" />
          )}
          <code className="muted">{shortId(id)}</code>
          {onCommit ? (
            <button type="button" className="link clip" onClick={() => onCommit(id)}>
              {subject}
            </button>
          ) : (
            <span className="clip">{subject}</span>
          )}
        </div>
      ))}
    </div>
  );
}

interface Props {
  comparison: Comparison;
  names?: [before: string, after: string];
  /** Makes the commits of a subdataset's move links. */
  onCommit?(id: string): void;
}

/** Two versions of a path: lines for text, commits for a subdataset, and otherwise sizes. */
export function ComparisonView({
  comparison,
  names: [first, second] = ['Before', 'After'],
  onCommit,
}: Props): ReactNode {
  if (comparison.kind === 'subdataset') return <SubdatasetMove move={comparison} onCommit={onCommit} />;
  if (comparison.kind === 'text')
    return comparison.patch ? <Diff patch={comparison.patch} /> : <p className="muted">The file is empty.</p>;
  return (
    <>
      <Figures figures={{ [first]: describe(comparison.before), [second]: describe(comparison.after) }} />
      <p className="muted">{REASONS[comparison.kind]}</p>
    </>
  );
}
