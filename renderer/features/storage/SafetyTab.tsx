import type { Safety } from '@shared/contract/storage';
import { formatBytes } from '@shared/format';
import { Radar } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCheckedQuery } from '../../engine/use-query';
import { useSettled } from '../../engine/use-steady';
import type { DatasetProps } from '../../shell/feature';
import { Figures, Section } from '../../ui/layout';
import { Loaded, Loading } from '../../ui/status';
import { DatasetTable } from './DatasetTable';
import { Risks } from './Risks';
import { checkSiblings, risksIn } from './risks-in';
import './storage.css';
import { StandingLine } from '../../domain/standing';
import { Button } from '../../ui/Button';
import { amountIn, standingsIn, withoutDoubts } from './totals';
import { SHIELDS, verdictOn } from './verdict';

function Copies({ dataset, datasets }: DatasetProps & { datasets: Safety[] }): ReactNode {
  const standings = [...standingsIn(datasets)];
  const check = (
    <Button small icon={Radar} onClick={() => checkSiblings(dataset.root)}>
      Check now
    </Button>
  );
  return (
    standings.length > 0 && (
      <Section title="Other copies" action={check}>
        <ul className="risks standings plain-list" aria-label="Other copies">
          {standings.map(([name, standing]) => (
            <li key={name}>
              <strong className="clip" title={name}>
                {name}
              </strong>
              <StandingLine standing={standing} />
            </li>
          ))}
        </ul>
      </Section>
    )
  );
}

const OUTDATED_SHOWN_MS = 500;

export function SafetyTab({ dataset }: DatasetProps): ReactNode {
  const { query: safety, isOutdated } = useCheckedQuery('storage.safety', { dataset: dataset.root });
  // A large hierarchy takes seconds to check, and "you would lose nothing" must not stand meanwhile.
  const isOverdue = useSettled(isOutdated, OUTDATED_SHOWN_MS) && isOutdated;
  if (isOverdue && safety.data && ['good', 'accent'].includes(verdictOn(safety.data.datasets).tone))
    return <Loading label="Checking again…" />;
  return (
    <Loaded query={safety}>
      {({ datasets, freeBytes }) => {
        const { tone, headline, detail } = verdictOn(datasets);
        const Icon = SHIELDS[tone];
        const risks = risksIn(datasets, dataset.root, dataset.name);
        return (
          <>
            <div className="stack">
              <div className="verdict" data-tone={tone}>
                <Icon aria-hidden />
                <div>
                  <h2>{headline}</h2>
                  <p>{detail}</p>
                </div>
              </div>
              {risks.length > 0 && <Risks risks={risks} />}
            </div>
            <Copies dataset={dataset} datasets={datasets} />
            <Section title="Space">
              <Figures
                figures={{
                  'Content here': formatBytes(amountIn(datasets, 'here').bytes),
                  'Only here': formatBytes(
                    amountIn(datasets.map(withoutDoubts), 'onlyHere', 'oldOnlyHere').bytes,
                  ),
                  'Can be freed': formatBytes(amountIn(datasets, 'freeable', 'oldFreeable').bytes),
                  ...(freeBytes !== null && { 'Free on this disk': formatBytes(freeBytes) }),
                }}
              />
            </Section>
            <Section title="Installed datasets">
              <DatasetTable dataset={dataset} datasets={datasets} />
            </Section>
          </>
        );
      }}
    </Loaded>
  );
}
