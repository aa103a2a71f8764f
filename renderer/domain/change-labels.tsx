import { baseName, parentPath } from '@shared/paths';
import { SquareArrowRight, SquareDot, SquareMinus, SquarePlus, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Name } from '../ui/Name';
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

const columns = new WeakMap<object, { names: string[]; folders: string[]; repeated: Set<string> }>();

function columnsOf(list: readonly { path: string }[]): NonNullable<ReturnType<typeof columns.get>> {
  const known = columns.get(list);
  if (known) return known;
  const names = list.map(({ path }) => baseName(path));
  const once = new Set(names);
  const repeated = new Set(names.filter((name) => !once.delete(name)));
  const made = { names, repeated, folders: [...new Set(list.map(({ path }) => parentPath(path)))] };
  columns.set(list, made);
  return made;
}

/** The name first, so that it is the folder that gets cut off, unless only that tells it from another of its list. */
export function PathLabel({ path, among }: { path: string; among?: readonly { path: string }[] }): ReactNode {
  const { names, folders, repeated } = among ? columnsOf(among) : {};
  return (
    <span className="path-label" data-repeated={repeated?.has(baseName(path)) || undefined}>
      <Name name={baseName(path)} among={names} title={path} />{' '}
      <Name name={parentPath(path)} among={folders} title={path} className="muted small" />
    </span>
  );
}
