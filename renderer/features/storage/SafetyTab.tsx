import type { Safety } from '@shared/contract/storage';
import { formatBytes } from '@shared/format';
import { ShieldAlert, ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCheckedQuery } from '../../engine/use-query';
import { useSettled } from '../../engine/use-steady';
import type { DatasetProps } from '../../shell/feature';
import { Figures, Section } from '../../ui/layout';
import { Loaded, Loading } from '../../ui/status';
import { DatasetTable } from './DatasetTable';
import { Risks, risksIn } from './Risks';
import './storage.css';
import { amountIn, isAtRisk } from './totals';

function verdictOn(datasets: Safety[]): [tone: 'good' | 'warn', headline: string, detail: string] {
  if (datasets.some(isAtRisk))
    return [
      'warn',
      'If this disk died now, you would lose work',
      'What is listed below exists nowhere else.',
    ];
  if (datasets.some(({ sameDisk }) => sameDisk.length > 0))
    return [
      'warn',
      'Everything has a second copy, but on this same disk',
      'Back up to another disk or to a server to be safe.',
    ];
  return [
    'good',
    'If this disk died now, you would lose nothing',
    'Every file, version and commit is also somewhere else, as of the last contact with each sibling.',
  ];
}

const OUTDATED_SHOWN_MS = 500;

export function SafetyTab({ dataset }: DatasetProps): ReactNode {
  const { query: safety, isOutdated } = useCheckedQuery('storage.safety', { dataset: dataset.root });
  // A large hierarchy takes seconds to check, and "you would lose nothing" must not stand meanwhile.
  const isOverdue = useSettled(isOutdated, OUTDATED_SHOWN_MS) && isOutdated;
  if (isOverdue && safety.data && verdictOn(safety.data.datasets)[0] === 'good')
    return <Loading label="Checking again…" />;
  return (
    <Loaded query={safety}>
      {({ datasets, freeBytes }) => {
        const [tone, headline, detail] = verdictOn(datasets);
        const Icon = tone === 'good' ? ShieldCheck : ShieldAlert;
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
            <Section title="Space">
              <Figures
                figures={{
                  'Content here': formatBytes(amountIn(datasets, 'here').bytes),
                  'Only here': formatBytes(amountIn(datasets, 'onlyHere', 'oldOnlyHere').bytes),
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
