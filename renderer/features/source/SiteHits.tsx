import type { Hit, Site, SiteAnswer } from '@shared/contract/source';
import { formatBytes, formatNumber, plural } from '@shared/format';
import { CloudDownload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useQuery } from '../../engine/use-query';
import { Button } from '../../ui/Button';
import { Section } from '../../ui/layout';
import { Loading, ProblemNotice } from '../../ui/status';
import { addressOf, lookAtSource, openClone } from './look';

export const SITES: Record<Site, string> = { openneuro: 'OpenNeuro', dandi: 'DANDI', datalad: 'DataLad ///' };

const FIRST_SHOWN = 3;
const MOST_HITS = 50;

function factsOf({ source, title, authors, subjects, modalities, files }: Hit): string {
  return [
    title && source,
    authors[0] && `${authors[0]}${authors.length > 1 ? ' and others' : ''}`,
    subjects && plural(subjects, 'subject'),
    modalities.join(', ').toUpperCase(),
    files && plural(files, 'file'),
  ]
    .filter(Boolean)
    .join(' · ');
}

function HitRow({ hit }: { hit: Hit }): ReactNode {
  const { source, title, bytes } = hit;
  return (
    <li className="discover-hit row">
      <button
        type="button"
        className="row grow"
        title="Look inside"
        onClick={() => lookAtSource(addressOf(source))}
      >
        <span className="grow">
          <strong className="clip" title={title ?? source}>
            {title ?? source}
          </strong>
          <span className="muted small clip">{factsOf(hit)}</span>
        </span>
        <span className="muted numeric">{bytes !== null && formatBytes(bytes)}</span>
      </button>
      <Button
        small
        icon={CloudDownload}
        aria-label={`Clone ${source}`}
        onClick={() => openClone(addressOf(source))}
      >
        Clone…
      </Button>
    </li>
  );
}

/** `why` is given for an answer that is not fresh. */
function Hits({ answer: { site, hits, total, time }, why }: { answer: SiteAnswer; why?: string }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const shown = isOpen ? hits : hits.slice(0, FIRST_SHOWN);
  return (
    <Section title={SITES[site]} action={<span className="muted small">{plural(total, 'dataset')}</span>}>
      {why !== undefined && (
        <p className="small tone-warn breaks">
          Kept from {new Date(time).toLocaleString()}. {why}
        </p>
      )}
      {hits.length === 0 && <p className="muted">No dataset there has all of these words.</p>}
      <ul className="plain-list" aria-label={SITES[site]}>
        {shown.map((hit) => (
          <HitRow key={hit.source} hit={hit} />
        ))}
      </ul>
      {hits.length > FIRST_SHOWN && (
        <p className="small row">
          <button type="button" className="link" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? 'Show less' : `Show ${formatNumber(hits.length - FIRST_SHOWN)} more`}
          </button>
          {isOpen && total > hits.length && (
            <span className="muted">Add a word to narrow it to the others.</span>
          )}
        </p>
      )}
    </Section>
  );
}

/** Asks one site, so that a slow or failing one holds up no other. */
export function SiteHits({ site, text }: { site: Site; text: string }): ReactNode {
  const query = useQuery('source.search', { site, text, limit: MOST_HITS });
  if (query.data) return <Hits answer={query.data} why={query.data.outdated?.message} />;
  return (
    <Section title={SITES[site]}>
      {query.state === 'failed' ? <ProblemNotice problem={query.problem} /> : <Loading label="Asking…" />}
    </Section>
  );
}

export function KeptHits({ site, answer }: { site: Site; answer?: SiteAnswer }): ReactNode {
  if (answer) return <Hits answer={answer} why="Find asks again." />;
  return (
    <Section title={SITES[site]}>
      <p className="muted">No answer was kept from it.</p>
    </Section>
  );
}
