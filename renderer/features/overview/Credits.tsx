import type { Description } from '@shared/contract/description';
import type { ReactNode } from 'react';
import { Section } from '../../ui/layout';
import { Linked, Paragraph, useFolded } from './parts';

function Lines({ title, lines }: { title: string; lines: string[] }): ReactNode {
  const [shown, more] = useFolded([...new Set(lines)], 6);
  if (lines.length === 0) return null;
  return (
    <Section title={title}>
      <ul className="plain-list overview-prose">
        {shown.map((line) => (
          <li key={line} className="breaks">
            <Linked text={line} />
          </li>
        ))}
      </ul>
      {more}
    </Section>
  );
}

export function Credits({ citation, acknowledge, references, funding }: Description): ReactNode {
  return (
    <>
      {citation && (
        <Section title="How to cite">
          <Paragraph text={citation} />
          {acknowledge && <Paragraph text={acknowledge} />}
        </Section>
      )}
      <Lines title="References" lines={references} />
      <Lines title="Funding" lines={funding} />
    </>
  );
}
