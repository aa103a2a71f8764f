import { formatNumber } from '@shared/format';
import { baseName } from '@shared/paths';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { type DatasetProps, type Item, services } from '../../shell/feature';
import { Section } from '../../ui/layout';
import { Name } from '../../ui/Name';
import { IfFailed, ProblemNotice } from '../../ui/status';
import './bids.css';

const FEW = 8;

/** The fields of the sidecars that a BIDS file inherits, under the sidecar that decides each. */
export function Sidecar({ dataset, item }: DatasetProps & { item: Item | null }): ReactNode {
  const isBids = item?.kind === 'file' && /(^|\/)sub-[^/]+\//.test(item.path);
  const query = useQuery('bids.sidecar', isBids ? { dataset: dataset.root, path: item.path } : null);
  const [opened, setOpened] = useState<string[]>([]);
  if (!query.data?.sidecars.length) return <IfFailed query={query} heading="The sidecars cannot be read" />;
  const { sidecars, fields } = query.data;
  return (
    <Section title="Sidecar fields">
      {sidecars.map(({ path, problem }, index) => {
        const own = fields.filter(({ from }) => from === path);
        const shown = opened.includes(path) ? own : own.slice(0, FEW);
        const isDoubtful = own.length > 0 && sidecars.slice(0, index).some((nearer) => nearer.problem);
        return (
          <div key={path} className="stack tight">
            <button type="button" className="link row small" onClick={() => services.revealFile(path)}>
              <Name name={baseName(path)} />
            </button>
            {problem && <ProblemNotice problem={problem} />}
            {isDoubtful && (
              <p className="tone-warn small">The sidecar that could not be read may replace these.</p>
            )}
            {!problem && own.length === 0 && <p className="muted small">It adds no field.</p>}
            <dl className="sidecar small">
              {shown.map(({ name, value }) => (
                <div key={name}>
                  <dt className="muted">{name}</dt>
                  <dd data-whole={opened.includes(path)}>{value}</dd>
                </div>
              ))}
            </dl>
            {!opened.includes(path) && (own.length > FEW || own.some(({ value }) => value.length > 30)) && (
              <button
                type="button"
                className="link small sidecar-more"
                onClick={() => setOpened([...opened, path])}
              >
                {own.length > FEW ? `Show all ${formatNumber(own.length)} fields` : 'Show in full'}
              </button>
            )}
          </div>
        );
      })}
    </Section>
  );
}
