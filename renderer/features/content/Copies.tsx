import type { Result } from '@shared/contract';
import { Globe, HardDrive, Laptop, Server } from 'lucide-react';
import type { ReactNode } from 'react';
import { FindingBadge } from '../../domain/standing';
import { useQuery } from '../../engine/use-query';
import type { DatasetProps, Item } from '../../shell/feature';
import { Disclosure } from '../../ui/fields';
import { Section } from '../../ui/layout';
import { Badge, Loaded, Notice } from '../../ui/status';

const ICONS = { here: Laptop, sibling: Server, 'not-enabled': Server, 'not-connected': HardDrive };

function CopyLine({ copy }: { copy: Result<'content.whereis'>['copies'][number] }): ReactNode {
  const Icon = copy.name === 'web' ? Globe : ICONS[copy.access];
  return (
    <li className="row" title={`${copy.description}\n${copy.uuid}`}>
      <Icon className={copy.here ? 'tone-good' : 'muted'} aria-hidden />
      <span className="clip">{copy.here ? 'Here' : copy.name}</span>
      <span className="muted small grow clip">
        {!copy.here && copy.description !== copy.name && copy.description}
      </span>
      {copy.finding && (copy.access === 'sibling' || copy.finding.state !== 'recorded') && (
        <FindingBadge finding={copy.finding} />
      )}
      {copy.access === 'not-enabled' && <Badge>not enabled</Badge>}
      {copy.access === 'not-connected' && (
        <Badge title="Another clone, which is not a sibling of this one">no sibling</Badge>
      )}
      {copy.trust === 'untrusted' && (
        <Badge tone="warn" title="It does not count as a copy">
          untrusted
        </Badge>
      )}
    </li>
  );
}

export function Copies({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const query = useQuery('content.whereis', item?.key ? { dataset: dataset.root, path: item.path } : null);
  if (!item?.key) return null;
  return (
    <Section title="Copies">
      <Loaded query={query}>
        {({ copies, urls }) => (
          <>
            {copies.length === 0 && <Notice tone="warn">No copy of this content is known.</Notice>}
            <ul className="plain-list stack tight">
              {copies.map((copy) => (
                <CopyLine key={copy.uuid} copy={copy} />
              ))}
            </ul>
            {urls.length > 0 && (
              <Disclosure label="URLs">
                <p className="mono breaks">{urls.join('\n')}</p>
              </Disclosure>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
