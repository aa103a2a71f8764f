import type { Hit } from '@shared/contract/search';
import { formatBytes } from '@shared/format';
import { baseName, parentPath } from '@shared/paths';
import type { ReactNode } from 'react';
import { ItemIcon, StateMark } from '../../domain/marks';
import './search.css';

export function HitLine({ hit: { path, size, content } }: { hit: Hit }): ReactNode {
  return (
    <>
      <ItemIcon item={{ kind: 'file', name: baseName(path) }} />
      <span className="hit-name clip">{baseName(path)}</span>
      <span className="muted small grow clip">{parentPath(path)}</span>
      <span className="hit-state small">
        <StateMark state={content} />
      </span>
      <span className="hit-size muted small numeric">{size !== null && formatBytes(size)}</span>
    </>
  );
}
