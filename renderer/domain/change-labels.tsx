import { baseName, parentPath } from '@shared/paths';
import { SquareArrowRight, SquareDot, SquareMinus, SquarePlus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import './marks.css';

export const STATES = {
  untracked: ['New', SquarePlus, 'tone-good'],
  added: ['New', SquarePlus, 'tone-good'],
  modified: ['Modified', SquareDot, 'tone-warn'],
  deleted: ['Deleted', SquareMinus, 'tone-bad'],
  renamed: ['Renamed', SquareArrowRight, 'tone-accent'],
  conflict: ['In conflict', TriangleAlert, 'tone-bad'],
} as const;

export function StateMark({ state }: { state: keyof typeof STATES }): ReactNode {
  const [word, Icon, tone] = STATES[state];
  return (
    <span className={`state-mark ${tone}`} role="img" aria-label={word} title={word}>
      <Icon aria-hidden />
    </span>
  );
}

/** The name first, so that it is the folder that gets cut off. */
export function PathLabel({ path }: { path: string }): ReactNode {
  const shown = path.replaceAll('\n', '↵');
  return (
    <span className="path-label" title={shown}>
      <span className="clip">{baseName(shown)}</span>{' '}
      <span className="clip muted small">{parentPath(shown)}</span>
    </span>
  );
}
