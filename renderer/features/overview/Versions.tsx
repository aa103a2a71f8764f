import type { Description } from '@shared/contract/description';
import { Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { Section } from '../../ui/layout';
import { Badge } from '../../ui/status';
import { useFolded } from './parts';

const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });

export function Versions({
  versions,
  onShowVersion,
}: Pick<Description, 'versions'> & { onShowVersion?(tag: string): void }): ReactNode {
  const [shown, more] = useFolded(versions, 5);
  return (
    <Section title="Versions">
      {versions.length === 0 && <p className="muted">None has been named with a tag.</p>}
      <ul className="plain-list overview-rows" aria-label="Versions">
        {shown.map(({ name, time, current }) => (
          <li key={name}>
            <button
              type="button"
              className="row"
              disabled={!onShowVersion}
              onClick={() => onShowVersion?.(name)}
            >
              <Tag className="muted" aria-hidden />
              <span className="row grow">
                <span className="clip">{name}</span>
                {current && <Badge tone="accent">this one</Badge>}
              </span>
              <span className="muted small numeric">{time > 0 && time < 8e15 && DAY.format(time)}</span>
            </button>
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}
