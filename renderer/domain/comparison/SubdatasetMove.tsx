import type { Comparison } from '@shared/contract/changes';
import { plural, shortId } from '@shared/format';
import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Notice } from '../../ui/status';

type Move = Extract<Comparison, { kind: 'subdataset' }>;

export function SubdatasetMove({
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
